// Sets what came from the prior, by a ladder or by particles, beside what the fitted leg has shown.
#pragma once

#include "algorithms/tempering/leg.hpp"

namespace mc::detail {

/// The standard error of the log evidence at which a run of no set length may stop.
inline constexpr double goal_evidence_error = 0.01;

/// A mode with this share of the mass matters.
inline constexpr double least_missed = 0.02;

/// For a run without a fitted leg. `missed` is as in Discovery.
void warn_of_missed(double missed, Warmed& warmed);

struct Comparing {
  Precision precision;
  bool prefers_bridge = false;     ///< where both estimates are sound
  bool trusts_prior_draws = true;  ///< from which the prior's mass was measured
};

/// `findings` come in with the first estimate, if there is one, and with the faults of its method. Where the
/// leg has done that method's work, those no longer fail the verdict.
void settle_with_leg(const Leg& leg, const Comparing& how, Findings& findings);

/// A sentence that gives both, or nothing if they are within their errors.
std::string disagreement(const Evidence& first, const Evidence& second);

/// Both come from the prior, so neither overrules the other.
void settle_with_particles(const Measurement& by_particles, Findings& findings);

}  // namespace mc::detail
