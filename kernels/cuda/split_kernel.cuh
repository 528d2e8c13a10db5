// Binds a model and a sampler to CUDA blocks, one for each chain. That fills a GPU with few chains of a large
// model. A model takes part through evaluate_split and report_split.
#pragma once

#include <cstdint>

#include <manychain/kernels/compose/tasks.hpp>
#include <manychain/kernels/split/chain.cuh>

namespace mc::detail {

/// The target as one thread sees it, whose arrays hold its own elements.
template <class T, class Real>
struct SplitTarget {
  const T* whole;
  SplitMemory<Real> memory;

  template <Want want, class Lane>
  MC_DEVICE Density<Lane> evaluate(Array<Lane> position, Array<Lane> gradient, Array<Lane> /*workspace*/,
                                   Heat<Lane> heat) const {
    memory.publish(position, memory.position);
    const Density<Lane> part = evaluate_split<want>(*whole, memory, heat);
    if constexpr (want != Want::value) memory.fetch(memory.dimension, memory.gradient, gradient);
    return {block_sum(part.prior), block_sum(part.likelihood)};
  }

  template <class Lane>
  MC_DEVICE void report(Array<Lane> position, Array<Lane> variables, Array<Lane> /*workspace*/) const {
    memory.publish(position, memory.position);
    report_split(*whole, memory);
    memory.fetch(memory.variables, memory.exchange, variables);
  }
};

/// Two of the largest blocks fit a multiprocessor's registers.
template <class Task, class T, class Real>
__global__ void __launch_bounds__(most_split_threads, 2) split_kernel(const Launch launch, const T target) {
  const std::int64_t column = launch.first_column + blockIdx.x;
  if (column % launch.rung_stride() >= launch.chains) return;
  const SplitMemory<Real> memory(
      launch.shape, launch.split,
      static_cast<Real*>(launch.scratch) + blockIdx.x * launch.split.numbers(launch.shape));
  Task::run(launch, SplitTarget<T, Real>{&target, memory}, column, SplitChain<Real>(memory));
}

}  // namespace mc::detail
