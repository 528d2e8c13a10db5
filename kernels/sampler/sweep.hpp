// One iteration of a sampler that is made of parts: what they share, and how their outcomes are counted.
#pragma once

#include <manychain/kernels/moves/proposal.hpp>

namespace mc::detail {

/// Out of line on a GPU too, so that the model is compiled once however many parts call it.
template <Want want, class T, class Lane>
MC_NOINLINE Density<Lane> evaluate_apart(const T& target, Array<Lane> position, Array<Lane> gradient,
                                         Array<Lane> workspace, Heat<Lane> heat) {
  return target.template evaluate<want>(position, gradient, workspace, heat);
}

template <class T, class LaneType>
class Sweep {
 public:
  using Lane = LaneType;
  using Target = T;

  const T& target;
  const Tuning& rung;
  Chain<Lane>& chain;
  /// A part that draws without evaluating leaves these to whichever next needs them.
  bool has_density = true, has_gradient;
  float evaluations = 0;

  MC_INLINE Sweep(const Launch& launch, const T& model, const Tuning& tuning, Chain<Lane>& moving,
                  const Stream<Lane>& random, std::int64_t column)
      : target(model),
        rung(tuning),
        chain(moving),
        has_gradient(tuning.with_gradient),
        shape_(launch.shape),
        state_(launch.state),
        column_(column),
        random_(random),
        choices_(launch.seed, -1, random.iteration()) {}

  MC_INLINE const Part& part(int index) const { return rung.parts[index]; }
  MC_INLINE bool runs(int index) const { return (rung.skipped >> index & 1) == 0; }
  /// Each call gives numbers of their own, however many the part before has used.
  MC_INLINE Stream<Lane> numbers() { return random_.split(); }
  /// A uniform that all chains share, so that no lane waits while another runs a different part.
  MC_INLINE double choose() { return next_uniforms(choices_)[0]; }
  /// Memory for a block's own vectors.
  MC_INLINE Array<Lane> memory() const { return chain.variables.from(shape_.variables); }

  template <Want want>
  MC_INLINE void refresh() {
    if (has_density && (want == Want::value || has_gradient)) return;
    chain.density = evaluate_apart<want>(target, chain.position, chain.gradient, chain.workspace, chain.heat);
    has_density = true, has_gradient = want != Want::value;
    evaluations += 1;
    // Only a draw that was never evaluated can have left the support.
    outcome_.diverged = outcome_.diverged || !math::is_finite(chain.density.total(chain.heat.power));
  }
  MC_INLINE void forget_density() { has_density = has_gradient = false; }

  MC_INLINE void count(int index, const Outcome<Lane>& outcome, Lane share = Lane(1)) {
    const Lane weight = math::select(chain.step_scale > Lane(0), share, Lane(0));
    accumulate(weight, total(index, Shape::runs));
    accumulate(math::weighted(weight, outcome.acceptance), total(index, Shape::acceptance));
    accumulate(math::weighted(weight, outcome.jump), total(index, Shape::jump));
    outcome_.add(outcome, 1);
    ++runs_;
  }

  // With a destination, each part goes there and counts the log density with which it would have.
  MC_INLINE bool has_destination() const { return rung.destination.values != nullptr; }
  MC_INLINE Lane destination(int coordinate) const {
    return load<Lane>(rung.destination.at(coordinate, column_));
  }
  MC_INLINE void arrive(int index, Lane log_density) {
    accumulate(log_density, total(index, Shape::jump));
    const PlacedBlock& block = part(index).block;
    for (int k = 0; k < block.size; ++k)
      chain.position[block.coordinates[k]] = destination(block.coordinates[k]);
    forget_density();
  }

  template <bool may_use_gradient>
  MC_INLINE Outcome<Lane> finish() {
    if constexpr (may_use_gradient) {
      if (rung.with_gradient) refresh<Want::both>();
    }
    refresh<Want::value>();
    accumulate(Lane(evaluations), state_.at(shape_.evaluations_row(), column_));
    outcome_.acceptance /= Lane(runs_ > 0 ? runs_ : 1);
    return outcome_;
  }

 private:
  MC_INLINE double* total(int index, Shape::PartRow row) const {
    return state_.at(shape_.part_row(index, row), column_);
  }

  Shape shape_;
  Grid state_;
  std::int64_t column_;
  Stream<Lane> random_;
  Stream<double> choices_;
  Outcome<Lane> outcome_ = no_outcome<Lane>();
  int runs_ = 0;
};

/// Makes a move of a sampler, which has `needs_gradient` and a static run(sweep).
template <class Sampler>
struct Composed {
  static constexpr MoveTraits traits{.uses_gradient = Sampler::needs_gradient};
  static constexpr bool is_composed = true;

  template <class Lane, class T>
  static MC_INLINE Outcome<Lane> step(const Launch& launch, const T& target, const Tuning& tuning,
                                      Chain<Lane>& chain, const Stream<Lane>& random, std::int64_t column) {
    Sweep<T, Lane> sweep(launch, target, tuning, chain, random, column);
    Sampler::run(sweep);
    return sweep.template finish<Sampler::needs_gradient>();
  }
};

}  // namespace mc::detail
