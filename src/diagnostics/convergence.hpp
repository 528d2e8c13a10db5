// The ESS, R-hat and the test of mixing for draws that are split and ranked, and the patterns that they miss.
#pragma once

#include <span>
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

// For these three, the series must be usable.

/// Whether some chain never moves, although the others move too often for that to be chance. The zeros of a
/// rare indicator are chance.
bool has_stuck_chain(Series series, std::span<const ChainSpread> spreads, double least_chance);

/// Whether every chain repeats a short cycle, or wanders over whole numbers that are even and odd in turn.
bool is_periodic(Series series);

/// The most chains on the lesser side of any gap that no chain spans; 0 if there is no gap. A chain spans its
/// range, as far as two sds from its mean.
std::size_t chains_beyond_gap(Series series, std::span<const ChainSpread> spreads);

}  // namespace mc::detail
