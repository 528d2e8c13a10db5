// A target whose answers are exact, and moves that can be made to misbehave on it.
#pragma once

#include <span>
#include <string>
#include <vector>

#include <manychain/data.hpp>
#include <manychain/detail/program.hpp>
#include <manychain/kernels/compose/whole.hpp>
#include <manychain/kernels/moves/chain.hpp>
#include <manychain/kernels/moves/hamiltonian.hpp>
#include <manychain/kernels/moves/no_u_turn.hpp>
#include <manychain/kernels/moves/traits.hpp>
#include <manychain/kernels/random/stream.hpp>

namespace mc::test {

/// x[k] = center + sd * z[k]. Either z is an AR(1) chain of standard normals, or each z[k] is the log
/// of a standard exponential, which is skewed.
struct KnownTarget {
  int dimension = 3;
  double center = 0, sd = 1;
  float correlation = 0.8F;
  bool is_skewed = false;
  /// The move takes every proposal.
  bool skips_decision = false;
  /// It takes away the log Jacobian of the invariance test's map, as a move that left that out would.
  bool cancels_jacobian = false;
  /// This chain's density and gradient are NaN in every tenth iteration.
  int poisoned_chain = -1;

  template <detail::Want, class Lane>
  MC_CPU_OUTLINE detail::Density<Lane> evaluate(detail::Array<Lane> position, detail::Array<Lane> gradient,
                                                detail::Array<Lane> /*workspace*/,
                                                detail::Heat<Lane> heat) const {
    Lane total(0);
    Lane previous(0);
    for (int k = 0; k < dimension; ++k) {
      const Lane z = (position[k] - Lane(center)) / Lane(sd);
      const Lane shock = z - Lane(correlation) * previous;
      const Lane pull = k == 0 ? shock : shock / Lane(1 - correlation * correlation);
      total += is_skewed ? z - detail::math::exp(z) : Lane(-0.5) * shock * pull;
      gradient[k] = (is_skewed ? Lane(1) - detail::math::exp(z) : -pull) / Lane(sd);
      if (k > 0 && !is_skewed) gradient[k - 1] += Lane(correlation) * pull / Lane(sd);
      previous = z;
    }
    if (cancels_jacobian) total += Lane(0.5) * detail::math::log(Lane(0.5) + detail::math::exp(position[0]));
    for (int k = 0; k < dimension; ++k) gradient[k] *= heat.inverse_temperature;
    return {Lane(0), total};
  }

  template <class Lane>
  MC_INLINE void report(detail::Array<Lane> position, detail::Array<Lane> variables,
                        detail::Array<Lane> /*workspace*/) const {
    for (int k = 0; k < dimension; ++k) variables[k] = position[k];
  }
};

template <class Lane>
struct PoisonedTarget : KnownTarget {
  Lane poison;

  template <detail::Want want, class Other>
  MC_INLINE detail::Density<Other> evaluate(detail::Array<Other> position, detail::Array<Other> gradient,
                                            detail::Array<Other> workspace, detail::Heat<Other> heat) const {
    auto density = KnownTarget::evaluate<detail::Want::both>(position, gradient, workspace, heat);
    gradient[0] += poison;
    density.likelihood += poison;
    return density;
  }
};

/// Where Tuning::reference has a negative bound, for which it has no use, it finds no coarser step on the way
/// back.
template <class RealMove>
struct OneWay : RealMove {
  template <class Lane, class State>
  static MC_INLINE detail::Request tick(const detail::Tuning& tuning, detail::Chain<Lane>& chain,
                                        State& state) {
    const auto cheats = detail::Leapfrog<Lane>(tuning, chain, state.attempt).search().goes_back() &&
                        tuning.reference.log_bound < 0;
    state.density.prior =
        detail::math::select(cheats, Lane(-300) * state.attempt.pieces, state.density.prior);
    return RealMove::tick(tuning, chain, state);
  }
};

template <class RealMove>
struct Tampered : detail::Whole<RealMove> {
  using detail::Whole<RealMove>::Whole;
  static constexpr bool runs_ahead = false;

  template <class Lane>
  MC_INLINE detail::Outcome<Lane> step(const detail::Launch& launch, const KnownTarget& target,
                                       detail::Chain<Lane>& chain, detail::Stream<Lane>& random,
                                       std::int64_t column) const {
    detail::Spread<Lane> poison(Lane(0));
    for (int l = 0; l < detail::width_of<Lane>; ++l) {
      if (random.chain() + l == target.poisoned_chain && random.iteration() % 10 == 0) {
        poison.values[l] = detail::math::not_a_number;
      }
    }
    const auto outcome = detail::Whole<RealMove>::step(launch, PoisonedTarget<Lane>{target, poison.lane()},
                                                       chain, random, column);
    if (target.skips_decision) {
      const auto proposed = chain.template evaluate_proposal<detail::Want::both>(target);
      chain.decide(proposed, Lane(0), Lane(0), RealMove::traits.uses_gradient);
    }
    return outcome;
  }
};

std::vector<detail::Kernels> known_cpu_kernels(Move move, std::span<const Precision> precisions);
std::vector<detail::Kernels> known_cuda_kernels(Move move, std::span<const Precision> precisions);

inline detail::Description description_of(const KnownTarget& target) {
  detail::Description description;
  description.set_target(target, {target.dimension, target.dimension, 0});
  for (int k = 1; k <= target.dimension; ++k) description.variables.push_back("x" + std::to_string(k));
  return description;
}

inline detail::Program program_of(const KnownTarget& target) {
  detail::Program program;
  program.describe = [target](detail::Storage& /*storage*/) { return description_of(target); };
  program.kernels = []([[maybe_unused]] Backend backend, Move move, std::span<const Precision> precisions) {
#if MANYCHAIN_HAS_CUDA
    if (backend == Backend::cuda) return known_cuda_kernels(move, precisions);
#endif
    return known_cpu_kernels(move, precisions);
  };
  return program;
}

}  // namespace mc::test
