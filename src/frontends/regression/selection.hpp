// Sets a regression up for `--move reversible-jump`.
#pragma once

#include <functional>
#include <vector>

#include <manychain/detail/program.hpp>
#include <manychain/kernels/regression/target.hpp>

#include "frontends/formula/priors.hpp"

namespace mc::detail {

struct Selection {
  const Design& design;
  const std::vector<Prior>& priors;
  double inclusion;
  std::function<RegressionTarget(Storage&)> lay_out;
};

/// Turns the description of the largest model into that of all its subsets of terms. Throws InputError if
/// their probabilities are not defined.
void select_terms(const Selection& selection, Storage& storage, Description& description);

/// What the jumps take for the log likelihood. It sets their proposals, never the posterior.
struct Quadratic {
  std::vector<double> entries;  ///< as SelectionTarget::quadratic holds them
  double log_sigma = 0;
};

/// About the mode, with each group's effect at the middle of its conditional. The target is in the host's
/// memory, and the description has its starting range.
Quadratic fit_quadratic(const RegressionTarget& target, const Description& description);

}  // namespace mc::detail
