// Rank-normalised R-hat of draws that have been sorted already.
#pragma once

#include "diagnostics/chains.hpp"

namespace mc::detail {

/// The basic R-hat of these chains.
double scale_reduction(const CentredChains& chains);

/// From the scores of the draws, and of their distances from the median.
double rhat_of(const CentredChains& scores, const CentredChains& folded_scores);

}  // namespace mc::detail
