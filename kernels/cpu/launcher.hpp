// Binds a model and a sampler to the CPU's vector lanes, in one kernel.
#pragma once

#include <cstdint>

#include <manychain/kernels/compose/tasks.hpp>
#include <manychain/kernels/cpu/elementary.hpp>
#include <manychain/kernels/cpu/philox.hpp>

namespace mc::detail {

template <class Task, class T, class Lane>
__attribute__((flatten, noinline)) void cpu_entry(const Launch& shared_launch, const void* target,
                                                  const CpuDensity& /*unused*/, std::int64_t first_column,
                                                  void* scratch) {
  // A vector store may alias anything whose address is known, so a local copy saves reloading it.
  const Launch launch = shared_launch;
  const Array<Lane> hot{static_cast<Lane*>(scratch)};
  Task::run(launch, *static_cast<const T*>(target), first_column,
            Chain<Lane>(launch.shape, hot, hot.from(launch.shape.hot_lanes())));
}

template <class Task, class T, class Lane>
Kernel cpu_kernel() {
  return {.cpu = cpu_entry<Task, T, Lane>, .width = width_of<Lane>, .real_bytes = sizeof(RealOf<Lane>)};
}

template <class T, class Sampler, class Real, class Lane = Lanes<Real>>
Kernels cpu_kernels() {
  return {cpu_kernel<Evaluate<Sampler::needs_gradient>, T, Lane>(), cpu_kernel<Advance<Sampler>, T, Lane>()};
}

}  // namespace mc::detail
