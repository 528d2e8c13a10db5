// Independence moves: a normal or Student proposal at the pilots' moments, or tailored to the mode.
#pragma once

#include <manychain/kernels/moves/tailoring.hpp>

namespace mc::detail {

/// The proposal of one step. The chain's first scratch vector is left to the move.
template <bool is_tailored, class Lane>
class Envelope {
 public:
  template <class T>
  MC_INLINE Envelope([[maybe_unused]] const T& target, const Tuning& tuning, Chain<Lane>& chain)
      : tuning_(tuning),
        chain_(chain),
        size_(Lane(tuning.step_size) * chain.step_scale),
        tailoring_(chain.dimension, chain.scratch().from(chain.dimension)) {
    if constexpr (is_tailored) {
      if (tuning.reference.is_per_chain) tailoring_.fit(target, tuning, chain);
    }
  }

  // Log densities are relative to that at the peak.

  MC_INLINE Lane propose(Stream<Lane>& random) const {
    draw_steps(tuning_, chain_.dimension, random, chain_.momentum);
    const Lane log_density = log_step_density(tuning_, chain_.dimension, chain_.momentum, Lane(1));
    propose_steps(size_);
    return log_density;
  }
  MC_INLINE void propose_peak() const {
    for (int k = 0; k < chain_.dimension; ++k) chain_.momentum[k] = Lane(0);
    propose_steps(Lane(0));
  }
  MC_INLINE Lane log_density_at(Array<Lane> point) const {
    const int count = chain_.dimension;
    whiten(tuning_, count, center_in(tuning_, count, chain_.spare), point, chain_.momentum);
    if (retailors()) tailoring_.standardise(chain_.momentum);
    return log_step_density(tuning_, count, chain_.momentum, size_);
  }
  /// What tailoring adds to ProposalReference::log_peak.
  MC_INLINE Lane log_peak() const { return retailors() ? tailoring_.log_determinant() : Lane(0); }

 private:
  MC_INLINE bool retailors() const { return is_tailored && tuning_.reference.is_per_chain; }
  MC_INLINE void propose_steps(Lane size) const {
    const int count = chain_.dimension;
    for (int k = 0; k < count; ++k) chain_.momentum[k] *= size;
    if (retailors()) tailoring_.place(chain_.momentum);
    shift(tuning_, count, center_in(tuning_, count, chain_.proposal), Lane(1), chain_.momentum,
          chain_.proposal);
  }

  const Tuning& tuning_;
  Chain<Lane>& chain_;
  Lane size_;
  Tailoring<Lane> tailoring_;
};

template <bool is_tailored>
struct FromEnvelope {
  /// Fitted moments carry an error that a mode does not, so their proposal has the heavier tails.
  static constexpr MoveTraits traits{
      .reference = is_tailored ? MoveTraits::Reference::mode : MoveTraits::Reference::moments,
      .is_independent = true,
      .goal = MoveTraits::Goal::nothing,
      .degrees_of_freedom = is_tailored ? 15 : 8,
      .settings = MoveTraits::steps,
      .scratch_vectors = 1};

  template <class Lane, class T>
  static MC_INLINE Outcome<Lane> step(const T& target, const Tuning& tuning, Chain<Lane>& chain,
                                      Stream<Lane>& random) {
    const Envelope<is_tailored, Lane> envelope(target, tuning, chain);
    const Lane backward = envelope.log_density_at(chain.position);
    const Lane forward = envelope.propose(random);
    return metropolis_hastings(chain, chain.template evaluate_proposal<Want::value>(target),
                               backward - forward, random);
  }

  template <class Lane, class T>
  static MC_INLINE Lane log_transition_density(const T& target, const Tuning& tuning, Chain<Lane>& chain) {
    copy_in(chain.dimension, chain.proposal, chain.scratch());
    const Envelope<is_tailored, Lane> envelope(target, tuning, chain);
    const Lane backward = envelope.log_density_at(chain.position);
    const Lane forward = envelope.log_density_at(copy_in(chain.dimension, chain.scratch(), chain.proposal));
    return log_accepted_density(tuning, chain, chain.template evaluate_proposal<Want::value>(target),
                                forward + envelope.log_peak(), backward - forward);
  }
};

using Independence = FromEnvelope<false>;
using Tailored = FromEnvelope<true>;

}  // namespace mc::detail
