// Hamiltonian Monte Carlo with a jittered trajectory. Leapfrog runs in the whitened coordinates
// z of x = A z, with unit mass.
//
// Plain leapfrog kicks by h / 2 and drifts by h. With tan(h / 2) and sin(h) in their place, a step turns
// a standard normal's position and momentum by exactly the angle h. So under a fitted metric, only what
// is not normal about the posterior costs energy. Any two lengths are reversible and keep volume.
#pragma once

#include <manychain/kernels/moves/metric.hpp>
#include <manychain/kernels/moves/step.hpp>
#include <manychain/kernels/moves/trajectory.hpp>

namespace mc::detail {

struct Hamiltonian {
  static constexpr MoveTraits traits{.uses_gradient = true,
                                     .has_trajectory = true,
                                     .goal_in_one = 0.8,
                                     .goal_in_many = 0.8,
                                     .decay = 0.25,
                                     .settings = MoveTraits::leapfrog_steps,
                                     .is_common = true};
  /// An energy error past this is a divergence: the integrator has left the posterior.
  static constexpr double divergence = 1000;

  template <class Lane>
  struct State {
    Lane half_kick, drift, uniform;
    int steps, taken = 0;
    Sum<Lane> squares_gained{};  ///< of the momentum
    Density<Lane> density{};
  };

  template <class Lane>
  static MC_INLINE State<Lane> init(const Tuning& tuning, Chain<Lane>& chain, Stream<Lane>& random) {
    const Trajectory trajectory(tuning, random.iteration());
    Lane uniforms[4];
    random.uniforms(uniforms);
    Lane size = Lane(trajectory.step_size) * chain.step_scale;
    if (tuning.is_climbing) size *= Lane(0.5) + Lane(0.5) * uniforms[1];
    State<Lane> state{Lane(0.5) * size, size, uniforms[0], trajectory.steps};
    if (tuning.trajectory.is_whitened) {
      const Lane sine = quarter_sine(size * Lane(1 / math::pi));
      const Lane cosine = quarter_sine(Lane(1) - size * Lane(1 / math::pi));
      state.half_kick = sine / cosine;
      state.drift = Lane(2) * sine * cosine;
    }
    random.normals(chain.dimension, [&](int k, Lane normal) {
      chain.momentum[k] = normal;
      chain.proposal[k] = chain.position[k];
      chain.proposal_gradient[k] = chain.gradient[k];
      state.squares_gained += -normal * normal;
    });
    return state;
  }

  template <class Lane>
  static MC_INLINE Request tick(const Tuning& tuning, Chain<Lane>& chain, State<Lane>& state) {
    const bool is_over = state.taken == state.steps;
    const Lane kick = state.taken == 0 || is_over ? state.half_kick : Lane(2) * state.half_kick;
    add_factor_times<true>(tuning.metric, chain.dimension, kick, chain.proposal_gradient, chain.momentum,
                           chain.spare);
    if (is_over) return Request::nothing;
    add_factor_times<false>(tuning.metric, chain.dimension, state.drift, chain.momentum, chain.proposal,
                            chain.spare);
    return ++state.taken < state.steps ? Request::gradient : Request::evaluation;
  }

  template <class Lane>
  static MC_INLINE Outcome<Lane> finish(const Tuning& /*tuning*/, Chain<Lane>& chain, State<Lane>& state) {
    MC_NO_UNROLL
    for (int k = 0; k < chain.dimension; ++k) state.squares_gained += chain.momentum[k] * chain.momentum[k];
    const Lane gain = chain.gain_of(state.density);
    const Lane kinetic_gain = Lane(0.5) * state.squares_gained.value();
    const Lane log_ratio = gain - kinetic_gain;
    // A sound trajectory may end where the density is 0. Only its momentum then tells of the integrator.
    const Lane energy_error = math::select(gain == Lane(-math::infinity), kinetic_gain, -log_ratio);
    const auto diverged = !(energy_error < Lane(divergence)) || chain.is_infinite(state.density);
    return {chain.decide(state.density, log_ratio, state.uniform, true), diverged, math::is_nan(log_ratio)};
  }
};

}  // namespace mc::detail
