// A regression's rows as two fused matrix products. For a few rows at a time a block multiplies the design by
// its chains' coefficients, turns those predictors into derivatives in shared memory, and multiplies them by
// the transposed design. So the design is read once for all the chains of a tile.
#pragma once

#include <manychain/kernels/compose/launch_steps.hpp>
#include <manychain/kernels/regression/tiled_pass.hpp>
#include <manychain/kernels/tiles/products.cuh>

namespace mc::detail {

/// Turns the predictors of the tile of rows at `top` into derivatives, and returns its log likelihood.
template <class Real>
MC_DEVICE Real differentiate(const DesignRows& rows, int top, FamilyRows<Real>& terms, ChainsRows<Real> own) {
  constexpr int height = Tiling::height;
  static_assert(tile_height(true, false) == height);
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
  const DesignRows& rows = pass.rows;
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
