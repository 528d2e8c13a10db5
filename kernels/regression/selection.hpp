// The sampler that selects a regression's terms.
//
// A jump keeps the whitened coefficients, and places them in the other model's normal: so the terms that
// stay make room for the one that comes, however correlated they are. Within a model, HMC runs in the same
// coordinates, so one step size suits all models.
#pragma once

#include <manychain/kernels/compose/block.hpp>
#include <manychain/kernels/moves/hamiltonian.hpp>
#include <manychain/kernels/regression/model_normal.hpp>

namespace mc::detail {

struct SelectionSampler {
  /// Between sweeps. The parts work it out as they need it.
  static constexpr bool needs_gradient = false;
  enum PartIndex { jumps, coefficients, others };

  /// A chain of its own for the whitened coefficients, and then their normal.
  static MC_INLINE int scratch(int columns) {
    return chain_lanes(columns) + ModelNormal<double>::scratch(columns);
  }

  template <class S>
  static MC_INLINE void run(S& sweep) {
    if (sweep.runs(jumps)) sweep.count(jumps, try_each_term(sweep, sweep.numbers()));
    if (sweep.runs(coefficients)) sweep.count(coefficients, move_coefficients(sweep, sweep.numbers()));
    if (sweep.target.indicator_index(0) > sweep.target.regression.columns && sweep.runs(others))
      sweep.count(others, step_block<Hamiltonian>(sweep, others, sweep.numbers()));
  }

 private:
  static MC_INLINE int chain_lanes(int columns) {
    const Shape own{.dimension = columns};
    constexpr MoveTraits move = Hamiltonian::traits;
    return own.hot_lanes() + own.cold_lanes() + move.scratch_vectors * columns + move.scratch_numbers;
  }

  template <class S, class Lane = typename S::Lane>
  static MC_INLINE ModelNormal<Lane> normal_of(const S& sweep) {
    return {sweep.target, sweep.memory().from(chain_lanes(sweep.target.regression.columns))};
  }

  template <class S, class Lane = typename S::Lane>
  static MC_OUTLINE Outcome<Lane> try_each_term(S& sweep, Stream<Lane> random) {
    const SelectionTarget& target = sweep.target;
    Chain<Lane>& chain = sweep.chain;
    const ModelNormal<Lane> normal = normal_of(sweep);
    sweep.template refresh<Want::value>();
    Lane log_size = normal.fit(chain.position, chain.heat);
    const Array<Lane> z = chain.momentum;
    normal.whiten(chain.position, z);
    Outcome<Lane> total = no_outcome<Lane>();
    MC_NO_UNROLL
    for (int term = 0; term < target.terms; ++term) {
      const int indicator = target.indicator_index(term);
      copy_in(chain.dimension, chain.position, chain.proposal);
      chain.proposal[indicator] = Lane(1) - chain.position[indicator];
      const Lane proposed_log_size = normal.fit(chain.proposal, chain.heat);
      normal.place(z, chain.proposal);
      const auto proposed = chain.template evaluate_proposal<Want::value>(target);
      const Lane log_ratio = chain.gain_of(proposed) + (log_size - proposed_log_size);
      // Barker's rule: under Metropolis's, a term of which the data say nothing would flip in every sweep.
      const Lane acceptance =
          chain.decide(proposed, math::Logistic<Lane>(log_ratio).log_value, next_uniforms(random)[0], false);
      total.add({acceptance, chain.is_infinite(proposed), math::is_nan(log_ratio)},
                1.0F / static_cast<float>(target.terms));
      log_size =
          math::select(chain.position[indicator] == chain.proposal[indicator], proposed_log_size, log_size);
    }
    sweep.has_gradient = false;
    return total;
  }

  /// The density as a function of z. The whole chain's proposal holds the other coordinates.
  template <class S, class Lane>
  struct Whitened {
    S* sweep;
    const ModelNormal<Lane>* normal;

    template <Want want>
    MC_INLINE Density<Lane> evaluate(Array<Lane> z, Array<Lane> gradient, Array<Lane> /*unused*/,
                                     Heat<Lane> /*the same*/) const {
      Chain<Lane>& whole = sweep->chain;
      normal->place(z, whole.proposal);
      const auto density = whole.template evaluate_proposal<Want::both>(sweep->target);
      normal->whiten_gradient(whole.proposal_gradient, gradient);
      return density;
    }
  };

  template <class S, class Lane = typename S::Lane>
  static MC_OUTLINE Outcome<Lane> move_coefficients(S& sweep, Stream<Lane> random) {
    Chain<Lane>& whole = sweep.chain;
    const int count = sweep.target.regression.columns;
    const ModelNormal<Lane> normal = normal_of(sweep);
    sweep.template refresh<Want::both>();
    normal.fit(whole.position, whole.heat);
    Chain<Lane> chain({.dimension = count}, sweep.memory(), sweep.memory().from(2 * count));
    chain.heat = whole.heat;
    chain.step_scale = whole.step_scale;
    chain.density = whole.density;
    normal.whiten(whole.position, chain.position);
    normal.whiten_gradient(whole.gradient, chain.gradient);
    copy_in(whole.dimension, whole.position, whole.proposal);
    const Outcome<Lane> outcome = take_step<Hamiltonian>(Whitened<S, Lane>{&sweep, &normal},
                                                         sweep.part(coefficients).tuning, chain, random);

    // The last evaluation was of the proposal, so that is in place.
    auto has_moved = chain.step_scale > Lane(0);
    for (int k = 0; k < count; ++k) has_moved = has_moved && chain.position[k] == chain.proposal[k];
    for (int k = 0; k < whole.dimension; ++k) {
      whole.position[k] = math::select(has_moved, whole.proposal[k], whole.position[k]);
      whole.gradient[k] = math::select(has_moved, whole.proposal_gradient[k], whole.gradient[k]);
    }
    whole.density = chain.density;
    return outcome;
  }
};

}  // namespace mc::detail
