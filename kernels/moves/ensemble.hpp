// Moves that take their scale and direction from other points of the posterior, and need no gradient.
//
// The ensemble is of warm-up's draws, and then stays fixed, as in ter Braak and Vrugt (2008). So the chains
// are independent of one another, which their standard errors need.
#pragma once

#include <manychain/kernels/moves/proposal.hpp>

namespace mc::detail {

/// Copies the member that each chain's uniform picks.
template <class Lane>
MC_OUTLINE void fetch_member(const Ensemble& ensemble, int dimension, Lane uniform, Array<Lane> to) {
  const Spread<Lane> picks(
      math::min(math::floor(uniform * Lane(ensemble.members)), Lane(ensemble.members - 1)));
  const RealOf<Lane>* members[width_of<Lane>];
  for (int l = 0; l < width_of<Lane>; ++l)
    members[l] = ensemble.rows.as<RealOf<Lane>>() + static_cast<long>(picks.values[l]) * dimension;
  MC_NO_UNROLL
  for (int k = 0; k < dimension; ++k) {
    Spread<Lane> values;
    for (int l = 0; l < width_of<Lane>; ++l) values.values[l] = members[l][k];
    to[k] = values.lane();
  }
}

/// What the two moves share. Their `init` makes the proposal.
struct EnsembleMove {
  template <class Lane>
  using State = OneProposal<Lane>;

  template <class Lane>
  static MC_INLINE Request tick(const Tuning& /*tuning*/, Chain<Lane>& /*chain*/, State<Lane>& state) {
    if (state.is_proposed) return Request::nothing;
    state.is_proposed = true;
    return Request::evaluation;
  }

  template <class Lane>
  static MC_INLINE Outcome<Lane> finish(const Tuning& /*tuning*/, Chain<Lane>& chain, State<Lane>& state) {
    return metropolis_hastings(chain, state.density, -state.log_forward, state.uniform);
  }

 protected:
  /// Far from the posterior no one scale suits every chain.
  template <class Lane>
  static MC_INLINE Lane size_of(const Tuning& tuning, const Chain<Lane>& chain, Lane uniform) {
    const Lane size = Lane(tuning.step_size) * chain.step_scale;
    return tuning.is_climbing ? size * math::exp(Lane(3) * uniform - Lane(1.5)) : size;
  }
};

/// Goodman and Weare (2010): the distance from a member is stretched by up to exp(step size).
struct Stretch : EnsembleMove {
  static constexpr MoveTraits traits{.reference = MoveTraits::Reference::ensemble,
                                     .goal_in_one = 0.44,
                                     .goal_in_many = 0.3,
                                     .first_step = 2,
                                     .decay = 0.5,
                                     .largest_step = 4};

  template <class Lane>
  static MC_INLINE State<Lane> init(const Tuning& tuning, Chain<Lane>& chain, Stream<Lane>& random) {
    const auto uniforms = next_uniforms(random);
    const Lane size = size_of(tuning, chain, uniforms[1]);
    // The factor's root is uniform.
    const Lane most = math::exp(Lane(0.5) * size);
    const Lane root = Lane(1) / most + uniforms[2] * (most - Lane(1) / most);
    fetch_member(tuning.ensemble, chain.dimension, uniforms[3], chain.momentum);
    const Lane growth = root * root - Lane(1);
    for (int k = 0; k < chain.dimension; ++k)
      chain.proposal[k] = math::fma(growth, chain.position[k] - chain.momentum[k], chain.position[k]);
    return {size, uniforms[0], Lane(2 - 2 * chain.dimension) * math::log(root)};
  }
};

/// Ter Braak (2006): a multiple of the difference of two members. One step in ten takes the whole
/// difference, which leads from one mode to another.
struct Differential : EnsembleMove {
  static constexpr MoveTraits traits{.reference = MoveTraits::Reference::ensemble,
                                     .goal_in_one = 0.44,
                                     .goal_in_many = 0.22,
                                     .first_step = 1.68,
                                     .decay = 0.5};

  template <class Lane>
  static MC_INLINE State<Lane> init(const Tuning& tuning, Chain<Lane>& chain, Stream<Lane>& random) {
    const auto uniforms = next_uniforms(random);
    const auto picks = next_uniforms(random);
    // A fixed multiple would keep a chain on a lattice.
    const Lane size = math::select(uniforms[2] < Lane(0.1), chain.step_scale,
                                   size_of(tuning, chain, uniforms[1]) * (Lane(0.5) + uniforms[3]));
    fetch_member(tuning.ensemble, chain.dimension, picks[0], chain.momentum);
    fetch_member(tuning.ensemble, chain.dimension, picks[1], chain.spare);
    for (int k = 0; k < chain.dimension; ++k)
      chain.proposal[k] = math::fma(size, chain.momentum[k] - chain.spare[k], chain.position[k]);
    return {size, uniforms[0]};
  }
};

}  // namespace mc::detail
