// Gives each chain a block, whose threads share the rows of every evaluation. It fills a GPU with few chains.
//
// The block's last thread, alone in its warp, runs the chain and hands each evaluation to the others. They
// wait at other barrier instructions than it does, which `barrier.sync` allows and __syncthreads does not.
// The shares are added in a fixed order, so the bits depend on no device.
#pragma once

#include <cstdint>

#include <manychain/kernels/compose/tasks.hpp>
#include <manychain/kernels/core/row_share.hpp>

#if defined(__CUDA_ARCH__) && __CUDA_ARCH__ < 700
#error "manychain needs a GPU of compute capability 7.0 or later: before that, barrier.sync is __syncthreads"
#endif

namespace mc::detail {

inline constexpr int split_warps = split_threads / warp_size;

MC_INLINE void meet_block() {
#ifdef __CUDA_ARCH__
  asm volatile("barrier.sync 0;" ::: "memory");
#endif
}

/// What the chain's thread and its helpers tell each other, in shared memory. A null position ends the work.
template <class Real>
struct WorkItem {
  Real *position, *gradient;
  Real inverse_temperature;
  bool includes_prior;
  float likelihood_offset;
  Real priors[split_warps], likelihoods[split_warps];
};

/// The target as the chain's thread sees it.
template <class T, class Real>
struct SplitTarget {
  static constexpr bool runs_alone = true;

  const T* whole;
  WorkItem<Real>* work;

  template <Want want, class Lane>
  MC_INLINE Density<Lane> evaluate(Array<Lane> position, Array<Lane> gradient, Array<Lane> /*workspace*/,
                                   Heat<Lane> heat) const {
    work->position = position.first;
    work->gradient = gradient.first;
    work->inverse_temperature = heat.inverse_temperature;
    work->includes_prior = heat.includes_prior;
    work->likelihood_offset = heat.likelihood_offset;
    // The helpers evaluate, add up their gradients, and are done.
    meet_block();
    meet_block();
    meet_block();
    Density<Lane> density;
    for (int warp = 0; warp < split_warps; ++warp) {
      density.prior += work->priors[warp];
      density.likelihood += work->likelihoods[warp];
    }
    return density;
  }

  template <class Lane>
  MC_INLINE void report(Array<Lane> position, Array<Lane> variables, Array<Lane> workspace) const {
    whole->report(position, variables, workspace);
  }
};

/// Lane 0 gets the sum.
template <class Real>
__device__ __forceinline__ Real sum_over_warp(Real value) {
  MC_UNROLL
  for (int distance = warp_size / 2; distance > 0; distance /= 2)
    value += __shfl_down_sync(~0U, value, distance);
  return value;
}

/// `memory` has Shape::hot_lanes() lanes for each helping warp.
template <Want want, class T, class Real>
__device__ __forceinline__ void help_chain(const Shape& shape, const T& target, WorkItem<Real>& work,
                                           Real* memory) {
  const int index = static_cast<int>(threadIdx.x);
  const int warp = index / warp_size;
  const int lane = index % warp_size;
  const auto memory_of = [&](int owner) { return memory + owner * shape.hot_lanes() * warp_size; };
  const Array<Real> gradient{memory_of(warp) + lane};
  const int gradient_size = want == Want::value ? 0 : shape.dimension;
  for (meet_block(); work.position != nullptr; meet_block()) {
    const Density<Real> share = target.template evaluate_share<want>(
        Array<Real>{work.position}, gradient, gradient.from(shape.dimension),
        Heat<Real>{work.inverse_temperature, work.includes_prior, work.likelihood_offset},
        {index, split_threads});
    const Density<Real> sum{sum_over_warp(share.prior), sum_over_warp(share.likelihood)};
    if (lane == 0) {
      work.priors[warp] = sum.prior;
      work.likelihoods[warp] = sum.likelihood;
    }
    MC_NO_UNROLL
    for (int k = 0; k < gradient_size; ++k) gradient[k] = sum_over_warp(gradient[k]);
    meet_block();
    MC_NO_UNROLL
    for (int k = index; k < gradient_size; k += split_threads) {
      Real total = 0;
      for (int owner = 0; owner < split_warps; ++owner) total += Array<Real>{memory_of(owner)}[k];
      Array<Real>{work.gradient}[k] = total;
    }
    meet_block();
  }
}

template <class Task, Want want, class T, class Real>
__global__ void __launch_bounds__(split_threads + 1) split_kernel(const Launch launch, const T target) {
  __shared__ WorkItem<Real> work;
  const std::int64_t column = launch.first_column + blockIdx.x;
  if (column % launch.rung_stride() >= launch.chains) return;

  const Shape& shape = launch.shape;
  const std::int64_t block_lanes = shape.cold_lanes() + (1 + split_warps) * shape.hot_lanes();
  const Array<Real> cold{static_cast<Real*>(launch.scratch) + blockIdx.x * block_lanes * warp_size};
  const Array<Real> hot = cold.from(shape.cold_lanes());
  if (threadIdx.x < split_threads) {
    help_chain<want>(shape, target, work, hot.from(shape.hot_lanes()).first);
  } else {
    Task::run(launch, SplitTarget<T, Real>{&target, &work}, column, Chain<Real>(shape, hot, cold));
    work.position = nullptr;
    meet_block();
  }
}

}  // namespace mc::detail
