// The integrator of HMC and NUTS. It moves a chain's proposal leg by leg, halving its steps where it must. It
// runs in the whitened coordinates z of x = A z, with unit mass.
//
// Plain leapfrog kicks by h / 2 and drifts by h. With tan(h / 2) and sin(h) in their place, a step turns
// a standard normal's position and momentum by exactly the angle h. So under a fitted metric, only what
// is not normal about the posterior costs energy. Any two lengths are reversible and keep volume.
#pragma once

#include <manychain/kernels/moves/halving.hpp>

#include <manychain/kernels/moves/phase_point.hpp>
#include <manychain/kernels/moves/step.hpp>

namespace mc::detail {

/// One way of taking a leg. The first ends at once, and so measures the trajectory's start.
template <class Lane>
struct Attempt {
  Lane half_kick = Lane(0), drift = Lane(0);
  Lane left = Lane(0);    ///< evaluations; negative while the chain waits for others
  Lane pieces = Lane(1);  ///< of each step
};

/// A view for one tick: `take`, then `begin` for the chains that go on, then `drift`.
template <class Lane, template <class> class C = Chain>
class Leapfrog {
 public:
  using Mask = MaskOf<Lane>;
  static constexpr int scratch_vectors = PhasePoint<Lane>::scratch_vectors + 1;
  static constexpr int own_numbers = 2 + HalvingSearch<Lane>::scratch_numbers;
  static constexpr int scratch_numbers = own_numbers + PhasePoint<Lane>::scratch_numbers;

  MC_INLINE Leapfrog(const Tuning& tuning, C<Lane>& chain, Attempt<Lane>& attempt)
      : tuning_(tuning), chain_(chain), attempt_(attempt) {}

  /// Where the last leg ended.
  MC_INLINE PhasePoint<Lane> anchor() const { return {chain_.scratch().from(own_numbers), chain_.dimension}; }
  MC_INLINE HalvingSearch<Lane> search() const { return HalvingSearch<Lane>(chain_.scratch().from(2)); }
  MC_INLINE bool is_busy() const { return math::any(attempt_.left > Lane(0)); }
  /// What follows its own scratch memory.
  MC_INLINE Array<Lane> rest() const { return forces().from(chain_.dimension); }

  /// Draws the momentum. A leg is `steps` steps of `size`.
  MC_INLINE void start(Lane size, int steps, Lane uniform, Stream<Lane>& random) const {
    chain_.normals(random, [&](int k, Lane normal) {
      chain_.momentum[k] = normal;
      chain_.proposal[k] = chain_.position[k];
      chain_.proposal_gradient[k] = chain_.gradient[k];
    });
    step_size() = size;
    leg_steps() = Lane(steps);
    search().reset(tuning_.halving.tolerance, uniform);
    anchor().set_energy(chain_.density, Lane(math::infinity));
  }

  /// Ends a step with its evaluation. Returns the chains whose leg is over, or has broken.
  MC_INLINE Mask take(const Density<Lane>& density, bool has_more_legs) {
    opens_ = looks();
    const Lane kick = math::select(opens_, attempt_.half_kick, Lane(2) * attempt_.half_kick);
    chain_.template factor_times<true>(tuning_.metric, chain_.proposal_gradient, [&](int row, Lane force) {
      forces()[row] = force;
      chain_.momentum[row] = math::fma(kick, force, chain_.momentum[row]);
    });
    return math::any(opens_) ? look(density, has_more_legs) : opens_;
  }

  MC_INLINE void begin(Mask where) { try_pieces(where, Lane(1)); }

  /// From now on these chains run the other way, from `other_end`, which takes the anchor's place.
  MC_INLINE void reverse(Mask where, const PhasePoint<Lane>& other_end) const {
    anchor().swap(where, other_end);
    anchor().restore(where, chain_, forces());
    step_size() = math::select(where, -step_size(), step_size());
  }

