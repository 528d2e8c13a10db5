// A user's own code for a block: a draw from its full conditional, or a proposal. It is scalar code on
// the parameters as declared, and the CPU runs it for one chain of a vector after another.
#pragma once

#include <manychain/kernels/compose/exact.hpp>
#include <manychain/kernels/model/inverse.hpp>
#include <manychain/kernels/model/state.hpp>
#include <manychain/kernels/model/transforms.hpp>
#include <manychain/kernels/random/random.hpp>

namespace mc::detail {

template <class Draw>
concept TakesInverseTemperature = std::is_invocable_v < const Draw&,
        State<double>
&, Random&, double > ;

template <class Draw, class Element>
MC_INLINE auto call_tempered(const Draw& draw, State<Element> state, Random random,
                             [[maybe_unused]] double inverse_temperature) {
  if constexpr (TakesInverseTemperature<Draw>) {
    return draw(state, random, inverse_temperature);
  } else {
    return draw(state, random);
  }
}

/// Fills in the slots of some declarations, and returns their log Jacobian.
template <class Lane>
MC_INLINE Lane constrain(const Declaration* declarations, int count, Array<Lane> position,
                         Array<Lane> slots) {
  return transform_all(Tape<Lane, Pass::value>({}, {}, 0), declarations, count, position, slots).log_jacobian;
}

/// The slots are the start of a model's workspace.
template <class S, class Lane = typename S::Lane>
MC_INLINE Lane constrain_all(const S& sweep, Array<Lane> position) {
  const auto& layout = sweep.target.layout;
  return constrain(layout.declarations.get(), layout.declaration_count, position, sweep.chain.workspace);
}

/// Calls code(state, chain) for each chain that does not rest, and returns its results.
template <class Lane, class Code>
MC_NOINLINE Lane for_each_state(const Chain<Lane>& chain, const Code& code) {
  const Spread<Lane> scales(chain.step_scale);
  Spread<Lane> results(Lane(0));
  MC_NO_UNROLL
  for (int l = 0; l < width_of<Lane>; ++l) {
    if (!(scales.values[l] > 0)) continue;
    results.values[l] =
        static_cast<RealOf<Lane>>(code(state_of(chain.workspace.from(constant_slot + 1), l), l));
  }
  return results.lane();
}

/// Makes the chain's proposal of the block's slots.
template <class Lane>
MC_INLINE void propose_slots(Chain<Lane>& chain, const PlacedBlock& block) {
  copy_in(chain.dimension, chain.position, chain.proposal);
  for (int k = 0; k < block.declaration_count; ++k)
    untransform(block.declarations[k], chain.workspace, chain.proposal);
}

/// Takes the coordinates that the proposal's model lacks from another vector.
template <class S, class Lane>
MC_INLINE void restore_absent([[maybe_unused]] const S& sweep, [[maybe_unused]] Array<Lane> from) {
  if constexpr (has_presences<typename S::Target>) {
    const Array<Lane> proposal = sweep.chain.proposal;
    for (int k = 0; k < sweep.chain.dimension; ++k)
      proposal[k] = math::select(sweep.target.layout.presences.get()[k].at(proposal), proposal[k], from[k]);
  }
}

template <class S, class Draw, class Lane = typename S::Lane>
MC_INLINE Outcome<Lane> draw_block(S& sweep, int index, const Draw& draw, Stream<Lane> random) {
  constrain_all(sweep, sweep.chain.position);
  const Spread<Lane> inverse_temperatures(sweep.chain.heat.inverse_temperature);
  for_each_state(sweep.chain, [&](auto state, int l) {
    call_tempered(draw, state, Random(random.of_one(l)), inverse_temperatures.values[l]);
    return 0.0;
  });
  propose_slots(sweep.chain, sweep.part(index).block);
  restore_absent(sweep, sweep.chain.position);
  return take_proposal(sweep);
}

/// The conditional's log density at the destination, in coordinates.
template <class S, class LogDensity, class Lane = typename S::Lane>
MC_INLINE void arrive_by_conditional(S& sweep, int index, const LogDensity& log_density) {
  const PlacedBlock& block = sweep.part(index).block;
  Chain<Lane>& chain = sweep.chain;
  copy_in(chain.dimension, chain.position, chain.proposal);
  for (int k = 0; k < block.size; ++k)
    chain.proposal[block.coordinates[k]] = sweep.destination(block.coordinates[k]);
  constrain_all(sweep, chain.proposal);
  const Lane log_jacobian =
      constrain(block.declarations, block.declaration_count, chain.proposal, chain.workspace);
  sweep.arrive(index, log_jacobian + for_each_state(chain, [&](auto state, int /*chain*/) {
                        return log_density(state);
                      }));
}

/// Decides on a proposal that was made on the declared values. log_jacobian(point) is what the density
/// has beside theirs, and `correction` includes that of the position.
template <class S, class LogJacobian, class Lane>
MC_INLINE Outcome<Lane> decide_on_code(S& sweep, Lane correction, const LogJacobian& log_jacobian,
                                       Stream<Lane>& random) {
  Chain<Lane>& chain = sweep.chain;
  // A proposal outside the constraints is an ordinary rejection, and the model never sees it.
  auto is_inside = !never<Lane>();
  for (int k = 0; k < chain.dimension; ++k) is_inside = is_inside && math::is_finite(chain.proposal[k]);
  for (int k = 0; k < chain.dimension; ++k)
    chain.proposal[k] = math::select(is_inside, chain.proposal[k], chain.position[k]);
  correction = math::select(is_inside, correction - log_jacobian(chain.proposal), Lane(-math::infinity));
  const auto proposed =
      chain.template evaluate_proposal<Want::value>(Apart<typename S::Target>{&sweep.target});
  sweep.has_gradient = false;
  return metropolis_hastings(chain, proposed, correction, random);
}

template <class S, class Propose, class Lane = typename S::Lane>
MC_INLINE Outcome<Lane> propose_block(S& sweep, int index, const Propose& propose, Stream<Lane> random) {
  Chain<Lane>& chain = sweep.chain;
  sweep.template refresh<Want::value>();
  const auto log_jacobian = [&](Array<Lane> point) { return constrain_all(sweep, point); };
  Lane correction = log_jacobian(chain.position);
  const Spread<Lane> inverse_temperatures(chain.heat.inverse_temperature);
  correction += for_each_state(chain, [&](auto state, int l) {
    return call_tempered(propose, state, Random(random.of_one(l)), inverse_temperatures.values[l]);
  });
  propose_slots(chain, sweep.part(index).block);
  return decide_on_code(sweep, correction, log_jacobian, random);
}

}  // namespace mc::detail
