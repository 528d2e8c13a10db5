// Sorts a variable's draws, and remembers where each came from.
#pragma once

#include <cstddef>
#include <limits>
#include <manychain/draws.hpp>
#include <vector>

namespace mc::detail {

struct DrawEntry {
  /// The position of an odd chain's middle draw, which counts for quantiles but has no rank.
  static constexpr std::size_t dropped = std::numeric_limits<std::size_t>::max();

  double value;
  std::size_t position;  ///< in the split chains
};

/// In ascending order. The series must be usable.
std::vector<DrawEntry> sorted_entries(Series series);

}  // namespace mc::detail
