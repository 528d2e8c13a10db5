// Metropolis-Hastings with a proposal that the model supplies, on discrete or continuous states.
// The proposal is scalar code: the CPU runs it for one chain of a vector after another.
#pragma once

#include <manychain/kernels/model/state.hpp>
#include <manychain/kernels/moves/step.hpp>
#include <manychain/kernels/moves/traits.hpp>
#include <manychain/kernels/random/random.hpp>

namespace mc::detail {

template <class Model>
concept HasProposal = requires(const Model model, State<double> state, Random random) {
  model.propose(state, random);
};

struct ModelProposal {
  static constexpr MoveTraits traits{};

  /// `apart` is a model's target, as Whole hands it on.
  template <class Lane, class T>
  static MC_INLINE Outcome<Lane> step(const T& apart, const Tuning& /*tuning*/, Chain<Lane>& chain,
                                      Stream<Lane>& random) {
    Lane uniforms[4];
    random.uniforms(uniforms);
    Spread<Lane> corrections;
    for (int k = 0; k < chain.dimension; ++k) chain.proposal[k] = chain.position[k];
    for (int l = 0; l < width_of<Lane>; ++l) {
      // Such a model has no transforms, so its slots are its coordinates.
      auto state = state_of(chain.proposal, l);
      Random numbers(random.of_one(l));
      corrections.values[l] = static_cast<RealOf<Lane>>(apart.target->model.propose(state, numbers));
    }
    const auto proposed = chain.template evaluate_proposal<Want::value>(apart);
    const Lane log_ratio = chain.gain_of(proposed) + corrections.lane();
    return {chain.decide(proposed, log_ratio, uniforms[0], false),
            chain.is_infinite(proposed) || log_ratio == Lane(math::infinity), math::is_nan(log_ratio)};
  }
};

}  // namespace mc::detail
