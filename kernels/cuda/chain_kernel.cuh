// The kernel with a CUDA thread for each chain.
#pragma once

#include <cstdint>

#include <manychain/kernels/compose/tasks.hpp>

namespace mc::detail {

/// A target may promise to fit 128 registers in single precision. Any other might spill under that bound.
template <class T, class Real>
inline constexpr int least_blocks = 1;
template <class T>
requires T::fits_sixteen_warps inline constexpr int least_blocks<T, float> = 16 / block_warps;

/// Whole warps run: the grids are padded, and the chains past the last are never read.
template <class Task, class T, class Real>
__global__ void __launch_bounds__(block_warps* warp_size, (least_blocks<T, Real>))
    chain_kernel(const Launch launch, const T target) {
  extern __shared__ double shared_memory[];
  const std::int64_t index =
      launch.first_column + blockIdx.x * static_cast<std::int64_t>(blockDim.x) + threadIdx.x;
  const std::int64_t warp = index / warp_size;
  if (index >= launch.rung_count * launch.rung_stride()) return;

  const int lane = threadIdx.x % warp_size;
  const Shape& shape = launch.shape;
  const int shared_lanes = launch.shared.count(shape);
  const int global_lanes = shape.cold_lanes() + shape.hot_lanes() - shared_lanes;
  Array<Real> global{static_cast<Real*>(launch.scratch) + warp * global_lanes * warp_size + lane};
  Array<Real> shared{reinterpret_cast<Real*>(shared_memory) + (threadIdx.x - lane) * shared_lanes + lane};
  const Array<Real> cold = global.take(shape.cold_lanes());
  Chain<Real> chain(
      shape, launch.shared.vectors ? shared.take(2 * shape.dimension) : global.take(2 * shape.dimension),
      cold);
  chain.workspace = launch.shared.workspace ? shared : global;
  Task::run(launch, target, index, chain);
}

}  // namespace mc::detail