  /// Leaves the next point in the proposal.
  MC_INLINE Request drift() const {
    if (math::any(opens_)) {
      const Lane kick = math::select(opens_, attempt_.half_kick, Lane(0));
      MC_NO_UNROLL
      for (int k = 0; k < chain_.dimension; ++k)
        chain_.momentum[k] = math::fma(kick, forces()[k], chain_.momentum[k]);
    }
    chain_.template factor_times<false>(
        tuning_.metric, chain_.momentum, [&, time = attempt_.drift](int row, Lane velocity) {
          chain_.proposal[row] = math::fma(time, velocity, chain_.proposal[row]);
        });
    // A lane that waits is evaluated too, but not for its chain.
    if constexpr (!is_scalar<Lane>)
      chain_.evaluations -= math::select(attempt_.left > Lane(0), Lane(0), Lane(1));
    attempt_.left -= Lane(1);
    return math::any(looks()) ? Request::evaluation : Request::gradient;
  }

 private:
  MC_INLINE Lane& step_size() const { return chain_.scratch()[0]; }
  MC_INLINE Lane& leg_steps() const { return chain_.scratch()[1]; }
  MC_INLINE Array<Lane> forces() const { return anchor().lanes.from(anchor().size()); }

  /// A cut leg is looked at after every piece, so that one which will fail does so early.
  MC_INLINE Mask looks() const {
    return attempt_.left == Lane(0) || (attempt_.left > Lane(0) && attempt_.pieces > Lane(1));
  }

  MC_INLINE Mask look(const Density<Lane>& density, bool has_more_legs) {
    Sum<Lane> squares;
    MC_NO_UNROLL
    for (int k = 0; k < chain_.dimension; ++k) squares += chain_.momentum[k] * chain_.momentum[k];
    const Lane kinetic = Lane(0.5) * chain_.total(squares.value());
    const Density<Lane> before = anchor().density();
    const Lane kinetic_before = anchor().kinetic_energy();
    const Lane gain = density.gain_over(before, chain_.heat.inverse_temperature);
    const Lane error = (kinetic - kinetic_before) - gain;

    const Mask is_cut = opens_ && attempt_.pieces > Lane(1);
    const Mask fails = opens_ && search().is_too_wide(search().range_with(error), attempt_.pieces) &&
                       math::is_finite(kinetic_before - before.total(chain_.heat.inverse_temperature));
    const Mask serves = attempt_.left == Lane(0) && !fails;
    const Mask lands = serves && !search().goes_back();
    anchor().set_energy(before.replaced(lands, density), math::select(lands, kinetic, kinetic_before));
    if (math::any(lands && (is_cut || has_more_legs))) anchor().save(lands, chain_, forces());

    Mask ends = lands && !is_cut;
    if (math::any(opens_ && !ends)) {
      const Mask is_walled =
          fails && gain == Lane(-math::infinity) && kinetic - kinetic_before < Lane(divergent_error);
      const auto next = search().after({fails, serves, is_walled, error, attempt_.pieces});
      if (math::any(fails || next.ends)) anchor().restore(fails || next.ends, chain_, forces());
      if (math::any(next.tries)) try_pieces(next.tries, next.pieces);
      ends = ends || next.ends;
    }
    set(ends, {.left = Lane(-1)});
    return ends;
  }

  MC_INLINE void try_pieces(Mask where, Lane pieces) {
    const Lane size = math::select(search().goes_back(), -step_size(), step_size()) / pieces;
    Attempt<Lane> next{Lane(0.5) * size, size, leg_steps() * pieces, pieces};
    if (tuning_.trajectory.is_whitened) {
      const Lane sine = quarter_sine(size * Lane(1 / math::pi));
      const Lane cosine = quarter_sine(Lane(1) - math::abs(size) * Lane(1 / math::pi));
      next.half_kick = sine / cosine;
      next.drift = Lane(2) * sine * cosine;
    }
    set(where, next);
    opens_ = opens_ || where;
  }

  MC_INLINE void set(Mask where, const Attempt<Lane>& next) const {
    attempt_ = {math::select(where, next.half_kick, attempt_.half_kick),
                math::select(where, next.drift, attempt_.drift),
                math::select(where, next.left, attempt_.left),
                math::select(where, next.pieces, attempt_.pieces)};
  }

  const Tuning& tuning_;
  C<Lane>& chain_;
  Attempt<Lane>& attempt_;
  Mask opens_ = never<Lane>();  ///< the next step's first half kick is still to come
};

}  // namespace mc::detail
