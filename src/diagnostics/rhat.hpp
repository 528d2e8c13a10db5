// Rank-normalised R-hat of draws that have been sorted already.
#pragma once

#include "diagnostics/chains.hpp"
#include "diagnostics/ranks.hpp"

namespace mc::detail {

/// `scores` are those of `sorted`. The caller holds them, since the bulk ESS needs them too.
double rhat_of(const SortedDraws& sorted, const CentredChains& scores);

}  // namespace mc::detail
