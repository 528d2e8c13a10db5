// Metropolis-Hastings with a proposal that the model supplies, on discrete or continuous states.
// The proposal is scalar code: the CPU runs it for one chain of a vector after another.
#pragma once

#include <manychain/kernels/chain.hpp>
#include <manychain/kernels/model/parameters.hpp>
#include <manychain/kernels/variates/random.hpp>

namespace mc::detail {

/// One chain's parameters, to read and to change. Such a model has no transforms, so its slots are
/// its coordinates.
template <class Element>
struct State {
  Element* first;
  int stride;

  MC_INLINE Element& operator()(Real parameter) const {
    return first[static_cast<long>(parameter.slot - constant_slot - 1) * stride];
  }
  MC_INLINE Element& operator()(const mc::Vector& parameter, int index) const {
    return (*this)(parameter[index]);
  }
};

template <class Model>
concept HasProposal = requires(const Model model, State<double> state, Random random) {
  model.propose(state, random);
};

struct ModelProposal {
  static constexpr bool uses_gradient = false;

  template <class Lane, Target T>
  static MC_INLINE Outcome<Lane> step(const T& target, const Tuning& /*tuning*/, Chain<Lane>& chain,
                                      Stream<Lane>& random) {
    Lane uniforms[4];
    random.uniforms(uniforms);
    Spread<Lane> corrections;
    for (int k = 0; k < chain.dimension; ++k) chain.proposal[k] = chain.position[k];
    for (int l = 0; l < width_of<Lane>; ++l) {
      State<RealOf<Lane>> state{reinterpret_cast<RealOf<Lane>*>(chain.proposal.first) + l,
                                array_stride * width_of<Lane>};
      Random numbers(random.of_one(l));
      corrections.values[l] = static_cast<RealOf<Lane>>(target.model.propose(state, numbers));
    }
    const auto proposed = chain.template evaluate_proposal<Want::value>(target);
    const Lane log_ratio = chain.gain_of(proposed) + corrections.lane();
    return {chain.decide(proposed, log_ratio, uniforms[0], uses_gradient), log_ratio == Lane(math::infinity),
            math::is_nan(log_ratio)};
  }
};

}  // namespace mc::detail
