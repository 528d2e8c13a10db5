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

/// sums += columns [first, last) of the tile, times those elements of the vector.
template <int height, class Lane>
MC_INLINE void multiply_tile(const RealOf<Lane>* tile, Array<Lane> vector, int first, int last,
                             Lane (&sums)[height]) {
  const auto* columns = reinterpret_cast<const TileColumn<RealOf<Lane>, height>*>(tile);
  for (int k = first; k < last; ++k) {
    const Lane element = vector[k];
    MC_UNROLL
    for (int r = 0; r < height; ++r) sums[r] = math::fma(element, Lane(columns[k].entries[r]), sums[r]);
  }
}

/// vector += the transposed tile times `weights`.
template <int height, class Lane>
MC_INLINE void add_transposed_tile(const RealOf<Lane>* tile, const Lane (&weights)[height], int count,
                                   Array<Lane> vector) {
  const auto* columns = reinterpret_cast<const TileColumn<RealOf<Lane>, height>*>(tile);
  for (int k = 0; k < count; ++k) {
    // Two running sums, since one would leave a CPU waiting on its own multiply-adds.
    Lane sums[2] = {vector[k], Lane(0)};
    MC_UNROLL
    for (int r = 0; r < height; ++r) {
      sums[r % 2] = math::fma(weights[r], Lane(columns[k].entries[r]), sums[r % 2]);
    }
    vector[k] = sums[0] + sums[1];
  }
}

}  // namespace mc::detail
