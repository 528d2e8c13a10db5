// The two products of products.cuh on tensor cores, whose TF32 inputs keep 11 bits. The gradient only
// steers, so its product takes them as they round. The predictors decide the accept step, so each of their
// factors is split into its rounding and the rest, and three products give single precision.
#pragma once

#include <mma.h>

#include <manychain/kernels/tiles/products.cuh>

namespace mc::detail {

namespace wmma = nvcuda::wmma;

/// A warp has 32 chains, and all the rows.
class TensorProducts {
 public:
  using Rows = RowsOfChains<float>;

  static MC_DEVICE void predict(const Step<float>& step, Rows& out) {
    Sums sums[down][across];
    for_each_fragment<down>([&](int i, int j) { wmma::fill_fragment(sums[i][j], 0); });
    MC_NO_UNROLL
    for (int k = 0; k < step.columns; k += depth) {
      Parts<Left<wmma::col_major>> rows[down];
      Parts<Right> chains[across];
      MC_UNROLL
      for (int i = 0; i < down; ++i) rows[i].load(step.entries(i * side, k), step.height);
      MC_UNROLL
      for (int j = 0; j < across; ++j)
        chains[j].load(step.coefficients + k * step.stride + chain_of(j), step.stride);
      for_each_fragment<down>([&](int i, int j) {
        wmma::mma_sync(sums[i][j], rows[i].rest, chains[j].rounded, sums[i][j]);
        wmma::mma_sync(sums[i][j], rows[i].rounded, chains[j].rest, sums[i][j]);
        wmma::mma_sync(sums[i][j], rows[i].rounded, chains[j].rounded, sums[i][j]);
      });
    }
    for_each_fragment<down>([&](int i, int j) {
      wmma::store_matrix_sync(&out.values[i * side][chain_of(j)], sums[i][j], Rows::stride,
                              wmma::mem_row_major);
    });
  }

  static MC_DEVICE void pull_back(const Step<float>& step, const Rows& in) {
    constexpr int deep = Rows::rows / depth;
    Right weights[deep][across];
    for_each_fragment<deep>(
        [&](int i, int j) { load_rounded(weights[i][j], &in.values[i * depth][chain_of(j)], Rows::stride); });
    MC_NO_UNROLL
    for (int first = 0; first < step.columns; first += side) {
      float* const totals = step.gradients + first * step.stride;
      Sums sums[across];
      for_each_fragment<1>([&](int /*i*/, int j) {
        wmma::fill_fragment(sums[j], 0);
        if (!step.is_first)
          wmma::load_matrix_sync(sums[j], totals + chain_of(j), step.stride, wmma::mem_row_major);
      });
      Left<wmma::row_major> columns;
      for_each_fragment<deep>([&](int i, int j) {
        if (j == 0) load_rounded(columns, step.entries(i * depth, first), step.height);
        wmma::mma_sync(sums[j], columns, weights[i][j], sums[j]);
      });
      for_each_fragment<1>([&](int /*i*/, int j) {
        wmma::store_matrix_sync(totals + chain_of(j), sums[j], step.stride, wmma::mem_row_major);
      });
    }
  }

 private:
  static constexpr int side = 16, depth = 8, down = Rows::rows / side, across = warp_size / side;
  template <class Order>
  using Left = wmma::fragment<wmma::matrix_a, side, side, depth, wmma::precision::tf32, Order>;
  using Right = wmma::fragment<wmma::matrix_b, side, side, depth, wmma::precision::tf32, wmma::row_major>;
  using Sums = wmma::fragment<wmma::accumulator, side, side, depth, float>;

  template <class Fragment>
  struct Parts {
    Fragment rounded, rest;

    MC_DEVICE void load(const float* from, int stride) {
      wmma::load_matrix_sync(rest, from, stride);
      MC_UNROLL
      for (int k = 0; k < rest.num_elements; ++k) {
        rounded.x[k] = wmma::__float_to_tf32(rest.x[k]);
        rest.x[k] = wmma::__float_to_tf32(rest.x[k] - rounded.x[k]);
      }
    }
  };

  template <class Fragment>
  static MC_DEVICE void load_rounded(Fragment& fragment, const float* from, int stride) {
    wmma::load_matrix_sync(fragment, from, stride);
    MC_UNROLL
    for (int k = 0; k < fragment.num_elements; ++k) fragment.x[k] = wmma::__float_to_tf32(fragment.x[k]);
  }

  static MC_DEVICE int chain_of(int j) { return warp_share().index * warp_size + j * side; }

  template <int count, class Use>
  static MC_DEVICE void for_each_fragment(Use use) {
    MC_UNROLL
    for (int index = 0; index < count * across; ++index) use(index / across, index % across);
  }
};

}  // namespace mc::detail
