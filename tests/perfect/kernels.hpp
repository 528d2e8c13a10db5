// The tests' kernels, for either launcher, with two well-known ways to get coupling from the past wrong.
#pragma once

#include <manychain/detail/model_target.hpp>
#include <manychain/kernels/perfect/perfect.hpp>

#include "perfect/chains.hpp"

namespace mc::test {

/// A longer pass does not meet the numbers of the shorter ones again.
template <class Lane>
struct FreshNumbers : detail::FromThePast<Lane> {
  using Right = detail::FromThePast<Lane>;
  using Right::Right;
  int lengths[detail::width_of<Lane>] = {};

  MC_INLINE void begin(int l, int sweeps) { Right::begin(l, lengths[l] = sweeps); }
  MC_INLINE int time(int l) const { return lengths[l] + Right::time(l); }
};

/// The starts run on from now, and the draw is where they first meet.
template <class Lane>
struct Forwards : detail::FromThePast<Lane> {
  using Right = detail::FromThePast<Lane>;
  using Right::Right;
  int done[detail::width_of<Lane>] = {};

  MC_INLINE void begin(int l, int sweeps) { Right::begin(l, sweeps), done[l] = 0; }
  MC_INLINE int time(int l) const { return done[l]; }
  MC_INLINE bool move_on(int l) { return ++done[l], Right::has_draw(l); }
};

template <template <class> class Passes>
struct DrawWith {
  template <class Lane, class T>
  static MC_INLINE void run(const detail::Launch& launch, const T& target, std::int64_t column,
                            detail::Chain<Lane> chain) {
    detail::ExactDraws<Lane, Passes<Lane>, T>(launch, target, column, chain).run();
  }
};

template <class Model>
using PerfectTargetOf = detail::PerfectTarget<detail::ModelTarget<Model>>;

/// `Launcher::kernel<Task, Target, Real>()` makes one.
template <class Launcher>
detail::Kernels perfect_kernels(Compiled which) {
  using Advance = detail::Advance<detail::Perfect>;
  using Evaluate = detail::Evaluate<false>;
  if (which == Compiled::every_start) {
    return {Launcher::template kernel<Evaluate, PerfectTargetOf<AnyChain>, double>(),
            Launcher::template kernel<Advance, PerfectTargetOf<AnyChain>, double>()};
  }
  using Ordered = PerfectTargetOf<OrderedChain>;
  detail::Kernels kernels{Launcher::template kernel<Evaluate, Ordered, float>(),
                          Launcher::template kernel<Advance, Ordered, float>()};
  if (which == Compiled::fresh_numbers)
    kernels.advance = Launcher::template kernel<DrawWith<FreshNumbers>, Ordered, float>();
  if (which == Compiled::forwards)
    kernels.advance = Launcher::template kernel<DrawWith<Forwards>, Ordered, float>();
  return kernels;
}

}  // namespace mc::test
