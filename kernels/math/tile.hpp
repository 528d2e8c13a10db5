// Products of a matrix that all chains share with each chain's own vector.
//
// The matrix is cut into tiles of `height` rows, each stored column by column. A tile's sums stay
// in registers, so each element of the vector is loaded once for `height` multiply-adds.
#pragma once

#include <manychain/kernels/array.hpp>

namespace mc::detail {

/// The alignment lets a GPU fetch four entries with one instruction.
template <class Real, int height>
struct alignas(16) TileColumn {
  Real entries[height];
};

/// Numbers in a tiled matrix, whose last tile is padded with zeros.
MC_INLINE constexpr long tiled_size(long rows, long columns, int height) {
  return (rows + height - 1) / height * height * columns;
}
MC_INLINE constexpr long tiled_index(long row, long column, long columns, int height) {
  return (row / height * columns + column) * height + row % height;
}

/// sums += columns [first, last) of the tile, times those elements of the vector. With a `stride`, the
/// tile is some rows of one that high.
template <int stride = 0, int height, class Lane>
MC_INLINE void multiply_tile(const RealOf<Lane>* tile, Array<Lane> vector, int first, int last,
                             Lane (&sums)[height]) {
  using Column = TileColumn<RealOf<Lane>, height>;
  constexpr int step = stride > 0 ? stride / height : 1;
  const auto* column = reinterpret_cast<const Column*>(tile) + static_cast<long>(first) * step;
  for (int k = first; k < last; ++k, column += step) {
    const Lane element = vector[k];
    MC_UNROLL
    for (int r = 0; r < height; ++r) sums[r] = math::fma(element, Lane(column->entries[r]), sums[r]);
  }
}

/// vector += the transposed tile times `weights`.
template <int stride = 0, int height, class Lane>
MC_INLINE void add_transposed_tile(const RealOf<Lane>* tile, const Lane (&weights)[height], int count,
                                   Array<Lane> vector) {
  using Column = TileColumn<RealOf<Lane>, height>;
  constexpr int step = stride > 0 ? stride / height : 1;
  const auto* column = reinterpret_cast<const Column*>(tile);
  for (int k = 0; k < count; ++k, column += step) {
    // The next tile comes from memory while this one, which is in the cache, is at work.
    MC_ON_HOST(__builtin_prefetch(column + count));
    // Two running sums, since one would leave a CPU waiting on its own multiply-adds. A GPU has other warps.
    constexpr int ways = is_scalar<Lane> ? 1 : 2;
    Lane sums[2] = {vector[k], weights[1] * Lane(column->entries[1])};
    MC_UNROLL
    for (int r = 0; r < height; ++r) {
      if (r != 1 || ways == 1)
        sums[r % ways] = math::fma(weights[r], Lane(column->entries[r]), sums[r % ways]);
    }
    vector[k] = ways == 1 ? sums[0] : sums[0] + sums[1];
  }
}

}  // namespace mc::detail
