// The prior of each parameter of a regression: the user's, or a weak one scaled to the data.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "frontends/formula/design.hpp"

namespace mc::detail {

/// On a positive parameter it is cut at 0. A Cauchy is a Student with one degree of freedom.
struct Prior {
  enum class Kind { flat, normal, student, gamma, beta, lkj };  ///< an exponential is a gamma of shape 1
  std::string parameter;
  std::string text;  ///< as a SPEC that reads back to the same prior
  Kind kind = Kind::flat;
  double location = 0;
  double scale = 1;  ///< 1 / rate, for a gamma
  double shape =
      1;  ///< a Student's degrees of freedom, or the shape of a gamma or an LKJ; a beta has this and `scale`
  bool is_default = false;
};

/// Reads the text of one prior, such as normal(0, 2.5). Its `parameter` is left empty.
Prior parse_prior(std::string_view spec);

/// One for each column; then the family's parameters; then each grouping's sds and its `cor_NAME`; then each
/// smooth's sd.
std::vector<Prior> choose_priors(const Design& design, const Regression& regression, const Pace& pace = {});

/// The level and the spread of the response less the offset, on the scale of the linear predictor.
ColumnMoments link_moments(const Design& design, Family family);

/// Weak priors, scaled to the data, in the order of choose_priors.
std::vector<Prior> default_priors(const Design& design, Family family, const Pace& pace);

}  // namespace mc::detail
