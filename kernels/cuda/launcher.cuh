// Binds a model and a sampler to CUDA threads, one for each chain.
#pragma once

#include <cstdint>

#include <manychain/kernels/compose/tasks.hpp>
#include <manychain/kernels/cuda/split_kernel.cuh>
#include <manychain/kernels/tiles/model.cuh>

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
concept Splittable = T::may_split && Sampler::may_split;

template <class T, class Sampler>
concept Tileable = Splittable<T, Sampler> && UsersModel<T> && Sampler::has_trajectory;

template <class T, class Real>
TiledKernels tiled_model_kernels() {
  // The host puts the two together.
  static_assert(sizeof(TiledTarget<T>) == sizeof(ModelPass) + sizeof(T));
  return {nullptr, reinterpret_cast<const void*>(evaluate_model_chunks<T, Real>),
          reinterpret_cast<const void*>(add_model_chunks<Real>), cuda_kernel<Report, T, double>()};
}

/// The other forms take half as long again to compile, so one who knows the data may leave them out.
template <class T, class Sampler, class Real, bool with_split = true, bool with_tiles = true,
          bool may_pause = true>
Kernels cuda_kernels() {
  using Evaluating = Evaluate<Sampler::needs_gradient>;
  Kernels kernels{cuda_kernel<Evaluating, T, Real>(), cuda_kernel<Advance<Sampler, may_pause>, T, Real>()};
  if constexpr (with_split && Splittable<T, Sampler>) {
    kernels.evaluate.cuda_split = reinterpret_cast<const void*>(split_kernel<Evaluating, T, Real>);
    kernels.advance.cuda_split = reinterpret_cast<const void*>(split_kernel<Advance<Sampler>, T, Real>);
  }
  if constexpr (with_tiles && Tileable<T, Sampler>) kernels.tiled = tiled_model_kernels<T, Real>();
  return kernels;
}

}  // namespace mc::detail
