// A launch's iterations of a trajectory move on a GPU, as one loop over evaluations. Where trajectories
// differ in length, a thread that ends one begins its next at once, so no lane of the warp waits for another
// (Dance and others 2025). Each iteration has its own random numbers, so the draws are those of any other
// order.
#pragma once

#include <manychain/kernels/compose/pause.hpp>
#include <manychain/kernels/moves/step.hpp>

namespace mc::detail {

MC_INLINE bool any_in_warp(bool own) {
#ifdef __CUDA_ARCH__
  own = __any_sync(~0U, own);
#endif
  return own;
}

/// Calls conclude(iteration, outcome) after each. Returns whether the last one has ended in this launch.
template <class M, bool may_pause, class Lane, template <class> class C, class T, class StreamOf,
          class Conclude>
MC_INLINE bool run_ahead(const Launch& launch, const T& target, const Tuning& tuning, C<Lane>& chain,
                         const StreamOf& stream_of, const Conclude& conclude) {
  struct Progress {
    typename M::template State<Lane> state{};
    int done = 0;
    bool is_between = true, may_begin = true;
  } progress;
  const PausedThread<Lane, Progress> thread(launch);
  if (may_pause && !thread.resume(progress, chain)) return false;
  auto& state = progress.state;
  int& done = progress.done;
  bool& is_between = progress.is_between;
  bool& may_begin = progress.may_begin;
  const int iterations = launch.iterations;
  MC_NO_UNROLL
  while (true) {
    Request request = Request::nothing;
    MC_NO_UNROLL
    while (request == Request::nothing && (!is_between || (may_begin && done < iterations))) {
      if (is_between) {
        Stream<Lane> random = stream_of(done);
        state = begin_step<M>(tuning, chain, random);
      }
      request = M::tick(tuning, chain, state);
      is_between = request == Request::nothing;
      if (!is_between) break;
      conclude(done++, end_step<M>(tuning, chain, state));
      // Where all trajectories but a rare one are as long, a thread that fell out of step would stay so.
      may_begin = M::traits.ends_itself || tuning.halving.most_legs > 1;
    }
    if (any_in_warp(request != Request::nothing)) {
      if (request != Request::nothing) serve<M>(request, target, tuning, chain, state);
      if (may_pause && thread.pauses(progress, chain)) return false;
    } else if (done < iterations) {
      may_begin = true;
    } else {
      return true;
    }
  }
}

}  // namespace mc::detail
