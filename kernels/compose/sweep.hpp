// One iteration of a sampler that is made of parts: what they share, and how their outcomes are counted.
#pragma once

#include <manychain/kernels/compose/whole.hpp>

namespace mc::detail {

template <class T, class LaneType>
class Sweep {
 public:
  using Lane = LaneType;
  using Target = T;

  const T& target;
  Chain<Lane>& chain;
  /// A part that draws without evaluating leaves these to whichever next needs them.
  bool has_density = true, has_gradient;

  MC_INLINE Sweep(const Launch& launch, const T& model, const Part* parts, Chain<Lane>& moving,
                  const Stream<Lane>& random, std::int64_t column)
      : target(model),
        chain(moving),
        has_gradient(launch.keeps_gradient),
        launch_(launch),
        parts_(parts),
        column_(column),
        random_(random),
        choices_(launch.seed, -1, random.iteration()) {}

  MC_INLINE const Part& part(int index) const { return parts_[index]; }
  MC_INLINE bool runs(int index) const { return (launch_.steering.held_parts >> index & 1) == 0; }
  /// Each call gives numbers of their own, however many the part before has used.
  MC_INLINE Stream<Lane> numbers() { return random_.split(); }
  /// A uniform that all chains share, so that no lane waits while another runs a different part.
  MC_INLINE double choose() { return next_uniforms(choices_)[0]; }
  /// Memory for a block's own vectors.
  MC_INLINE Array<Lane> memory() const { return chain.variables.from(launch_.shape.variables); }

  template <Want want>
  MC_INLINE void refresh() {
    if (has_density && (want == Want::value || has_gradient)) return;
    chain.template evaluate_position<want>(Apart<T>{&target});
    has_density = true;
    has_gradient = want != Want::value;
    // Only a draw that was never evaluated can have left the support.
    outcome_.diverged =
        outcome_.diverged || !math::is_finite(chain.density.total(chain.heat.inverse_temperature));
  }
  MC_INLINE void forget_density() { has_density = has_gradient = false; }

  MC_INLINE void count(int index, const Outcome<Lane>& outcome, Lane share = Lane(1)) {
    count_part(launch_, column_, index, chain, outcome, share);
    outcome_.add(outcome, 1);
    ++runs_;
  }

  // As in Steering.
  MC_INLINE bool has_destination() const { return launch_.steering.destination.values != nullptr; }
  MC_INLINE Lane destination(int coordinate) const {
    return load<Lane>(launch_.steering.destination.at(coordinate, column_));
  }
  MC_INLINE void arrive(int index, Lane log_density) {
    accumulate(log_density, launch_.state.at(launch_.shape.part_row(index, Shape::jump), column_));
    const PlacedBlock& block = part(index).block;
    for (int k = 0; k < block.size; ++k)
      chain.position[block.coordinates[k]] = destination(block.coordinates[k]);
    forget_density();
  }

  template <bool may_use_gradient>
  MC_INLINE Outcome<Lane> finish() {
    if constexpr (may_use_gradient) {
      if (launch_.keeps_gradient) refresh<Want::both>();
    }
    refresh<Want::value>();
    outcome_.acceptance /= Lane(runs_ > 0 ? runs_ : 1);
    return outcome_;
  }

 private:
  const Launch& launch_;
  const Part* parts_;
  std::int64_t column_;
  Stream<Lane> random_;
  Stream<double> choices_;
  Outcome<Lane> outcome_ = no_outcome<Lane>();
  int runs_ = 0;
};

/// The sampler of several parts. `Parts` has `needs_gradient` and a static run(sweep).
template <class Parts>
struct Composed {
  static constexpr bool needs_gradient = Parts::needs_gradient;
  const Part* parts;

  static MC_INLINE bool keeps_gradient(const Launch& launch) {
    return needs_gradient && launch.keeps_gradient;
  }

  template <class Lane, class T>
  MC_INLINE Outcome<Lane> step(const Launch& launch, const T& target, Chain<Lane>& chain,
                               const Stream<Lane>& random, std::int64_t column) const {
    Sweep<T, Lane> sweep(launch, target, parts, chain, random, column);
    Parts::run(sweep);
    return sweep.template finish<needs_gradient>();
  }
};

}  // namespace mc::detail
