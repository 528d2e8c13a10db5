// Shows a move its chain in the coordinates of the learned map, for one iteration. Between iterations the
// state is in the model's own, so swaps, checkpoints and reports know nothing of the map.
#pragma once

#include <manychain/kernels/moves/chain.hpp>

namespace mc::detail {

/// A view, made where it is needed: what it keeps is in `memory`.
template <class Lane, template <class> class C = Chain>
class MappedChain {
 public:
  static constexpr int scratch_vectors = 3, scratch_numbers = 3;

  MC_INLINE MappedChain(const Map& map, C<Lane>& chain, Array<Lane> memory)
      : map_(map),
        chain_(chain),
        numbers_(memory.take(scratch_numbers)),
        position_(memory.take(chain.dimension)),
        gradient_(memory.take(chain.dimension)),
        proposal_(memory) {}

  MC_INLINE void enter() const {
    copy_in(chain_.dimension, chain_.position, position_);
    copy_in(chain_.dimension, chain_.gradient, gradient_);
    numbers_[model_prior] = chain_.density.prior;
    numbers_[mapped_prior] = chain_.density.prior +=
        chain_.to_mapped(map_, chain_.position, chain_.gradient, true);
    numbers_[likelihood] = chain_.density.likelihood;
  }

  MC_INLINE void before_evaluation() const {
    copy_in(chain_.dimension, chain_.proposal, proposal_);
    chain_.from_mapped(map_, chain_.proposal, {});
  }

  /// Returns the log Jacobian if asked. The proposal gets its own bits back, so that leapfrog stays
  /// reversible.
  MC_INLINE Lane after_evaluation(bool wants_jacobian) const {
    const Lane log_jacobian =
        chain_.to_mapped(map_, chain_.proposal, chain_.proposal_gradient, wants_jacobian);
    copy_in(chain_.dimension, proposal_, chain_.proposal);
    return log_jacobian;
  }

  /// So does a chain that has stayed. A move to the very same density counts as none, in either direction.
  MC_INLINE void leave() const {
    Density<Lane>& density = chain_.density;
    const auto has_stayed =
        (density.prior == numbers_[mapped_prior] && density.likelihood == numbers_[likelihood]) ||
        !math::is_finite(density.total(chain_.heat.inverse_temperature));
    const Lane log_jacobian = chain_.from_mapped(map_, chain_.position, chain_.gradient);
    density.prior = math::select(has_stayed, numbers_[model_prior], density.prior - log_jacobian);
    MC_NO_UNROLL
    for (int k = 0; k < chain_.dimension; ++k) {
      chain_.position[k] = math::select(has_stayed, position_[k], chain_.position[k]);
      chain_.gradient[k] = math::select(has_stayed, gradient_[k], chain_.gradient[k]);
    }
  }

 private:
  enum Number { model_prior, mapped_prior, likelihood };

  const Map& map_;
  C<Lane>& chain_;
  Array<Lane> numbers_, position_, gradient_, proposal_;
};

}  // namespace mc::detail
