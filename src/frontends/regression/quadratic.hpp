// The quadratic that a regression's jumps take for its log likelihood. It sets their proposals, never the
// posterior.
#pragma once

#include <vector>

#include <manychain/detail/program.hpp>
#include <manychain/kernels/regression/target.hpp>

namespace mc::detail {

struct Quadratic {
  std::vector<double> entries;  ///< as SelectionTarget::quadratic holds them
  double log_sigma = 0;
};

/// About the mode, with each group's effect at the middle of its conditional. The target is in the host's
/// memory, and the description has its starting range.
Quadratic fit_quadratic(const RegressionTarget& target, const Description& description);

}  // namespace mc::detail
