// Patterns in a variable's draws that R-hat and the ESS miss or misjudge. Each series must be usable.
#pragma once

#include <span>

#include "diagnostics/chains.hpp"

namespace mc::detail {

/// Whether some chain never moves, although the others move too often for that to be chance. The zeros of a
/// rare indicator are chance.
bool has_stuck_chain(Series series, std::span<const ChainSpread> spreads, double least_chance);

/// Whether every chain repeats a short cycle, or wanders over whole numbers that are even and odd in turn.
bool is_periodic(Series series);

/// The most chains on the lesser side of any gap that no chain spans; 0 if there is no gap. A chain spans its
/// range, as far as two sds from its mean.
std::size_t chains_beyond_gap(Series series, std::span<const ChainSpread> spreads);

}  // namespace mc::detail
