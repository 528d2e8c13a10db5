// A regression as a Stan program, for what the fused kernels lack, and as a start for a model of one's own.
#pragma once

#include <manychain/data.hpp>

#include "frontends/formula/priors.hpp"

namespace mc::detail {

struct StanRegression {
  std::string text;
  Data data;
  std::vector<std::string> reported;  ///< the declarations whose elements are the regression's Variables
  std::vector<double> start_center, start_scale;
};

StanRegression stan_regression(const Design& design, const Regression& regression,
                               const std::vector<Prior>& priors, bool has_likelihood);

}  // namespace mc::detail
