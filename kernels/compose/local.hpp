// Moves many small blocks in turn, each on just the terms that it is in. A sweep over them then costs
// what one evaluation of the whole model does.
#pragma once

#include <manychain/kernels/compose/conditional.hpp>
#include <manychain/kernels/model/evaluation.hpp>

namespace mc::detail {

/// The workspace holds every parameter's value, and an evaluation renews only those of its group.
template <class Terms, class Lane>
struct LocalTarget {
  const Terms* terms;
  const Declaration* declared;
  int group, parameter_slots;
  TapeSize capacity;
  Array<Lane> slots;

  template <Want want>
  MC_INLINE Density<Lane> evaluate(Array<Lane> position, Array<Lane> gradient, Array<Lane> /*unused*/,
                                   Heat<Lane> heat) const {
    return run < want == Want::value ? Pass::value : Pass::both > (position, gradient, heat);
  }

  template <Pass pass>
  MC_OUTLINE Density<Lane> run(Array<Lane> position, [[maybe_unused]] Array<Lane> gradient,
                               Heat<Lane> heat) const {
    // The other parameters' adjoints are never read, so they are not cleared.
    Tape<Lane, pass> tape(Tape<Lane, Pass::value>(slots.from(parameter_slots), capacity, parameter_slots));
    if constexpr (pass == Pass::both) {
      for (int k = 0; k < declared->coordinates; ++k) tape.adjoints[declared->first_slot + k] = Lane(0);
      for (int k = -declared->inner_slots(); k < declared->variables; ++k)
        tape.adjoints[declared->value_slot() + k] = Lane(0);
    }
    const auto transformed =
        transform_all(tape, declared, 1, position.from(-declared->first_coordinate), slots);
    tape.used = transformed.used;
    Evaluation<Lane, pass> at(&tape, slots, {}, heat);
    (*terms)(at, group);
    tape.sweep_all();
    if constexpr (pass == Pass::both) {
      for (int k = 0; k < declared->coordinates; ++k) gradient[k] = tape.adjoints[declared->first_slot + k];
    }
    Density<Lane> density = at.totals();
    density.prior += transformed.log_jacobian;
    return density;
  }
};

template <class M, class S, class Terms, class Lane = typename S::Lane>
MC_OUTLINE void step_each(S& sweep, int index, const Terms& terms, Stream<Lane> random) {
  const PlacedBlock& block = sweep.part(index).block;
  const auto& layout = sweep.target.layout;
  const int size = block.size / block.groups;
  const long metric_size = 2 * factor_size(false, size, 0);
  Tuning tuning = sweep.part(index).tuning;
  Outcome<Lane> total = no_outcome<Lane>();
  Lane evaluations(0);
  Lane absent(0);  // the groups that a chain's model lacks, which rest
  constrain_all(sweep, sweep.chain.position);
  MC_NO_UNROLL
  for (int group = 0; group < block.groups; ++group) {
    const LocalTarget<Terms, Lane> local{&terms,          block.declarations + group,
                                         group,           layout.parameter_slots,
                                         layout.capacity, sweep.chain.workspace};
    Subchain<Lane> chain(sweep.chain, sweep.memory(), block.coordinates + group * size, size);
    auto is_present = !never<Lane>();
    if constexpr (has_presences<typename S::Target>) {
      is_present = layout.presences.get()[block.coordinates[group * size]].at(sweep.chain.position);
      chain.step_scale = math::select(is_present, chain.step_scale, Lane(0));
      absent += math::select(is_present, Lane(0), Lane(1));
    }
    chain.template evaluate_position<M::traits.uses_gradient ? Want::both : Want::value>(local);
    total.add(
        step_or_walk<M>(local, tuning, static_cast<Chain<Lane>&>(chain), random.split()).only(is_present),
        1.0F / static_cast<float>(block.groups));
    chain.write_back();
    evaluations += chain.evaluations;
    // The slots hold the last proposal, and a later group may read them.
    constrain(local.declared, 1, sweep.chain.position, sweep.chain.workspace);
    tuning.reference.center.skip(size);
    tuning.metric.entries.skip(metric_size);
    tuning.reference.inverse.entries.skip(metric_size);
  }
  sweep.chain.evaluations += evaluations / Lane(block.groups);
  sweep.forget_density();
  // The outcome is the mean over the groups that moved, and has the weight of their share.
  const Lane moved = Lane(block.groups) - absent;
  const Lane factor = Lane(block.groups) / math::max(moved, Lane(1));
  total.acceptance *= factor;
  total.jump *= factor;
  sweep.count(index, total, moved / Lane(block.groups));
}

/// A model whose density is the given terms.
template <class Terms>
struct ModelOfTerms {
  Terms terms;

  template <class At>
  MC_INLINE void density(At& at) const {
    terms(at);
  }
};

/// One step on another density of the same parameters: the model's, with a block integrated out.
template <class M, class S, class Terms, class Lane = typename S::Lane>
MC_OUTLINE Outcome<Lane> step_marginal(S& sweep, int index, const Terms& terms, Stream<Lane> random) {
  const Part& part = sweep.part(index);
  const auto marginal = sweep.target.with(ModelOfTerms<Terms>{terms});
  const auto conditional = restrict_to_block(marginal, sweep, part);
  Subchain<Lane> chain(sweep.chain, sweep.memory(), part.block.coordinates, part.block.size,
                       conditional.absent);
  chain.template evaluate_position<M::traits.uses_gradient ? Want::both : Want::value>(conditional);
  const Outcome<Lane> outcome =
      step_or_walk<M>(conditional, part.tuning, static_cast<Chain<Lane>&>(chain), random);
  chain.write_back(conditional.absent);
  sweep.chain.evaluations += chain.evaluations;
  sweep.forget_density();
  return outcome;
}

}  // namespace mc::detail
