// One iteration of any move.
//
// A move is a state machine if it has a `State` and three functions that never see the model: `init` draws
// the iteration's random numbers, `tick` takes the last evaluation and leaves the next point in the chain's
// proposal, and `finish` decides. So its one evaluation site is here. Any other move has `step`, and
// evaluates for itself.
#pragma once

#include <manychain/kernels/moves/chain.hpp>
#include <manychain/kernels/moves/mapped_chain.hpp>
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

/// Only a move with a trajectory is given a map, whose memory follows the move's own.
template <class M, class Lane, template <class> class C, class Use>
MC_INLINE void if_mapped([[maybe_unused]] const Tuning& tuning, [[maybe_unused]] C<Lane>& chain,
                         [[maybe_unused]] Use use) {
  if constexpr (M::traits.has_trajectory) {
    constexpr int vectors = M::traits.scratch_vectors;
    constexpr int numbers = M::traits.scratch_numbers;
    if (tuning.map.links > 0)
      use(MappedChain<Lane, C>(tuning.map, chain, chain.scratch().from(vectors * chain.dimension + numbers)));
  }
}

template <class M, class Lane, template <class> class C>
MC_INLINE auto begin_step(const Tuning& tuning, C<Lane>& chain, Stream<Lane>& random) {
  if_mapped<M>(tuning, chain, [](const auto& mapped) { mapped.enter(); });
  return M::init(tuning, chain, random);
}

/// Puts the proposal in the model's coordinates.
template <class M, class Lane, template <class> class C>
MC_INLINE void prepare(const Tuning& tuning, C<Lane>& chain) {
  if_mapped<M>(tuning, chain, [](const auto& mapped) { mapped.before_evaluation(); });
}

/// Hands the move its evaluation, whose gradient is in the chain.
template <class M, class Lane, template <class> class C, class State>
MC_INLINE void answer(Request request, const Density<Lane>& density, const Tuning& tuning, C<Lane>& chain,
                      State& state) {
  state.density = density;
  if_mapped<M>(tuning, chain, [&](const auto& mapped) {
    state.density.prior += mapped.after_evaluation(request == Request::evaluation);
  });
}

template <class M, class Lane, template <class> class C, class T, class State>
MC_INLINE void serve(Request request, const T& target, const Tuning& tuning, C<Lane>& chain, State& state) {
  constexpr Want want = M::traits.uses_gradient ? Want::both : Want::value;
  prepare<M>(tuning, chain);
  Density<Lane> density;
  // A split kernel has the model once, which halves its time to compile.
  if (request == Request::evaluation || C<Lane>::is_split) {
    density = chain.template evaluate_proposal<want>(target);
  } else if constexpr (asks_for_gradients<M> && !C<Lane>::is_split) {
    chain.template evaluate_proposal<Want::gradient>(target);
  }
  answer<M>(request, density, tuning, chain, state);
}

template <class M, class Lane, template <class> class C, class State>
MC_INLINE Outcome<Lane> end_step(const Tuning& tuning, C<Lane>& chain, State& state) {
  const Outcome<Lane> outcome = M::finish(tuning, chain, state);
  if_mapped<M>(tuning, chain, [](const auto& mapped) { mapped.leave(); });
  return outcome;
}

template <class M, class Lane, template <class> class C, class T>
MC_INLINE Outcome<Lane> take_step(const T& target, const Tuning& tuning, C<Lane>& chain,
                                  Stream<Lane>& random) {
  if constexpr (StateMachine<M>) {
    auto state = begin_step<M>(tuning, chain, random);
    MC_NO_UNROLL
    while (true) {
      const Request request = M::tick(tuning, chain, state);
      if (request == Request::nothing) return end_step<M>(tuning, chain, state);
      serve<M>(request, target, tuning, chain, state);
    }
  } else {
    return M::step(target, tuning, chain, random);
  }
}

}  // namespace mc::detail
