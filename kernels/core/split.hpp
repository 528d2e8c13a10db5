// A split chain has a block of a GPU's threads, and not one thread. This is what the host knows of that.
#pragma once

#include <cstdint>

#include <manychain/kernels/core/array.hpp>
#include <manychain/kernels/core/shape.hpp>

namespace mc::detail {

/// A thread's part of some rows or of a vector: every `count`th from `index` on.
struct RowShare {
  int index = 0, count = 1;

  /// How many of `size` are its own, and which of them its `k`th is.
  MC_FN int own(int size) const { return (size - index + count - 1) / count; }
  MC_FN int whole_index(int k) const { return index + k * count; }
  /// A block's count is a power of two.
  MC_FN bool owns(int whole_index) const { return (whole_index & (count - 1)) == index; }
};

/// A chunk (tiles/tiling.hpp) has a run of a loop's rows instead: so many, in whole steps if there are
/// enough.
inline constexpr int rows_of_a_step = 64;
MC_FN long run_of(int rows, int chunks) {
  const long run = (rows - 1) / chunks + 1;
  return run < rows_of_a_step ? run : ((run - 1) / rows_of_a_step + 1) * rows_of_a_step;
}

inline constexpr int most_split_threads = 256;

/// Adds up what many threads have left in cells of their own, in an order that the host has fixed. So no bit
/// depends on which thread came first, as it would with atomic sums.
///
/// The table has the number of short lists and of all lists; each list's target; where each list starts, and
/// where the last ends; and the lists of cells. The short lists come first.
struct Gather {
  static constexpr int shortest_long_list = 32;
  const int* table = nullptr;
};

/// Where a thread's lane lies in its block's memory, if each thread has so many.
MC_FN long cell_of(int thread, int lane, int lanes) {
  return (long{thread} / warp_size * lanes + lane) * warp_size + thread % warp_size;
}

/// It follows from the model alone, so that no result depends on the device.
struct SplitShape {
  int threads = 0;                 ///< of a block; 0 if the model is never split
  int workspace = 0;               ///< lanes of each thread, for an evaluation
  int common = 0;                  ///< numbers of the block, for the same
  int move_lanes = 0;              ///< of each thread, as Shape::block_lanes
  std::int64_t most_replicas = 0;  ///< past these, a thread for each is faster

  /// The most that a thread has of a vector.
  MC_FN int own(int size) const { return RowShare{0, threads}.own(size); }
  MC_FN int chain_lanes(const Shape& shape) const {
    const Shape sliced{
        .dimension = own(shape.dimension), .variables = own(shape.variables), .block_lanes = move_lanes};
    return sliced.hot_lanes() + sliced.cold_lanes();
  }
  /// Room for the variables, for three numbers from each link of a map, or for a metric's rank.
  MC_FN static int exchange(const Shape& shape) {
    return 3 * shape.dimension > shape.variables ? 3 * shape.dimension : shape.variables;
  }
  /// Of a block's scratch memory.
  MC_FN std::int64_t numbers(const Shape& shape) const {
    const std::int64_t shared = std::int64_t{2} * shape.dimension + exchange(shape) + common;
    return std::int64_t{threads} * (workspace + chain_lanes(shape)) + (shared + 31) / 32 * 32;
  }
};

}  // namespace mc::detail
