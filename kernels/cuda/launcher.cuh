// Binds a model and a sampler to CUDA threads, one for each chain.
#pragma once

#include <manychain/kernels/cuda/chain_kernel.cuh>
#include <manychain/kernels/cuda/split_kernel.cuh>
#include <manychain/kernels/split/model.cuh>
#include <manychain/kernels/tiles/model.cuh>

namespace mc::detail {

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
