// The Metropolis-adjusted Langevin move: y = x + (size^2 / 2) A A' gradient + size A normal.
#pragma once

#include <manychain/kernels/moves/proposal.hpp>

namespace mc::detail {

struct Langevin {
  static constexpr MoveTraits traits{.uses_gradient = true,
                                     .goal_in_one = 0.574,
                                     .goal_in_many = 0.574,
                                     .first_step = 1.65,
                                     .decay = 1.0 / 6};

  template <class Lane>
  using State = OneProposal<Lane>;

  template <class Lane>
  static MC_INLINE State<Lane> init(const Tuning& tuning, Chain<Lane>& chain, Stream<Lane>& random) {
    Lane size = Lane(tuning.step_size) * chain.step_scale;
    if (tuning.is_climbing) size *= math::exp(Lane(-3) * next_uniforms(random)[0]);
    draw_steps(tuning, chain.dimension, random, chain.momentum);
    return {size, next_uniforms(random)[0],
            log_step_density(tuning, chain.dimension, chain.momentum, Lane(1))};
  }

  template <class Lane>
  static MC_INLINE Request tick(const Tuning& tuning, Chain<Lane>& chain, State<Lane>& state) {
    if (state.is_proposed) return Request::nothing;
    add_whitened_gradient(tuning, chain.dimension, Lane(0.5) * state.size, chain.gradient, chain.momentum);
    shift(tuning, chain.dimension, chain.position, state.size, chain.momentum, chain.proposal);
    state.is_proposed = true;
    return Request::evaluation;
  }

  template <class Lane>
  static MC_INLINE Outcome<Lane> finish(const Tuning& tuning, Chain<Lane>& chain, State<Lane>& state) {
    const Lane correction = backward(tuning, chain, state.size) - state.log_forward;
    return metropolis_hastings(chain, state.density, correction, state.uniform, true);
  }

  template <class Lane, class T>
  static MC_INLINE Lane log_transition_density(const T& target, const Tuning& tuning, Chain<Lane>& chain) {
    const int count = chain.dimension;
    const Lane size(tuning.step_size);
    whiten(tuning, count, copy_in(count, chain.position, chain.spare), chain.proposal, chain.momentum);
    for (int k = 0; k < count; ++k) chain.spare[k] = chain.momentum[k] /= size;
    add_whitened_gradient(tuning, count, Lane(-0.5) * size, chain.gradient, chain.spare);
    const Lane forward = log_step_density(tuning, count, chain.spare, Lane(1));
    const auto proposed = chain.template evaluate_proposal<Want::both>(target);
    return log_accepted_density(tuning, chain, proposed, forward, backward(tuning, chain, size) - forward);
  }

 private:
  /// The momentum holds the whitened step over its size. This is the log density of the step back.
  template <class Lane>
  static MC_INLINE Lane backward(const Tuning& tuning, Chain<Lane>& chain, Lane size) {
    add_whitened_gradient(tuning, chain.dimension, Lane(0.5) * size, chain.proposal_gradient, chain.momentum);
    return log_step_density(tuning, chain.dimension, chain.momentum, Lane(1));
  }
};

}  // namespace mc::detail
