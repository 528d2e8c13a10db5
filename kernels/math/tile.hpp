// Products of a matrix that all chains share with each chain's own vector.
//
// The matrix is cut into tiles of `height` rows, each stored column by column. A tile's sums stay
// in registers, so each element of the vector is loaded once for `height` multiply-adds.
#pragma once

#include <manychain/kernels/core/array.hpp>
#include <manychain/kernels/core/split.hpp>
#include <manychain/kernels/math/lane.hpp>

namespace mc::detail {

/// Calls use(row, entry) for each entry of a tile's column, which lies on a multiple of 16 bytes.
template <int height, class Real, class Use>
MC_INLINE void for_each_entry(const Real* column, Use use) {
#ifdef __CUDA_ARCH__
  // One instruction fetches 16 bytes.
  using Piece = std::conditional_t<sizeof(Real) == 4, float4, double2>;
  constexpr int size = sizeof(Piece) / sizeof(Real);
  MC_UNROLL
  for (int r = 0; r < height; r += size) {
    const Piece piece = *reinterpret_cast<const Piece*>(column + r);
    use(r, piece.x);
    use(r + 1, piece.y);
    if constexpr (size == 4) {
      use(r + 2, piece.z);
      use(r + 3, piece.w);
    }
  }
#else
  MC_UNROLL
  for (int r = 0; r < height; ++r) use(r, column[r]);
#endif
}

/// Numbers in a tiled matrix, whose last tile is padded with zeros.
MC_INLINE constexpr long tiled_size(long rows, long columns, int height) {
  return (rows + height - 1) / height * height * columns;
}
MC_INLINE constexpr long tiled_index(long row, long column, long columns, int height) {
  return (row / height * columns + column) * height + row % height;
}

/// Calls use(top row, entries) for a share of the pieces of `height` rows, in a matrix whose tiles are
/// `stride` high.
template <int height, int stride, class Real, class Use>
MC_INLINE void for_each_tile(const Real* matrix, int rows, int columns, RowShare share, Use use) {
  MC_NO_UNROLL
  for (int top = share.index * height; top < rows; top += share.count * height) {
    const int within = height == stride ? 0 : top % stride;
    use(top, matrix + static_cast<long>(top - within) * columns + within);
  }
}

/// sums += columns [first, last) of the tile, times those elements of the vector. With a `stride`, the
/// tile is some rows of one that high.
template <int stride = 0, int height, class Lane>
MC_INLINE void multiply_tile(const RealOf<Lane>* tile, Array<Lane> vector, int first, int last,
                             Lane (&sums)[height]) {
  constexpr long step = stride > 0 ? stride : height;  // NOLINT(bugprone-branch-clone): equal for some
  tile += first * step;
  vector = vector.from(first);
  const auto add_column = [&] {
    const Lane element = vector.take(1)[0];
    for_each_entry<height>(
        tile, [&](int r, RealOf<Lane> entry) { sums[r] = math::fma(element, Lane(entry), sums[r]); });
    tile += step;
  };
  if constexpr (height > 16) {
    // A test after each column keeps ptxas from fetching all five first, which would spill.
    const RealOf<Lane>* const end = tile + (last - first) * step;
    MC_NO_UNROLL
    while (tile < end) {
      MC_UNROLL
      for (int k = 0; k < 5; ++k) {
        add_column();
        if (tile >= end) break;
      }
    }
  } else {
    MC_GPU_UNROLL(4)
    for (int k = first; k < last; ++k) add_column();
  }
}

/// vector += the transposed tile times `weights`.
template <int stride = 0, int height, class Lane>
MC_INLINE void add_transposed_tile(const RealOf<Lane>* tile, const Lane (&weights)[height], int count,
                                   Array<Lane> vector) {
  constexpr long step = stride > 0 ? stride : height;  // NOLINT(bugprone-branch-clone): equal for some
  MC_GPU_UNROLL(height > 16 ? 8 : 4)
  for (int k = 0; k < count; ++k, tile += step) {
    Lane& element = vector.take(1)[0];
    // The next tile comes from memory while this one, which is in the cache, is at work.
    MC_ON_HOST(__builtin_prefetch(tile + count * step));
    // Two running sums, since one would leave a CPU waiting on its own multiply-adds. A GPU has other warps.
    constexpr int ways = is_scalar<Lane> ? 1 : 2;
    Lane sums[2] = {element, Lane(0)};
    for_each_entry<height>(tile, [&](int r, RealOf<Lane> entry) {
      sums[r % ways] = math::fma(weights[r], Lane(entry), sums[r % ways]);
    });
    element = ways == 1 ? sums[0] : sums[0] + sums[1];
  }
}

}  // namespace mc::detail
