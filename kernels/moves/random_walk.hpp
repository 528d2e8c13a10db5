// Random-walk Metropolis, with normal, Student or uniform steps shaped by the metric.
#pragma once

#include <manychain/kernels/moves/proposal.hpp>

namespace mc::detail {

struct RandomWalk {
  static constexpr MoveTraits traits{.goal_in_one = 0.44,
                                     .goal_in_many = 0.234,
                                     .first_step = 2.38,
                                     .decay = 0.5,
                                     .settings = MoveTraits::steps,
                                     .is_common = true};

  template <class Lane>
  using State = OneProposal<Lane>;

  template <class Lane, template <class> class C>
  static MC_INLINE State<Lane> init(const Tuning& tuning, C<Lane>& chain, Stream<Lane>& random) {
    Lane uniforms[4];
    random.uniforms(uniforms);
    Lane size = Lane(static_cast<float>(tuning.step_size)) * chain.step_scale;
    // Far from the posterior no one scale suits every chain.
    if (tuning.is_climbing) size *= math::exp(Lane(3) * uniforms[1] - Lane(1.5));
    if (tuning.settings.steps == Steps::normal) {
      chain.normals(random, [&](int k, Lane normal) { chain.momentum[k] = normal; });
    } else {
      draw_steps(tuning, chain.dimension, random, chain.momentum);
    }
    return {size, uniforms[0]};
  }

  template <class Lane, template <class> class C>
  static MC_INLINE Request tick(const Tuning& tuning, C<Lane>& chain, State<Lane>& state) {
    if (state.is_proposed) return Request::nothing;
    chain.template factor_times<false>(tuning.metric, chain.momentum,
                                       [&, size = state.size](int row, Lane step) {
                                         chain.proposal[row] = math::fma(size, step, chain.position[row]);
                                       });
    state.is_proposed = true;
    return Request::evaluation;
  }

  template <class Lane, template <class> class C>
  static MC_INLINE Outcome<Lane> finish(const Tuning& /*tuning*/, C<Lane>& chain, State<Lane>& state) {
    return metropolis_hastings(chain, state.density, Lane(0), state.uniform);
  }

  template <class Lane, template <class> class C, class T>
  static MC_INLINE Lane log_transition_density(const T& target, const Tuning& tuning, C<Lane>& chain) {
    const int count = chain.dimension;
    whiten(tuning, count, copy_in(count, chain.position, chain.spare), chain.proposal, chain.momentum);
    return log_accepted_density(tuning, chain, chain.template evaluate_proposal<Want::value>(target),
                                log_step_density(tuning, count, chain.momentum, Lane(tuning.step_size)),
                                Lane(0));
  }
};

}  // namespace mc::detail
