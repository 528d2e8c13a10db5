// A part that is right for the posterior alone, such as a draw from a full conditional. On a hotter
// rung another move stands in for it, so that it is usable under tempering as it is.
#pragma once

#include <manychain/kernels/compose/block.hpp>

namespace mc::detail {

/// Adds or takes 1 in one coordinate.
struct IntegerWalk {
  static constexpr MoveTraits traits{};

  template <class Lane, class T>
  static MC_INLINE Outcome<Lane> step(const T& target, const Tuning& /*tuning*/, Chain<Lane>& chain,
                                      Stream<Lane>& random) {
    const auto uniforms = next_uniforms(random);
    const Lane chosen = math::floor(uniforms[0] * Lane(chain.dimension));
    const Lane change = math::select(uniforms[1] <= Lane(0.5), Lane(-1), Lane(1));
    for (int k = 0; k < chain.dimension; ++k) {
      chain.proposal[k] = chain.position[k] + math::select(chosen == Lane(k), change, Lane(0));
    }
    return metropolis_hastings(chain, chain.template evaluate_proposal<Want::value>(target), Lane(0), random);
  }
};

/// A random walk of the kind that suits the block.
struct Walk {
  static constexpr MoveTraits traits{};

  template <class Lane, class T>
  static MC_INLINE Outcome<Lane> step(const T& target, const Tuning& tuning, Chain<Lane>& chain,
                                      Stream<Lane>& random) {
    return target.block->is_discrete ? IntegerWalk::step(target, tuning, chain, random)
                                     : step_apart<RandomWalk>(target, tuning, chain, random);
  }
};

/// Calls exact(numbers) for the chains that `is_exact` names, while the others rest, and then the stand-in
/// for those others. Under simulated tempering one vector has both kinds.
template <class StandIn, class S, class Exact, class Lane = typename S::Lane>
MC_INLINE void run_exact(S& sweep, int index, MaskOf<Lane> is_exact, const Exact& exact) {
  if (!sweep.runs(index)) return;
  const Stream<Lane> for_exact = sweep.numbers();
  const Stream<Lane> for_stand_in = sweep.numbers();
  Lane& scale = sweep.chain.step_scale;
  const Lane given = scale;
  Outcome<Lane> outcome = no_outcome<Lane>();
  scale = math::select(is_exact, given, Lane(0));
  if (math::any(scale > Lane(0))) outcome.add(exact(for_exact).only(is_exact), 1);
  scale = math::select(is_exact, Lane(0), given);
  if (math::any(scale > Lane(0)))
    outcome.add(step_block<StandIn>(sweep, index, for_stand_in).only(!is_exact), 1);
  scale = given;
  sweep.count(index, outcome);
}

/// Moves the block to the chain's proposal without evaluating it. A draw that has rounded onto a bound has
/// an infinite coordinate. Leaving those out biases the run, so each counts as a divergence.
template <class S, class Lane = typename S::Lane>
MC_INLINE Outcome<Lane> take_proposal(S& sweep) {
  Chain<Lane>& chain = sweep.chain;
  auto is_sound = !never<Lane>();
  auto is_nan = never<Lane>();
  for (int k = 0; k < chain.dimension; ++k) {
    is_sound = is_sound && math::is_finite(chain.proposal[k]);
    is_nan = is_nan || math::is_nan(chain.proposal[k]);
  }
  const auto moves = is_sound && chain.step_scale > Lane(0);
  for (int k = 0; k < chain.dimension; ++k)
    chain.position[k] = math::select(moves, chain.proposal[k], chain.position[k]);
  sweep.forget_density();
  chain.evaluations += Lane(1);
  return {math::select(is_sound, Lane(1), Lane(0)), !is_sound && !is_nan, is_nan};
}

}  // namespace mc::detail
