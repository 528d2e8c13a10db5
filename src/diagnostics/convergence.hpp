// The ESS, R-hat and the test of mixing, for draws that have been split and ranked already.
#pragma once

#include <string_view>

#include "diagnostics/chains.hpp"
#include "diagnostics/ranks.hpp"
#include "diagnostics/status.hpp"

namespace mc::detail {

double ess_of(const CentredChains& chains);

/// `halves` are the split chains of the draws that were sorted.
double ess_tail_of(const Chains& halves, const SortedDraws& sorted);

/// The basic R-hat of these chains.
double scale_reduction(const CentredChains& chains);

/// From the scores of the draws, and of their distances from the median.
double rhat_of(const CentredChains& scores, const CentredChains& folded_scores);

/// The status "ok", "drifting" or "chains disagree". `scores` are the normal scores of split chains.
std::string_view mixing_status(const CentredChains& scores, const StatusLimits& limits);

}  // namespace mc::detail
