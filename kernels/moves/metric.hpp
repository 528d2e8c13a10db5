// Applies the metric's factor A, or its transpose, to a chain's vector.
//
// Metric::entries holds A and then A', in the same form. A dense A is a tiled lower triangle.
// Otherwise the form is diag(s) + L R: the vector s, then the tiled L and R of the metric's rank.
#pragma once

#include <manychain/kernels/math/tile.hpp>
#include <manychain/kernels/moves/tuning.hpp>

namespace mc::detail {

inline constexpr int metric_tile = 4;

/// Numbers that each of A and A' takes.
MC_INLINE long factor_size(bool dense, int dimension, int rank) {
  return dense ? tiled_size(dimension, dimension, metric_tile)
               : tiled_size(dimension, 1 + rank, metric_tile) + tiled_size(rank, dimension, metric_tile);
}

/// Where A or A' lies. `entries` is the dense matrix, or s.
template <class Real>
struct Factor {
  const Real *entries, *left, *right;

  MC_INLINE Factor(const Metric& metric, int dimension, bool transposed)
      : entries(metric.entries.as<Real>() +
                (transposed ? factor_size(metric.dense, dimension, metric.rank) : 0)),
        left(entries + tiled_size(dimension, 1, metric_tile)),
        right(left + tiled_size(dimension, metric.rank, metric_tile)) {}
};

enum class Band { full, lower, upper };

/// Calls use(row, value) for each row of a tiled matrix times a vector.
template <class Lane, class Use>
MC_INLINE void multiply(const RealOf<Lane>* matrix, int rows, int columns, Band band, Array<Lane> vector,
                        Use use) {
  MC_NO_UNROLL
  for (int top = 0; top < rows; top += metric_tile) {
    Lane sums[metric_tile] = {Lane(0), Lane(0), Lane(0), Lane(0)};
    const int first = band == Band::upper ? top : 0;
    const int last = band == Band::lower && top + metric_tile < columns ? top + metric_tile : columns;
    multiply_tile(matrix + static_cast<long>(top) * columns, vector, first, last, sums);
    MC_UNROLL
    for (int r = 0; r < metric_tile; ++r) {
      if (top + r < rows) use(top + r, sums[r]);
    }
  }
}

/// Calls use(row, value) for each row of A from, or of A' from. `spare` needs as many elements as the
/// metric's rank.
template <bool transposed, class Lane, class Use>
MC_INLINE void factor_times(const Metric& metric, int dimension, Array<Lane> from, Array<Lane> spare,
                            Use use) {
  const Factor<RealOf<Lane>> factor(metric, dimension, transposed);
  if (metric.dense) {
    multiply(factor.entries, dimension, dimension, transposed ? Band::upper : Band::lower, from, use);
    return;
  }
  multiply(factor.right, metric.rank, dimension, Band::full, from,
           [&](int row, Lane value) { spare[row] = value; });
  multiply(factor.left, dimension, metric.rank, Band::full, spare,
           [&](int row, Lane value) { use(row, math::fma(Lane(factor.entries[row]), from[row], value)); });
}

template <bool transposed, class Lane>
MC_INLINE void add_factor_times(const Metric& metric, int dimension, Lane scale, Array<Lane> from,
                                Array<Lane> to, Array<Lane> spare) {
  factor_times<transposed>(metric, dimension, from, spare,
                           [&](int row, Lane value) { to[row] = math::fma(scale, value, to[row]); });
}

}  // namespace mc::detail
