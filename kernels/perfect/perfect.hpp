// Perfect sampling as a sampler, for the launchers. Its target is a PerfectTarget.
#pragma once

#include <manychain/kernels/perfect/draws.hpp>

namespace mc::detail {

struct Perfect {
  static constexpr bool needs_gradient = false;
};

/// The target that the kernels of a sampler take, for a model's own.
template <class Sampler, class T>
using TargetFor = std::conditional_t<std::is_same_v<Sampler, Perfect>, PerfectTarget<T>, T>;

template <bool may_pause>
struct Advance<Perfect, may_pause> {
  template <class Lane, Target T>
  static MC_INLINE void run(const Launch& launch, const T& target, std::int64_t column, Chain<Lane> chain) {
    if constexpr (HasReverse<decltype(target.model)>) {
      if (target.plan.is_fill) return ExactDraws<Lane, Fill<Lane>, T>(launch, target, column, chain).run();
    }
    ExactDraws<Lane, FromThePast<Lane>, T>(launch, target, column, chain).run();
  }
};

}  // namespace mc::detail
