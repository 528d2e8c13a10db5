// The No-U-Turn sampler (Hoffman and Gelman 2014), with multinomial draws (Betancourt 2017). The trajectory
// doubles, forwards or backwards, until it or a balanced part of its new half turns back. Each leaf is one
// leg of leapfrog.hpp, and one that breaks ends the trajectory as a turn does.
#pragma once

#include <manychain/kernels/moves/leapfrog.hpp>
#include <manychain/kernels/moves/traits.hpp>

namespace mc::detail {

/// The chains of a vector are all at the same leaf.
template <class Lane>
struct NoUTurnState {
  Attempt<Lane> attempt{};
  Density<Lane> density{}, first_density{}, drawn_density{};
  Stream<Lane> random{0, 0, 0};
  Lane first_kinetic = Lane(0), log_weight = Lane(0), half_log_weight = Lane(0);
  Lane acceptances = Lane(0), leaves = Lane(0);
  MaskOf<Lane> grows = never<Lane>(), diverged = never<Lane>(), is_nan = never<Lane>();
  int half = 0, leaf = 0;  ///< the leaves of the new half, and those that it has
};

template <class Lane, template <class> class C = Chain>
class NoUTurnTree {
 public:
  using Mask = MaskOf<Lane>;
  /// A half has at most 2^9 leaves, and so 10 open parts.
  static constexpr int most_open = 10, vectors_of_a_part = 3;
  static constexpr int scratch_vectors =
      PhasePoint<Lane>::scratch_vectors + 3 + vectors_of_a_part * most_open;

  using State = NoUTurnState<Lane>;

  MC_INLINE NoUTurnTree(Leapfrog<Lane, C>& leapfrog, C<Lane>& chain, State& state)
      : leapfrog_(leapfrog), chain_(chain), state_(state), other_end_{leapfrog.rest(), chain.dimension} {}

  /// After each leg. It takes no half that would bring it past `most_leaves`.
  MC_INLINE void grow(float most_leaves) const {
    Lane uniforms[4];
    state_.random.uniforms(uniforms);
    if (state_.half == 0) {
      plant();
    } else {
      draw_leaf(uniforms[0]);
      check_parts();
      if (++state_.leaf < state_.half) return open_part();
      join_half(uniforms[1]);
    }
    state_.half = state_.half == 0 ? 1 : 2 * state_.half;
    state_.leaf = 0;
    state_.half_log_weight = Lane(-math::infinity);
    const bool has_room = state_.half == 1 || static_cast<float>(2 * state_.half - 1) <= most_leaves;
    state_.grows = state_.grows && has_room && state_.half < (1 << most_open);
    leapfrog_.reverse(state_.grows && uniforms[2] <= Lane(0.5), other_end_);
    open_part();
  }

 private:
  enum Vector { momentum_sum, drawn_position, drawn_gradient, parts };

  /// A balanced run of leaves: its first momentum, the one before that, and the sum of all those before.
  struct Part {
    Array<Lane> first, before, sum_before;
  };

  MC_INLINE Array<Lane> vector(int which) const {
    return other_end_.lanes.from(other_end_.size() + which * chain_.dimension);
  }
  MC_INLINE Part part(int index) const {
    const int first = parts + vectors_of_a_part * index;
    return {vector(first), vector(first + 1), vector(first + 2)};
  }
  /// Each leaf opens a part, and closes as many as its number ends in ones.
  MC_INLINE int open_parts() const {
    int open = 0;
    for (int bits = state_.leaf; bits > 0; bits /= 2) open += bits % 2;
    return open;
  }
  static MC_INLINE Lane log_sum(Lane a, Lane b) {
    return math::max(a, b) + math::log1p(math::exp(-math::abs(a - b)));
  }

  MC_INLINE void plant() const {
    copy_in(other_end_.size(), leapfrog_.anchor().lanes, other_end_.lanes);
    copy_in(chain_.dimension, chain_.momentum, vector(momentum_sum));
    state_.first_density = chain_.density;
    state_.first_kinetic = other_end_.kinetic_energy();
    state_.grows = chain_.step_scale > Lane(0);
  }

  MC_INLINE void draw_leaf(Lane uniform) const {
    const Density<Lane> density = leapfrog_.anchor().density();
    const Lane gain = density.gain_over(state_.first_density, chain_.heat.inverse_temperature);
    const Lane kinetic_gain = leapfrog_.anchor().kinetic_energy() - state_.first_kinetic;
    const Mask is_walled = gain == Lane(-math::infinity) && kinetic_gain < Lane(divergent_error);
    const Mask is_sound = kinetic_gain - gain < Lane(divergent_error) && !chain_.is_infinite(density);
    state_.diverged = state_.diverged || (state_.grows && !is_sound && !is_walled);
    state_.is_nan = state_.is_nan || (state_.grows && math::is_nan(gain - kinetic_gain));
    state_.leaves += math::select(state_.grows, Lane(1), Lane(0));
    state_.grows = state_.grows && is_sound && !leapfrog_.search().is_broken();

    // A chain that starts where the density is 0 gains without limit.
    const Lane log_weight = math::min(gain - kinetic_gain, Lane(1e30));
    state_.acceptances += math::select(state_.grows, math::exp(math::min(log_weight, Lane(0))), Lane(0));
    state_.half_log_weight = log_sum(state_.half_log_weight, log_weight);
    const Mask is_drawn = state_.grows && uniform <= math::exp(log_weight - state_.half_log_weight);
    copy_where(is_drawn, chain_.dimension, chain_.proposal, vector(drawn_position));
    copy_where(is_drawn, chain_.dimension, chain_.proposal_gradient, vector(drawn_gradient));
    state_.drawn_density = state_.drawn_density.replaced(is_drawn, density);
  }

