// The two products of a block, for one step of rows: the design times its chains' coefficients, into shared
// memory, and the transposed design times the derivatives that have replaced those predictors.
#pragma once

#include <manychain/kernels/math/tile.hpp>
#include <manychain/kernels/tiles/chunks.cuh>

namespace mc::detail {

/// A step's predictors, and then their derivatives. The padding spreads a column over the banks.
template <class Real>
struct alignas(32) RowsOfChains {
  static constexpr int rows = Tiling::step_rows * sizeof(float) / sizeof(Real),
                       stride = Tiling::tile_chains + 8;
  Real values[rows][stride];
};

/// What the products of one step read and write. The pointers are to its first row and its tile's first
/// chain.
template <class Real>
struct Step {
  static constexpr int height = Tiling::height, stride = Tiling::most_chains;
  const Real *design, *coefficients;
  Real* gradients;
  int columns;
  bool is_first;  ///< of its chunk, so that the gradients start from 0

  MC_DEVICE const Real* entries(int row, int column) const {
    return design + (row / height * columns + column) * height + row % height;
  }
};

/// By multiply-adds. A thread has four chains, and makes 8 to 13 for each load.
template <class Real>
struct PlainProducts {
  using Rows = RowsOfChains<Real>;
  struct alignas(16) Four {
    Real of[4];
  };
  static constexpr int warps = Tiling::tile_chains / warp_size;

  static MC_DEVICE void predict(const Step<Real>& step, Rows& out) {
    constexpr int height = Rows::rows / warps;
    const int top = warp_share().index * height;
    const Real* entries = step.entries(top, 0);
    const Real* coefficients = step.coefficients + 4 * own_lane();
    Four sums[height] = {};
    MC_GPU_UNROLL(4)
    for (int k = 0; k < step.columns; ++k, entries += step.height, coefficients += step.stride) {
      const Four factors = *reinterpret_cast<const Four*>(coefficients);
      for_each_entry<height>(entries, [&](int r, Real entry) { add_times(entry, factors, sums[r]); });
    }
    MC_UNROLL
    for (int r = 0; r < height; ++r) *reinterpret_cast<Four*>(&out.values[top + r][4 * own_lane()]) = sums[r];
  }

  static MC_DEVICE void pull_back(const Step<Real>& step, const Rows& in) {
    MC_NO_UNROLL
    for (int first = warp_share().index * 8; first < step.columns; first += warps * 8) {
      if (step.columns - first > 4) {
        pull_back_columns<8>(step, in, first);
      } else {
        pull_back_columns<4>(step, in, first);
      }
    }
  }

 private:
  template <int width>
  static MC_DEVICE void pull_back_columns(const Step<Real>& step, const Rows& in, int first) {
    Four* const totals = reinterpret_cast<Four*>(step.gradients + first * step.stride) + own_lane();
    Four sums[width] = {};
    if (!step.is_first) {
      MC_UNROLL
      for (int k = 0; k < width; ++k) sums[k] = totals[k * step.stride / 4];
    }
    MC_NO_UNROLL
    for (int top = 0; top < Rows::rows; top += step.height) {
      const Real* const entries = step.entries(top, first);
      const Real* const derivatives = &in.values[top][4 * own_lane()];
      MC_UNROLL
      for (int row = 0; row < step.height; row += 4) {
        Four weights[4];
        MC_UNROLL
        for (int r = 0; r < 4; ++r)
          weights[r] = *reinterpret_cast<const Four*>(derivatives + (row + r) * Rows::stride);
        MC_UNROLL
        for (int k = 0; k < width; ++k)
          for_each_entry<4>(entries + k * step.height + row,
                            [&](int r, Real entry) { add_times(entry, weights[r], sums[k]); });
      }
    }
    MC_UNROLL
    for (int k = 0; k < width; ++k) totals[k * step.stride / 4] = sums[k];
  }

  static MC_DEVICE void add_times(Real entry, const Four& factors, Four& sums) {
    MC_UNROLL
    for (int chain = 0; chain < 4; ++chain) sums.of[chain] += entry * factors.of[chain];
  }
};

/// One chain's predictors in shared memory.
template <class Real>
struct ChainsRows {
  Real* first;
  MC_DEVICE Real& operator[](int row) const { return first[row * RowsOfChains<Real>::stride]; }
};

}  // namespace mc::detail
