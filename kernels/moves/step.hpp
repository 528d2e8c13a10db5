// One iteration of any move.
//
// A move is a state machine if it has a `State` and three functions that never see the model: `init` draws
// the iteration's random numbers, `tick` takes the last evaluation and leaves the next point in the chain's
// proposal, and `finish` decides. So its one evaluation site is here. Any other move has `step`, and
// evaluates for itself.
#pragma once

#include <manychain/kernels/moves/chain.hpp>
#include <manychain/kernels/moves/traits.hpp>
#include <manychain/kernels/random/stream.hpp>

namespace mc::detail {

/// What a state machine needs before its next tick.
enum class Request {
  nothing,     ///< the iteration is over
  evaluation,  ///< State::density, and the proposal's gradient if the move uses one
  gradient     ///< that alone, which is cheaper
};

template <class M>
concept StateMachine = requires {
  typename M::template State<double>;
};

/// Whether the density of a move's proposal is known, as Chib and Jeliazkov's method needs.
template <class M>
concept HasTransitionDensity = requires(const int& target, const Tuning& tuning, Chain<double>& chain) {
  M::log_transition_density(target, tuning, chain);
};

template <class M, class Lane, class T>
MC_INLINE Outcome<Lane> take_step(const T& target, const Tuning& tuning, Chain<Lane>& chain,
                                  Stream<Lane>& random) {
  if constexpr (StateMachine<M>) {
    constexpr Want want = M::traits.uses_gradient ? Want::both : Want::value;
    auto state = M::init(tuning, chain, random);
    MC_NO_UNROLL
    while (true) {
      const Request request = M::tick(tuning, chain, state);
      if (request == Request::nothing) return M::finish(tuning, chain, state);
      if (request == Request::evaluation) {
        state.density = chain.template evaluate_proposal<want>(target);
      } else if constexpr (M::traits.has_trajectory) {
        chain.template evaluate_proposal<Want::gradient>(target);
      }
    }
  } else {
    return M::step(target, tuning, chain, random);
  }
}

}  // namespace mc::detail
