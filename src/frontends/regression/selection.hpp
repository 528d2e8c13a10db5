// Sets a regression up for `--move reversible-jump`.
#pragma once

#include <functional>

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

}  // namespace mc::detail
