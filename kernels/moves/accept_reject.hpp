// Accept-reject Metropolis-Hastings (Tierney 1994): rejection sampling from the tailored proposal h,
// and a Metropolis step that makes up for the places where c h does not dominate the density.
#pragma once

#include <manychain/kernels/moves/independence.hpp>

namespace mc::detail {

struct AcceptReject {
  static constexpr MoveTraits traits{.reference = MoveTraits::Reference::mode,
                                     .is_independent = true,
                                     .goal = MoveTraits::Goal::nothing,
                                     .degrees_of_freedom = 15,
                                     .settings = MoveTraits::steps | MoveTraits::bound,
                                     .scratch_vectors = 1};
  /// A chain then stays where it is. The chance of that does not depend on where it is, so it is no bias.
  static constexpr int most_candidates = 64;

  template <class Lane, class T>
  static MC_INLINE Outcome<Lane> step(const T& target, const Tuning& tuning, Chain<Lane>& chain,
                                      Stream<Lane>& random) {
    const Envelope<true, Lane> envelope(target, tuning, chain);
    const Lane deciding = next_uniforms(random)[0];
    // The constant is set against the density at the mode, which moves with the other blocks.
    envelope.propose_peak();
    const Lane log_constant = chain.gain_of(chain.template evaluate_proposal<Want::value>(target)) +
                              Lane(tuning.reference.log_bound);
    const Lane present_excess = math::max(-envelope.log_density_at(chain.position) - log_constant, Lane(0));

    const Array<Lane> candidate = chain.scratch();
    Density<Lane> found = chain.density;
    Lane log_ratio(-math::infinity);
    auto is_open = chain.step_scale > Lane(0);
    auto met_nan = never<Lane>();
    MC_NO_UNROLL
    for (int done = 0; done < most_candidates && math::any(is_open); ++done) {
      const Lane log_envelope = log_constant + envelope.propose(random);
      const auto density = chain.template evaluate_proposal<Want::value>(target);
      const Lane log_weight = chain.gain_of(density) - log_envelope;
      const auto ends = is_open && math::log(next_uniforms(random)[0]) <= log_weight;
      for (int k = 0; k < chain.dimension; ++k)
        candidate[k] = math::select(ends, chain.proposal[k], candidate[k]);
      found = found.replaced(ends, density);
      log_ratio = math::select(ends, math::max(log_weight, Lane(0)) - present_excess, log_ratio);
      met_nan = met_nan || (is_open && math::is_nan(log_weight));
      is_open = is_open && !ends;
    }
    copy_in(chain.dimension, candidate, chain.proposal);
    return {chain.decide(found, log_ratio, deciding, false), chain.is_infinite(found), met_nan};
  }
};

}  // namespace mc::detail
