// What the host and the kernel of perfect sampling agree on: its constants, its counts and its memory.
#pragma once

#include <manychain/kernels/core/grid.hpp>

namespace mc::detail {

/// A pass has 1, 2, 4... sweeps. Fill's numbers for one of 2^23 end where the stream's next purpose begins.
inline constexpr int most_doublings = 23;

/// The tallies of the state: the draws that needed each number of doublings, and then these.
enum PerfectTally { unfinished_tally = most_doublings + 1, perfect_tallies };

struct PerfectPlan {
  /// The states to follow, one after another: the bottom and the top, or all that are possible.
  Numbers starts;
  int start_count = 0;
  int first_doublings = 0, doublings = 0;  ///< of the first pass, and of the longest
  bool is_fill = false;

  /// Of Fill's path: one more than the largest sum of a place's octal digits.
  MC_FN int saved_states() const { return 7 * (doublings / 3) + (1 << doublings % 3); }
  /// Two copies of the state lie in the chain's hot memory. This is what Shape::block_lanes must add.
  MC_FN int cold_lanes(int dimension, int steps) const {
    if (is_fill) return steps + saved_states() * dimension;
    return start_count > 2 ? start_count * dimension : 0;
  }
};

template <class Base>
struct PerfectTarget : Base {
  PerfectPlan plan;
};

}  // namespace mc::detail
