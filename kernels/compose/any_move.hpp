// Whichever move of the list Tuning::move names, so that one kernel serves them all.
#pragma once

#include <manychain/kernels/compose/whole.hpp>
#include <manychain/kernels/moves/list.hpp>

namespace mc::detail {

struct AnyMove {
  static constexpr MoveTraits traits{.uses_gradient = true};

  template <class Lane, class T>
  static MC_INLINE Outcome<Lane> step(const T& target, const Tuning& tuning, Chain<Lane>& chain,
                                      Stream<Lane>& random) {
    switch (tuning.move) {
#define MC_MOVE(name, Type) \
  case Move::name:          \
    return step_or_walk<Type>(target, tuning, chain, random);
#include <manychain/kernels/moves/list.hpp>
      default: return step_apart<RandomWalk>(target, tuning, chain, random);
    }
  }

  template <class Lane, class T>
  static MC_INLINE Lane log_transition_density(const T& target, const Tuning& tuning, Chain<Lane>& chain) {
    switch (tuning.move) {
#define MC_MOVE(name, Type) \
  case Move::name:          \
    return transition_of<Type>(target, tuning, chain);
#include <manychain/kernels/moves/list.hpp>
      default: return Lane(math::not_a_number);
    }
  }

 private:
  template <class M, class Lane, class T>
  static MC_INLINE Lane transition_of([[maybe_unused]] const T& target, [[maybe_unused]] const Tuning& tuning,
                                      [[maybe_unused]] Chain<Lane>& chain) {
    if constexpr (HasTransitionDensity<M>) {
      return M::log_transition_density(target, tuning, chain);
    } else {
      return Lane(math::not_a_number);
    }
  }
};

}  // namespace mc::detail
