// Hamiltonian Monte Carlo with a jittered trajectory. That is one leg of leapfrog.hpp, or a few where steps
// often need halving. Many would seldom all pass their checks on the way back, and keep chains out of a neck.
#pragma once

#include <manychain/kernels/moves/leapfrog.hpp>
#include <manychain/kernels/moves/traits.hpp>
#include <manychain/kernels/moves/trajectory.hpp>

namespace mc::detail {

struct Hamiltonian {
  enum Number { uniform, first_kinetic, legs, legs_left, numbers };

  static constexpr MoveTraits traits{.uses_gradient = true,
                                     .has_trajectory = true,
                                     .goal_in_one = 0.8,
                                     .goal_in_many = 0.8,
                                     .decay = 0.25,
                                     .settings = MoveTraits::leapfrog_steps,
                                     .scratch_vectors = Leapfrog<double>::scratch_vectors,
                                     .scratch_numbers = Leapfrog<double>::scratch_numbers + numbers,
                                     .is_common = true};

  template <class Lane>
  struct State {
    Attempt<Lane> attempt{};
    Density<Lane> density{};
    bool is_new = true;
  };

  template <class Lane, template <class> class C>
  static MC_INLINE State<Lane> init(const Tuning& tuning, C<Lane>& chain, Stream<Lane>& random) {
    const Trajectory trajectory(tuning, random.iteration());
    Lane uniforms[4];
    random.uniforms(uniforms);
    Lane size = Lane(trajectory.step_size) * chain.step_scale;
    if (tuning.is_climbing) size *= Lane(0.5) + Lane(0.5) * uniforms[1];

    State<Lane> state{.density = chain.density};
    const Leapfrog<Lane, C> leapfrog(tuning, chain, state.attempt);
    const Array<Lane> own = leapfrog.rest();
    own[uniform] = uniforms[0];
    int leg_steps = trajectory.steps;
    int count = 1;
    if (tuning.halving.most_legs > 1) {
      leg_steps = (trajectory.steps - 1) / tuning.halving.most_legs + 1;
      count = (trajectory.steps - 1) / leg_steps + 1;
      size *= Lane(static_cast<float>(trajectory.steps) / static_cast<float>(count * leg_steps));
    }
    own[legs] = own[legs_left] = Lane(count);
    leapfrog.start(size, leg_steps, uniforms[2], random);
    return state;
  }

  template <class Lane, template <class> class C>
  static MC_INLINE Request tick(const Tuning& tuning, C<Lane>& chain, State<Lane>& state) {
    Leapfrog<Lane, C> leapfrog(tuning, chain, state.attempt);
    const auto has_ended = leapfrog.take(state.density, state.is_new || tuning.halving.most_legs > 1);
    if (math::any(has_ended)) {
      const Array<Lane> own = leapfrog.rest();
      if (state.is_new) own[first_kinetic] = leapfrog.anchor().kinetic_energy();
      const auto goes_on = has_ended && own[legs_left] > Lane(0) && !leapfrog.search().is_broken();
      if (math::any(goes_on)) {
        own[legs_left] -= math::select(goes_on, Lane(1), Lane(0));
        leapfrog.begin(goes_on);
      }
    }
    state.is_new = false;
    if (!leapfrog.is_busy()) return Request::nothing;
    const Request request = leapfrog.drift();
    // Threads that run ahead must all ask for the same, or they would take turns.
    return is_device_code && tuning.halving.most_legs > 1 ? Request::evaluation : request;
  }

  template <class Lane, template <class> class C>
  static MC_INLINE Outcome<Lane> finish(const Tuning& tuning, C<Lane>& chain, State<Lane>& state) {
    const Leapfrog<Lane, C> leapfrog(tuning, chain, state.attempt);
    const HalvingSearch<Lane> search = leapfrog.search();
    const Array<Lane> own = leapfrog.rest();
    const Density<Lane> proposed = leapfrog.anchor().density();
    const Lane gain = chain.gain_of(proposed);
    const Lane kinetic_gain = leapfrog.anchor().kinetic_energy() - own[first_kinetic];
    const Lane log_ratio = math::select(search.is_broken(), Lane(-math::infinity), gain - kinetic_gain);
    // A sound trajectory may end where the density is 0. Only its momentum then tells of the integrator.
    const Lane energy_error = math::select(gain == Lane(-math::infinity), kinetic_gain, kinetic_gain - gain);
    const auto diverged =
        search.has_diverged() || !(energy_error < Lane(divergent_error)) || chain.is_infinite(proposed);
    return {chain.decide(proposed, log_ratio, own[uniform], true), diverged,
            search.has_met_nan() || math::is_nan(log_ratio), search.halved_legs() / own[legs]};
  }
};

}  // namespace mc::detail
