// Estimates from the sums that the swaps leave: the evidence, or a tail probability.
#pragma once

#include "algorithms/tempering/exchange.hpp"
#include "algorithms/tempering/ladder_sums.hpp"
#include "algorithms/tempering/tempered.hpp"

namespace mc::detail {

/// Adds the estimate, and whatever speaks against it.
void measure_stones(const Exchange& exchange, const TunedLadder& ladder, const LadderSums& batches,
                    Findings& findings);

}  // namespace mc::detail
