// A regression's rows as two fused matrix products. For a few rows at a time a block multiplies the design by
// its chains' coefficients, turns those predictors into derivatives in shared memory, and multiplies them by
// the transposed design. So the design is read once for all the chains of a tile.
#pragma once

#include <manychain/kernels/compose/launch_steps.hpp>
#include <manychain/kernels/regression/tiled_pass.hpp>
#include <manychain/kernels/split/block.cuh>

namespace mc::detail {

/// A step's predictors, and then their derivatives. The padding spreads a column over the banks.
template <class Real>
struct alignas(32) RowsOfChains {
  static constexpr int rows = TiledPass::step_rows * sizeof(float) / sizeof(Real),
                       stride = TiledPass::tile_chains + 8;
  Real values[rows][stride];
};

/// What the products of one step read and write. The pointers are to its first row and its tile's first
/// chain.
template <class Real>
struct Step {
  static constexpr int height = RegressionRows::tile, stride = TiledPass::most_chains;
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
  static constexpr int warps = TiledPass::tile_chains / warp_size;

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

/// Turns the predictors of the tile of rows at `top` into derivatives, and returns its log likelihood.
template <class Real>
MC_DEVICE Real differentiate(const RegressionRows& rows, int top, FamilyRows<Real>& terms,
                             ChainsRows<Real> own) {
  constexpr int height = RegressionRows::tile;
  if (rows.family == RowFamily::binary) {
    Real sums[height];
    for_each_entry<height>(rows.row_values.as<Real>() + top,
                           [&](int r, Real offset) { sums[r] = own[r] + offset; });
    const Real likelihood = binary_rows<Want::both>(sums, Real(1));
    MC_UNROLL
    for (int r = 0; r < height; ++r) own[r] = sums[r];
    return likelihood;
  }
  const auto* const values = reinterpret_cast<const RowValues<Real>*>(rows.row_values.as<Real>()) + top;
  MC_UNROLL
  for (int r = 0; r < height; ++r) own[r] += values[r].offset;
  return terms.template add<true>(values, rows.rows - top < height ? rows.rows - top : height, own);
}

/// A block's place: its tile of chains varies fastest, so that neighbours find the design in the cache.
struct TiledPlace {
  int row, chain;
  MC_DEVICE explicit TiledPlace(const TiledPass& pass)
      : row(static_cast<int>(blockIdx.x) / pass.tiles()),
        chain(static_cast<int>(blockIdx.x) % pass.tiles() * pass.tile_chains + own_share().index) {}
  MC_DEVICE double position(const Launch& launch, const TiledPass& pass, int coordinate) const {
    return chain < pass.chains ? *launch.state.at(coordinate, launch.first_column + chain) : 0;
  }
};

/// A block for each padded column and tile.
template <class Real>
__global__ void copy_coefficients(const Launch launch, const TiledPass pass) {
  const TiledPlace place(pass);
  static_cast<Real*>(pass.coefficients)[place.row * pass.most_chains + place.chain] =
      place.row < pass.rows.columns ? static_cast<Real>(place.position(launch, pass, place.row)) : 0;
}

/// A block for each chunk and tile.
template <class Real, class Products>
__global__ void __launch_bounds__(TiledPass::tile_chains, 3)
    evaluate_chunks(const Launch launch, const TiledPass pass) {
  __shared__ RowsOfChains<Real> shared;
  const RegressionRows& rows = pass.rows;
  const TiledPlace place(pass);
  const int first_chain = place.chain - own_share().index;
  const auto log_of = [&](int which) {
    return which < rows.family_parameters
               ? static_cast<Real>(place.position(launch, pass, rows.columns + which))
               : 0;
  };
  const Real logs[2] = {log_of(0), log_of(1)};
  FamilyRows<Real> terms(rows.family, logs);
  Real* const gradients =
      static_cast<Real*>(pass.gradients) + long{place.row} * pass.padded_columns() * pass.most_chains;
  double likelihood = 0;
  const int first = place.row * pass.chunk_rows;
  MC_NO_UNROLL
  for (int top = first; top < rows.rows && top < first + pass.chunk_rows; top += shared.rows) {
    const Step<Real> step{rows.design.as<Real>() + long{top} * rows.columns,
                          static_cast<const Real*>(pass.coefficients) + first_chain, gradients + first_chain,
                          rows.columns, top == first};
    Products::predict(step, shared);
    __syncthreads();
    MC_NO_UNROLL
    for (int row = 0; row < shared.rows; row += step.height)
      likelihood += differentiate<Real>(rows, top + row, terms, {&shared.values[row][own_share().index]});
    __syncthreads();
    Products::pull_back(step, shared);
    __syncthreads();
  }
  const Grid totals{pass.totals + long{place.row} * pass.total_rows * pass.most_chains, pass.most_chains};
  *totals.at(0, place.chain) = likelihood;
  *totals.at(1, place.chain) = terms.first_derivative;
  *totals.at(2, place.chain) = terms.second_derivative;
}

/// A block for each tile and each coordinate, and then the likelihood. The state has the prior's part.
template <class Real>
__global__ void add_chunks(const Launch launch, const TiledPass pass) {
  const TiledPlace place(pass);
  if (place.chain >= pass.chains) return;
  const auto sum_of = [&](const auto* first, int row, int rows_of_a_chunk) {
    double sum = 0;
    MC_GPU_UNROLL(8)
    for (long chunk = 0; chunk < pass.chunks; ++chunk)
      sum += first[(chunk * rows_of_a_chunk + row) * pass.most_chains + place.chain];
    return sum;
  };
  const std::int64_t column = launch.first_column + place.chain;
  if (place.row == launch.shape.dimension) {
    *launch.state.at(launch.shape.likelihood_row(), column) += sum_of(pass.totals, 0, pass.total_rows);
    return;
  }
  const int past_columns = place.row - pass.rows.columns;
  const double derivative =
      past_columns < 0 ? sum_of(static_cast<const Real*>(pass.gradients), place.row, pass.padded_columns())
                       : sum_of(pass.totals, 1 + past_columns, pass.total_rows);
  *launch.state.at(launch.shape.gradient_row() + place.row, column) +=
      inverse_temperature_of<double>(launch, Site(launch, column), column) * derivative;
}

}  // namespace mc::detail
