// A path from the prior may lose mass, at a phase transition or in a narrow basin. The bridge is right if its
// leg has mixed, and the mixture reaches all that the posterior's rung visits. So where they differ the
// bridge holds, unless a path that shows no fault has found more.
#include "algorithms/tempering/second_estimate.hpp"

#include <cmath>

#include "base/messages.hpp"

namespace mc::detail {
namespace {

constexpr double allowed_errors = 4.5;

std::string text_of(const Evidence& evidence) {
  return fmt::format("{:.3f} +- {:.2g} by {}", evidence.estimate, evidence.se, evidence.method);
}

void excuse_faults(Findings& findings) {
  if (findings.warnings.empty()) return;
  const std::string& fault = findings.warnings.front();
  add_to(
      findings.notices,
      "{}. So the results rest on the fitted reference, and a mode that it lacks is less likely to be seen.",
      fault.substr(0, fault.find(". ")));
  findings.warnings.clear();
}

}  // namespace

void warn_of_missed(double missed, Warmed& warmed) {
  if (missed < least_missed) return;
  add_to(warmed.warnings,
         "An optimiser found modes that the run has hardly reached, with about {:.0f}% of the mass. Use "
         "--reference fitted, or --algorithm nested with more --particles.",
         100 * missed);
}

std::string disagreement(const Evidence& first, const Evidence& second) {
  // A likelihood that is constant leaves only rounding.
  const double rounding = 3e-7 * (1 + std::abs(first.estimate));
  if (std::abs(first.estimate - second.estimate) <=
      allowed_errors * std::hypot(first.se, second.se, rounding))
    return "";
  return fmt::format("Two estimates of the log evidence disagree: {}, and {}.", text_of(first),
                     text_of(second));
}

void settle_with_particles(const Measurement& by_particles, Findings& findings) {
  if (!findings.log_evidence) return;
  const Evidence& second = findings.evidence_check.emplace(Evidence{by_particles, "sequential Monte Carlo"});
  const std::string fault = disagreement(*findings.log_evidence, second);
  if (fault.empty()) return;
  findings.fail(1, fault +
                       " The moves may not mix at some temperature. Try more --moves-per-swap and a longer "
                       "--warmup, or --algorithm smc with more --particles.");
}

void settle_with_leg(const Leg& leg, const Comparing& how, Findings& findings) {
  const TunedLeg& tuned = leg.tuned();
  const LegReport report = leg.report();
  findings.reference = report.reference;
  if (!report.log_mass && tuned.missed >= least_missed) {
    return findings.fail(
        0.5,
        "Only the fitted reference leads to some of the modes, and its leg has not mixed. Try "
        "more --draws, or a longer --warmup.");
  }
  if (!findings.log_evidence) {
    if (!report.weighs_modes) return;
    excuse_faults(findings);
    findings.sufficiency = 1;
    return;
  }
  if (!report.log_mass) {
    findings.notices.emplace_back(
        "The evidence has no second estimate: the fitted reference's leg has not mixed.");
    return;
  }
  const Evidence first = *findings.log_evidence;
  const Measurement prior = tuned.log_prior_mass.value_or(Measurement());
  // The density's own rounding does not average out.
  const double rounding = (how.precision == Precision::float32 ? 3e-7 : 1e-12) *
                          (std::abs(report.log_mass->estimate) + 10.0 * leg.moves().step.shape.dimension);
  const Evidence bridge{
      {report.log_mass->estimate - prior.estimate, std::hypot(report.log_mass->se, prior.se, rounding)},
      "bridge sampling"};
  const double errors = (first.estimate - bridge.estimate) / std::hypot(first.se, bridge.se);
  const bool agree = std::abs(errors) <= allowed_errors;
  const bool knows_prior = tuned.log_prior_mass && (how.trusts_prior_draws || prior.se == 0);
  if (!agree && !knows_prior) {
    add_to(
        findings.notices,
        "The evidence has no second estimate. It would be {} if the prior as written integrates to 1, which "
        "could not be measured.",
        text_of(bridge));
    return;
  }
  findings.evidence_check = bridge;
  const bool holds = report.weighs_modes && knows_prior;
  if (!agree && (!holds || (errors > 0 && findings.warnings.empty()))) {
    findings.fail(
        findings.particles ? 1 : 0.5,
        fmt::format("Two estimates of the log evidence disagree: {}, and {}. The chains may lack a mode. "
                    "Try a longer --warmup, another --algorithm, or --start in each mode that you know.",
                    text_of(first), text_of(bridge)));
    return;
  }
  if (!holds) return;

  // A first estimate that is just within the limit is more likely biased than unlucky.
  const bool is_first_sound = findings.warnings.empty() && std::abs(errors) < 3;
  if (is_first_sound && !(how.prefers_bridge && bridge.se < first.se)) return;
  if (!agree) {
    add_to(findings.notices,
           "The log evidence is {}, but the way from the prior {}. The fitted reference has no such trouble, "
           "so its estimate holds.",
           text_of(first), errors < 0 ? "has lost mass, as at a phase transition" : "has not settled");
  }
  excuse_faults(findings);
  findings.log_evidence = bridge;
  findings.evidence_check = first;
  findings.sufficiency = std::pow(goal_evidence_error / report.log_mass->se, 2);
}

}  // namespace mc::detail
