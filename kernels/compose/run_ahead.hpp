// A launch's iterations of a trajectory move on a GPU, as one loop over evaluations. Where trajectories
// differ in length, a thread that ends one begins its next at once, so no lane of the warp waits for another
// (Dance and others 2025). Each iteration has its own random numbers, so the draws are those of any other
// order.
#pragma once

#include <manychain/kernels/moves/step.hpp>

namespace mc::detail {

MC_INLINE bool any_in_warp(bool own) {
#ifdef __CUDA_ARCH__
  own = __any_sync(~0U, own);
#endif
  return own;
}

/// Calls conclude(iteration, outcome) after each.
template <class M, class Lane, class T, class StreamOf, class Conclude>
MC_INLINE void run_ahead(const T& target, const Tuning& tuning, Chain<Lane>& chain, int iterations,
                         const StreamOf& stream_of, const Conclude& conclude) {
  typename M::template State<Lane> state;
  int done = 0;
  bool is_between = true;
  bool may_begin = true;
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
    } else if (done < iterations) {
      may_begin = true;
    } else {
      return;
    }
  }
}

}  // namespace mc::detail
