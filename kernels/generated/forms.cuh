// A Stan program with a block of threads for each chain, and in chunks of rows for the whole population.
#pragma once

#include <manychain/kernels/compose/launch_steps.hpp>
#include <manychain/kernels/generated/target.hpp>
#include <manychain/kernels/tiles/chunks.cuh>

namespace mc::detail {

/// Gives all threads of the block the first one's values.
template <class... Values>
MC_DEVICE void broadcast(Values&... values) {
  __shared__ double passed[sizeof...(Values)];
  __syncthreads();
  double* next = passed;
  if (own_share().index == 0) ((*next++ = static_cast<double>(values)), ...);
  __syncthreads();
  next = passed;
  ((values = static_cast<Values>(*next++)), ...);
}

template <class T>
concept GeneratedTarget = std::is_base_of_v<GeneratedData, T>;

template <Want want, GeneratedTarget T, class Real>
MC_DEVICE Density<Real> evaluate_split(const T& target, const SplitMemory<Real>& memory, Heat<Real> heat) {
  if constexpr (want == Want::value) {
    return target.template value_of_block<want>(memory, memory.gradient, heat);
  } else {
    return target.template gradient_of_block<want>(memory, memory.gradient, heat);
  }
}

template <GeneratedTarget T, class Real>
MC_DEVICE void report_split(const T& target, const SplitMemory<Real>& memory) {
  target.template variables_of_block<Want::gradient>(memory, memory.exchange, Heat<Real>());
}

/// A block for each chunk and tile. A chain's lanes hold its gradient, its position and its workspace.
template <class T, class Real>
__global__ void __launch_bounds__(Tiling::tile_chains)
    evaluate_generated_chunks(const Launch launch, const TiledTarget<T> tiled) {
  const TiledPlace place(tiled.pass);
  if (place.chain >= tiled.pass.chains) return;
  const std::int64_t column = launch.first_column + place.chain;
  Array<Real> workspace = chunk_lanes<Real>(launch.shape, tiled.pass, place.row, place.chain);
  const Array<Real> gradient = workspace.take(launch.shape.dimension);
  const Array<Real> position = workspace.take(launch.shape.dimension);
  for (int k = 0; k < launch.shape.dimension; ++k) position[k] = load<Real>(launch.state.at(k, column));
  const Heat<Real> heat{inverse_temperature_of<Real>(launch, Site(launch, column), column),
                        launch.tempers_prior};
  const Density<Real> density =
      tiled.target.template gradient_of_chunk<Want::both>(position, gradient, workspace, heat, place.row);
  write_chunk_totals(tiled.pass, place, density.prior, density.likelihood);
}

}  // namespace mc::detail
