// The verdict's tests and its words.
#include "run/verdict.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/messages.hpp"

namespace mc::detail {
namespace {

/// The chance that one kind of test fails a converged run, over all variables and their squares.
constexpr double false_alarm_rate = 0.001;

std::optional<std::size_t> worst_failure(const std::vector<Assessment>& variables,
                                         RatioTest Assessment::*test) {
  const auto worst = std::ranges::max_element(
      variables, [&](const auto& a, const auto& b) { return (b.*test).is_worse_than(a.*test); });
  const double tests = 2 * static_cast<double>(variables.size());
  if (((*worst).*test).p_value * tests > false_alarm_rate) return std::nullopt;
  return worst - variables.begin();
}

/// In a funnel, a small enough step ends the divergences long before the chains reach the neck. Deep ones,
/// which were then biased, had an ESS under 0.08 a draw. A mild one has 0.12, and fails 1 run in 200.
std::optional<std::size_t> funnel_suspect(const Verdict& verdict) {
  if (verdict.diverges() || !verdict.was_retried || verdict.findings.tempering) return std::nullopt;
  const double least = std::max(0.1 * verdict.totals.iterations, 2 * verdict.chains);
  double best_score = std::numeric_limits<double>::infinity();
  std::optional<std::size_t> suspect;
  for (std::size_t index = 0; index < verdict.variables.size(); ++index) {
    const Assessment& variable = verdict.variables[index];
    if (variable.is_constant || !(variable.ess_by_chains < least)) continue;
    // The scale is the one to name. What it scales may be as slow, but has heavy tails.
    const Estimate& estimate = variable.estimate;
    const double kurtosis = 1 + estimate.ess_sd * std::pow(2 * estimate.mcse_sd / estimate.sd, 2);
    const double score = variable.ess_by_chains * std::fmax(kurtosis, 3);
    if (!suspect || score < best_score) {
      best_score = score;
      suspect = index;
    }
  }
  return suspect;
}

}  // namespace

Verdict judge(Population& population) {
  Verdict verdict{population.moments().assess(), population.totals(), population.findings()};
  verdict.chains = static_cast<double>(population.chains());
  verdict.unmixed = worst_failure(verdict.variables, &Assessment::mixing);
  verdict.drifting = worst_failure(verdict.variables, &Assessment::drift);
  verdict.smallest_ess = std::numeric_limits<double>::infinity();
  // An improper posterior spreads until overflow walls it in, and may then mix well.
  const double widest = population.algorithm().sampler().precision() == Precision::float32
                            ? 1e-3 * std::numeric_limits<float>::max()
                            : std::numeric_limits<double>::max();
  for (std::size_t index = 0; index < verdict.variables.size(); ++index) {
    const Estimate& estimate = verdict.variables[index].estimate;
    if (verdict.variables[index].is_constant) continue;
    if (!std::isfinite(estimate.mean) || estimate.sd > widest) {
      verdict.not_finite = verdict.not_finite.value_or(index);
      continue;
    }
    const double ess = std::isnan(estimate.ess_mean) ? 0 : std::min(estimate.ess_mean, estimate.ess_sd);
    if (ess < verdict.smallest_ess) {
      verdict.smallest_ess = ess;
      verdict.slowest = index;
    }
  }
  // Chains that all stood at one point have measured nothing.
  if (std::isinf(verdict.smallest_ess) && !verdict.not_finite) verdict.smallest_ess = 0;
  return verdict;
}

std::vector<std::string> warnings_of(const Verdict& verdict, const std::vector<std::string>& names,
                                     double superchains) {
  std::vector<std::string> warnings = verdict.findings.warnings;
  const Totals& totals = verdict.totals;
  if (verdict.not_finite) {
    add_to(warnings,
           "{} is infinite or NaN in some draws, or reaches the largest number of its precision. "
           "Check how it is computed; if it is a parameter, give it a proper prior.",
           names[*verdict.not_finite]);
  }
  if (verdict.is_frozen()) {
    warnings.emplace_back(
        "The chains do not move: almost every proposal is rejected. Try a longer --warmup or --precision "
        "double, and check that the density is smooth and proper.");
  }
  if (verdict.diverges()) {
    add_to(warnings,
           "{:.0f} of {:.0f} iterations diverged ({:.3g}%), so part of the posterior was not "
           "explored. Reparameterise (non-centre a hierarchy), declare each parameter's "
           "constraints, or use a more informative prior.",
           totals.divergences, totals.iterations, 100 * totals.divergences / totals.iterations);
  }
  if (const auto suspect = funnel_suspect(verdict)) {
    add_to(warnings,
           "The step size had to be cut to stop divergences, and {} then mixes so slowly that a "
           "narrow part of the posterior may be unexplored. Reparameterise (non-centre a "
           "hierarchy), or use a more informative prior.",
           names[*suspect]);
  }
  if (verdict.unmixed) {
    const Estimate& estimate = verdict.variables[*verdict.unmixed].estimate;
    const bool apart = std::min(estimate.ess_mean, estimate.ess_sd) < 3 * superchains &&
                       totals.iterations > 20 * superchains;
    const char* advice =
        verdict.findings.tempering ? "Try a longer --warmup, more --draws, or more --moves-per-swap."
        : apart ? "They stay apart, so the posterior may have several modes: try --tempering, or order the "
                  "parameters. Under a flat prior it may be improper."
                : "Try a longer --warmup and more --draws, or --tempering if there may be several modes.";
    add_to(warnings, "Chains from different starts disagree about {} (nested R-hat {:.4f}). {}",
           names[*verdict.unmixed], estimate.rhat_nested, advice);
  }
  if (verdict.drifting) {
    add_to(warnings,
           "{} drifts: the two halves of the run differ. Try a longer --warmup. If it goes on drifting the "
           "posterior may be improper, as with separable data under a flat prior: use a proper one.",
           names[*verdict.drifting]);
  }
  if (verdict.smallest_ess < least_ess) {
    add_to(
        warnings,
        "The effective sample size of {} is {:.0f}, and should be {} or more. Try more --draws or --chains.",
        names[verdict.slowest], verdict.smallest_ess, least_ess);
  }
  return warnings;
}

}  // namespace mc::detail
