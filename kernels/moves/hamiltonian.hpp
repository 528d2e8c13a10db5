// Hamiltonian Monte Carlo with a jittered trajectory. Leapfrog runs in the whitened coordinates
// z of x = A z, with unit mass.
//
// Plain leapfrog kicks by h / 2 and drifts by h. With tan(h / 2) and sin(h) in their place, a step turns
// a standard normal's position and momentum by exactly the angle h. So under a fitted metric, only what
// is not normal about the posterior costs energy. Any two lengths are reversible and keep volume.
#pragma once

#include <manychain/kernels/chain.hpp>
#include <manychain/kernels/metric.hpp>
#include <manychain/kernels/moves/traits.hpp>
#include <manychain/kernels/stream.hpp>
#include <manychain/kernels/trajectory.hpp>

namespace mc::detail {

struct Hamiltonian {
  static constexpr MoveTraits traits{.uses_gradient = true,
                                     .goal_in_one = 0.8,
                                     .goal_in_many = 0.8,
                                     .decay = 0.25,
                                     .settings = MoveTraits::leapfrog_steps};
  /// An energy error past this is a divergence: the integrator has left the posterior.
  static constexpr double divergence = 1000;
  static constexpr bool may_split_rows = true;

  template <class Lane, class T>
  static MC_INLINE Outcome<Lane> step(const T& target, const Tuning& tuning, Chain<Lane>& chain,
                                      Stream<Lane>& random) {
    const int dimension = chain.dimension;
    const Trajectory trajectory(tuning, random.iteration());
    Lane uniforms[4];
    random.uniforms(uniforms);
    Lane size = Lane(trajectory.step_size) * chain.step_scale;
    if (tuning.climbing) size *= Lane(0.5) + Lane(0.5) * uniforms[1];
    Lane half_kick = Lane(0.5) * size;
    Lane drift = size;
    if (tuning.is_whitened) {
      const Lane sine = quarter_sine(size * Lane(1 / math::pi));
      const Lane cosine = quarter_sine(Lane(1) - size * Lane(1 / math::pi));
      half_kick = sine / cosine, drift = Lane(2) * sine * cosine;
    }

    Sum<Lane> squares_gained;
    random.normals(dimension, [&](int k, Lane normal) {
      chain.momentum[k] = normal;
      chain.proposal[k] = chain.position[k];
      chain.proposal_gradient[k] = chain.gradient[k];
      squares_gained += -normal * normal;
    });

    Density<Lane> proposed;
    MC_NO_UNROLL
    for (int done = 0;; ++done) {
      const Lane kick = done == 0 || done == trajectory.steps ? half_kick : Lane(2) * half_kick;
      add_factor_times<true>(tuning.metric, dimension, kick, chain.proposal_gradient, chain.momentum,
                             chain.spare);
      if (done == trajectory.steps) break;
      add_factor_times<false>(tuning.metric, dimension, drift, chain.momentum, chain.proposal, chain.spare);
      if (done + 1 < trajectory.steps) {
        chain.template evaluate_proposal<Want::gradient>(target);
      } else {
        proposed = chain.template evaluate_proposal<Want::both>(target);
      }
    }

    MC_NO_UNROLL
    for (int k = 0; k < dimension; ++k) squares_gained += chain.momentum[k] * chain.momentum[k];
    const Lane gain = chain.gain_of(proposed);
    const Lane kinetic_gain = Lane(0.5) * squares_gained.value();
    const Lane log_ratio = gain - kinetic_gain;
    // A sound trajectory may end where the density is 0. Only its momentum then tells of the integrator.
    const Lane energy_error = math::select(gain == Lane(-math::infinity), kinetic_gain, -log_ratio);
    const auto diverged = !(energy_error < Lane(divergence)) || chain.is_infinite(proposed);
    return {chain.decide(proposed, log_ratio, uniforms[0], true), diverged, math::is_nan(log_ratio)};
  }
};

}  // namespace mc::detail
