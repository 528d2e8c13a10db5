// Binds a model and a sampler to CUDA threads, one for each chain.
#pragma once

#include <cstdint>

#include <manychain/kernels/compose/tasks.hpp>
#include <manychain/kernels/cuda/split.cuh>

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
  const int hot_lanes = launch.shape.hot_lanes();
  const int global_lanes = launch.shape.cold_lanes() + (launch.hot_is_shared ? 0 : hot_lanes);
  const Array<Real> cold{static_cast<Real*>(launch.scratch) + warp * global_lanes * warp_size + lane};
  const Array<Real> shared{reinterpret_cast<Real*>(shared_memory) + (threadIdx.x - lane) * hot_lanes + lane};
  const Array<Real> hot = launch.hot_is_shared ? shared : cold.from(launch.shape.cold_lanes());
  Task::run(launch, target, index, Chain<Real>(launch.shape, hot, cold));
}

/// It loads on a GPU if the other kernels of its file do.
template <class Owner>
__global__ void empty_kernel() {}

template <class Task, class T, class Real>
Kernel cuda_kernel() {
  return {.cuda = reinterpret_cast<const void*>(chain_kernel<Task, T, Real>),
          .width = warp_size,
          .real_bytes = sizeof(Real)};
}

template <class T, class Sampler>
concept Splittable = T::has_row_shares && Sampler::may_split_rows;

/// The split kernels take half as long again to compile, so one who knows the data may leave them out.
template <class T, class Sampler, class Real, bool with_split = true>
Kernels cuda_kernels() {
  using Evaluating = Evaluate<Sampler::needs_gradient>;
  Kernels kernels{cuda_kernel<Evaluating, T, Real>(), cuda_kernel<Advance<Sampler>, T, Real>()};
  if constexpr (with_split && Splittable<T, Sampler>) {
    constexpr Want want = Sampler::needs_gradient ? Want::both : Want::value;
    kernels.evaluate.cuda_split = reinterpret_cast<const void*>(split_kernel<Evaluating, want, T, Real>);
    kernels.advance.cuda_split = reinterpret_cast<const void*>(split_kernel<Advance<Sampler>, want, T, Real>);
  }
  return kernels;
}

}  // namespace mc::detail
