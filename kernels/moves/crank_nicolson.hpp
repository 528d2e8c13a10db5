// Preconditioned Crank-Nicolson: a step that keeps a normal prior, so that only the likelihood rejects.
#pragma once

#include <manychain/kernels/moves/proposal.hpp>

namespace mc::detail {

struct CrankNicolson {
  static constexpr MoveTraits traits{.reference = MoveTraits::Reference::prior,
                                     .goal_in_one = 0.44,
                                     .goal_in_many = 0.234,
                                     .first_step = 0.3,
                                     .largest_step = 1,
                                     .scratch_vectors = 1};

  template <class Lane, class T>
  static MC_INLINE Outcome<Lane> step(const T& target, const Tuning& tuning, Chain<Lane>& chain,
                                      Stream<Lane>& random) {
    const int count = chain.dimension;
    const Lane size = math::min(Lane(tuning.step_size) * chain.step_scale, Lane(1));
    const Array<Lane> whitened = whiten_position(tuning, chain);
    draw_steps(tuning, count, random, chain.momentum);
    for (int k = 0; k < count; ++k) chain.momentum[k] = size * chain.momentum[k] - pull(size) * whitened[k];
    shift(tuning, count, chain.position, Lane(1), chain.momentum, chain.proposal);
    return metropolis_hastings(chain, chain.template evaluate_proposal<Want::value>(target),
                               correction(chain), random);
  }

  template <class Lane, class T>
  static MC_INLINE Lane log_transition_density(const T& target, const Tuning& tuning, Chain<Lane>& chain) {
    const int count = chain.dimension;
    const Lane size(tuning.step_size);
    const Array<Lane> whitened = whiten_position(tuning, chain);
    whiten(tuning, count, copy_in(count, chain.position, chain.spare), chain.proposal, chain.momentum);
    for (int k = 0; k < count; ++k) chain.spare[k] = chain.momentum[k] + pull(size) * whitened[k];
    return log_accepted_density(tuning, chain, chain.template evaluate_proposal<Want::value>(target),
                                log_step_density(tuning, count, chain.spare, size), correction(chain));
  }

 private:
  /// 1 - sqrt(1 - size^2)
  template <class Lane>
  static MC_INLINE Lane pull(Lane size) {
    return size * size / (Lane(1) + math::sqrt(Lane(1) - size * size));
  }

  template <class Lane>
  static MC_INLINE Array<Lane> whiten_position(const Tuning& tuning, Chain<Lane>& chain) {
    whiten(tuning, chain.dimension, center_in(tuning, chain.dimension, chain.spare), chain.position,
           chain.scratch());
    return chain.scratch();
  }

  /// It cancels the prior's part of the gain. The move stays exact where it does not: under a prior
  /// that depends on other blocks, or is itself tempered.
  template <class Lane>
  static MC_INLINE Lane correction(const Chain<Lane>& chain) {
    Sum<Lane> total;
    for (int k = 0; k < chain.dimension; ++k) {
      total += chain.momentum[k] * (chain.scratch()[k] + Lane(0.5) * chain.momentum[k]);
    }
    return total.value();
  }
};

}  // namespace mc::detail
