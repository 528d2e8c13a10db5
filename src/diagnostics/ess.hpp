// Effective sample sizes of draws that have been prepared already.
#pragma once

#include "diagnostics/chains.hpp"
#include "diagnostics/ranks.hpp"

namespace mc::detail {

double ess_of(const CentredChains& chains);

/// `halves` are the split chains of the draws that were sorted.
double ess_tail_of(const Chains& halves, const SortedDraws& sorted);

}  // namespace mc::detail
