// The linear algebra of a regression's effects, which are its coefficients and then its groups. It needs only
// passes over the design, so crossed groupings and large factors cost no more than their rows.
#pragma once

#include <span>
#include <vector>

#include "frontends/formula/design.hpp"

namespace mc::detail {

/// With Z the design and the groups' indicators, its matrix is Z' diag(weights) Z + diag(penalties).
struct WeightedSystem {
  const Design& design;
  Pace pace;
  std::vector<double> weights;    ///< of the rows
  std::vector<double> penalties;  ///< of the effects

  /// Z effects
  std::vector<double> spread(std::span<const double> effects) const;
  /// Z' values
  std::vector<double> gather(std::span<const double> values) const;
  std::vector<double> diagonal() const;

  struct Solution {
    std::vector<double> effects;
    bool is_exact = false;
  };
  Solution solve(std::vector<double> right) const;
};

double sum_of_products(std::span<const double> left, std::span<const double> right);

}  // namespace mc::detail
