// Runs any move on a block. The move sees a smaller chain and its conditional density, and no more.
#pragma once

#include <manychain/kernels/compose/rescaling.hpp>

#include <manychain/kernels/compose/sweep.hpp>

namespace mc::detail {

/// The density as a function of some coordinates. The whole chain's proposal holds the others.
template <class T, class Lane>
struct Restricted {
  const T* target;
  Array<Lane> point, whole_gradient, workspace;
  const PlacedBlock* block;
  Rescaling<T, Lane> absent;

  template <Want want>
  MC_INLINE Density<Lane> evaluate(Array<Lane> position, Array<Lane> gradient, Array<Lane> /*unused*/,
                                   Heat<Lane> heat) const {
    const int* const coordinates = block->coordinates;
    const int size = block->size;
    for (int k = 0; k < size; ++k) point[coordinates[k]] = absent.restored(k, position[k]);
    const auto density = Apart<T>{target}.template evaluate<want>(point, whole_gradient, workspace, heat);
    for (int k = 0; want != Want::value && k < size; ++k)
      gradient[k] = absent.derivative(k, whole_gradient[coordinates[k]]);
    return density;
  }
};

/// A chain of its own for some coordinates of a sweep's.
template <class Lane>
struct Subchain : Chain<Lane> {
  template <class Absent = Rescaling<void, Lane>>
  MC_INLINE Subchain(const Chain<Lane>& whole, Array<Lane> memory, const int* coordinates, int size,
                     const Absent& absent = {})
      : Chain<Lane>({.dimension = size}, memory, memory.from(2 * size)),
        whole_(whole.position),
        coordinates_(coordinates) {
    this->heat = whole.heat;
    this->step_scale = whole.step_scale;
    this->density = whole.density;
    for (int k = 0; k < size; ++k) this->position[k] = absent.rescaled(k, whole.position[coordinates[k]]);
  }
  template <class Absent = Rescaling<void, Lane>>
  MC_INLINE void write_back(const Absent& absent = {}) const {
    for (int k = 0; k < this->dimension; ++k) whole_[coordinates_[k]] = absent.restored(k, this->position[k]);
  }

 private:
  Array<Lane> whole_;
  const int* coordinates_;
};

/// The density of `target` in the block of one part.
template <class T, class S>
MC_INLINE auto restrict_to_block(const T& target, S& sweep, const Part& part) {
  auto& chain = sweep.chain;
  copy_in(chain.dimension, chain.position, chain.proposal);
  return Restricted<T, typename S::Lane>{&target,         chain.proposal, chain.proposal_gradient,
                                         chain.workspace, &part.block,    {target, part, chain.position}};
}

/// One step on the sweep's own density. It leaves the counting to the caller.
template <class M, class S, class Lane = typename S::Lane>
MC_OUTLINE Outcome<Lane> step_block(S& sweep, int index, Stream<Lane> random) {
  const Tuning& tuning = sweep.part(index).tuning;
  const PlacedBlock& block = sweep.part(index).block;
  Chain<Lane>& whole = sweep.chain;
  constexpr bool with_gradient = M::traits.uses_gradient;
  sweep.template refresh<with_gradient ? Want::both : Want::value>();
  const auto conditional = restrict_to_block(sweep.target, sweep, sweep.part(index));
  Subchain<Lane> chain(whole, sweep.memory(), block.coordinates, block.size, conditional.absent);
  for (int k = 0; with_gradient && k < block.size; ++k)
    chain.gradient[k] = conditional.absent.derivative(k, whole.gradient[block.coordinates[k]]);

  if constexpr (HasTransitionDensity<M>) {
    if (sweep.has_destination()) {
      for (int k = 0; k < block.size; ++k) chain.proposal[k] = sweep.destination(block.coordinates[k]);
      sweep.arrive(index, M::log_transition_density(conditional, tuning, static_cast<Chain<Lane>&>(chain)));
      whole.evaluations += chain.evaluations;
      return no_outcome<Lane>();
    }
  }
  const Outcome<Lane> outcome =
      step_or_walk<M>(conditional, tuning, static_cast<Chain<Lane>&>(chain), random);
  chain.write_back(conditional.absent);
  whole.density = chain.density;
  whole.evaluations += chain.evaluations;
  sweep.has_gradient = with_gradient && block.size == whole.dimension;
  for (int k = 0; sweep.has_gradient && k < block.size; ++k) {
    whole.gradient[block.coordinates[k]] = chain.gradient[k];
    whole.momentum[block.coordinates[k]] = chain.momentum[k];
  }
  return outcome;
}

}  // namespace mc::detail