  /// Whether two neighbouring parts still move apart at both ends. As in Stan, that is also asked of each
  /// with the other's nearest leaf. Otherwise a normal could come round again between two checks.
  MC_INLINE Mask spread(const Part& older, const Part& newer) const {
    Lane along[6] = {Lane(0), Lane(0), Lane(0), Lane(0), Lane(0), Lane(0)};
    MC_NO_UNROLL
    for (int k = 0; k < chain_.dimension; ++k) {
      const Lane start = older.sum_before.first != nullptr ? older.sum_before[k] : Lane(0);
      const Lane both = vector(momentum_sum)[k] - start;
      const Lane with_next = newer.sum_before[k] - start + newer.first[k];
      const Lane with_last = vector(momentum_sum)[k] - newer.sum_before[k] + newer.before[k];
      along[0] += both * older.first[k];
      along[1] += both * chain_.momentum[k];
      along[2] += with_next * older.first[k];
      along[3] += with_next * newer.first[k];
      along[4] += with_last * newer.before[k];
      along[5] += with_last * chain_.momentum[k];
    }
    Mask spreads = state_.grows;
    MC_UNROLL
    for (const Lane& product : along) spreads = (chain_.total(product) > Lane(0)) && spreads;
    return spreads;
  }

  /// Before the leg that gives its first leaf.
  MC_INLINE void open_part() const {
    const Part opened = part(open_parts());
    copy_in(chain_.dimension, chain_.momentum, opened.before);
    copy_in(chain_.dimension, vector(momentum_sum), opened.sum_before);
  }

  MC_INLINE void check_parts() const {
    int open = open_parts();
    MC_NO_UNROLL
    for (int k = 0; k < chain_.dimension; ++k) {
      part(open).first[k] = chain_.momentum[k];
      vector(momentum_sum)[k] += chain_.momentum[k];
    }
    for (int bits = state_.leaf; bits % 2 == 1; bits /= 2, --open)
      state_.grows = spread(part(open - 1), part(open));
  }

  MC_INLINE void join_half(Lane uniform) const {
    const Mask moves =
        state_.grows && uniform <= math::exp(math::min(state_.half_log_weight - state_.log_weight, Lane(0)));
    copy_where(moves, chain_.dimension, vector(drawn_position), chain_.position);
    copy_where(moves, chain_.dimension, vector(drawn_gradient), chain_.gradient);
    chain_.density = chain_.density.replaced(moves, state_.drawn_density);
    state_.log_weight = log_sum(state_.log_weight, state_.half_log_weight);
    state_.grows = spread({other_end_[PhasePoint<Lane>::momentum], {}, {}}, part(0));
  }

  Leapfrog<Lane, C>& leapfrog_;
  C<Lane>& chain_;
  State& state_;
  PhasePoint<Lane> other_end_;
};

struct NoUTurn {
  static constexpr MoveTraits traits{
      .uses_gradient = true,
      .has_trajectory = true,
      .ends_itself = true,
      .goal_in_one = 0.8,
      .goal_in_many = 0.8,
      .decay = 0.25,
      .largest_step = 1.7,  // with its jitter, a third of a period: three leaves then show a turn
      .scratch_vectors = Leapfrog<double>::scratch_vectors + NoUTurnTree<double>::scratch_vectors,
      .scratch_numbers = Leapfrog<double>::scratch_numbers + PhasePoint<double>::scratch_numbers};

  template <class Lane>
  using State = NoUTurnState<Lane>;

  template <class Lane, template <class> class C>
  static MC_INLINE State<Lane> init(const Tuning& tuning, C<Lane>& chain, Stream<Lane>& random) {
    Lane uniforms[4];
    random.uniforms(uniforms);
    // Jitter, or some direction of a normal might come back to its start at the end of every trajectory.
    const Lane jitter =
        tuning.is_climbing ? Lane(0.5) + Lane(0.5) * uniforms[0] : Lane(0.85) + Lane(0.3) * uniforms[0];
    State<Lane> state{.density = chain.density, .random = random.split()};
    Leapfrog<Lane, C>(tuning, chain, state.attempt)
        .start(Lane(tuning.step_size) * chain.step_scale * jitter, 1, uniforms[1], random);
    return state;
  }

  template <class Lane, template <class> class C>
  static MC_INLINE Request tick(const Tuning& tuning, C<Lane>& chain, State<Lane>& state) {
    Leapfrog<Lane, C> leapfrog(tuning, chain, state.attempt);
    leapfrog.take(state.density, true);
    if (!leapfrog.is_busy()) {
      NoUTurnTree<Lane, C>(leapfrog, chain, state).grow(tuning.trajectory.mean_steps);
      if (!math::any(state.grows)) return Request::nothing;
      leapfrog.begin(state.grows);
    }
    return leapfrog.drift();
  }

  template <class Lane, template <class> class C>
  static MC_INLINE Outcome<Lane> finish(const Tuning& tuning, C<Lane>& chain, State<Lane>& state) {
    const HalvingSearch<Lane> search = Leapfrog<Lane, C>(tuning, chain, state.attempt).search();
    const Lane leaves = math::max(state.leaves, Lane(1));
    return {state.acceptances / leaves, state.diverged || search.has_diverged(),
            state.is_nan || search.has_met_nan(), search.halved_legs() / leaves};
  }
};

}  // namespace mc::detail
