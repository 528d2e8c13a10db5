// The verdict's tests and its words.
#include "run/verdict.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/messages.hpp"
#include "files/figures.hpp"

namespace mc::detail {
namespace {

/// In root mean squares. One chain of a superchain of 8 gets there at 14 sds.
constexpr double farthest_superchain = 5;

constexpr const char* neck_advice =
    "The posterior has a narrow part that the chains are slow to enter and leave. Reparameterise "
    "(non-centre a hierarchy), use a more informative prior, or allow more --draws.";

double level_among(std::size_t variables) { return false_alarm_rate / (2 * static_cast<double>(variables)); }

const char* mixing_advice(const Verdict& verdict, bool stay_apart) {
  if (verdict.findings.tempering) return "Try a longer --warmup, more --draws, or more --moves-per-swap.";
  if (verdict.findings.particles) return "Try more --particles, or --tempering in place of --algorithm.";
  if (verdict.has_necks && !stay_apart) return neck_advice;
  if (verdict.expects_one_mode)
    return "Try a longer --warmup and more --draws. Under a flat prior the posterior may be improper.";
  return stay_apart
             ? "They stay apart, so the posterior may have several modes: try --tempering, or order the "
               "parameters. Under a flat prior it may be improper."
             : "Try a longer --warmup and more --draws, or --tempering if there may be several modes.";
}

}  // namespace

std::size_t worst_of(std::span<const Assessment> variables, RatioTest Assessment::*test) {
  return std::ranges::max_element(
             variables, [&](const auto& a, const auto& b) { return (b.*test).is_worse_than(a.*test); }) -
         variables.begin();
}

std::optional<std::size_t> worst_failure(std::span<const Assessment> variables, RatioTest Assessment::*test) {
  const std::size_t worst = worst_of(variables, test);
  return (variables[worst].*test).p_value > level_among(variables.size()) ? std::nullopt
                                                                          : std::optional(worst);
}

Run::Excess excess_of(const RatioTest& test, std::size_t variables) {
  return {test.ratio, test.limit_at(level_among(variables))};
}

std::string excess_text(const RatioTest& test, std::size_t variables) {
  return excess_text(excess_of(test, variables));
}

Verdict judge(Population& population) {
  Verdict verdict{population.moments().assess(), population.totals(), population.findings()};
  verdict.chains = static_cast<double>(population.chains());
  verdict.unmixed = worst_failure(verdict.variables, &Assessment::mixing);
  verdict.drifting = worst_failure(verdict.variables, &Assessment::drift);

  const Algorithm& algorithm = population.algorithm();
  verdict.expects_one_mode = algorithm.engine().model().expects_one_mode;
  // A chain of any other sampler may rightly stay in a rare state for long.
  if (algorithm.engine().plan().has_trajectory() && !algorithm.traits().is_tempered) {
    const auto farthest = std::ranges::max_element(verdict.variables, {}, &Assessment::stray_distance);
    if (farthest->stray_distance > farthest_superchain && population.moments().draws() >= 20)
      verdict.stray = farthest - verdict.variables.begin();
    verdict.has_necks = algorithm.warmed().watched.has_necks;
  }
  verdict.necks = find_necks(population, verdict.has_necks);
  verdict.smallest_ess = std::numeric_limits<double>::infinity();
  // An improper posterior spreads until overflow walls it in, and may then mix well.
  verdict.is_single = population.algorithm().sampler().precision() == Precision::float32;
  const double widest =
      verdict.is_single ? 1e-3 * std::numeric_limits<float>::max() : std::numeric_limits<double>::max();
  for (std::size_t index = 0; index < verdict.variables.size(); ++index) {
    const Estimate& estimate = verdict.variables[index].estimate;
    if (verdict.variables[index].is_constant) continue;
    if (!std::isfinite(estimate.mean) || estimate.sd > widest) {
      if (index + algorithm.engine().model().unbounded_variables < verdict.variables.size())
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
  const MoveTotals& totals = verdict.totals;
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
           "constraints, or use a more informative prior.{}",
           totals.divergences, totals.iterations, 100 * totals.divergences / totals.iterations,
           verdict.has_necks && verdict.is_single
               ? " Far down a neck the cause may be rounding: try --precision double."
               : "");
  }
  if (verdict.stray && !verdict.unmixed) {
    add_to(warnings,
           "A few chains stay far from all the rest in {}: {:.3g} times as far out as is usual, where {:g} "
           "is allowed. {}",
           names[*verdict.stray], verdict.variables[*verdict.stray].stray_distance, farthest_superchain,
           mixing_advice(verdict, true));
  }
  if (!verdict.necks.finding.empty() && !verdict.unmixed && !verdict.stray)
    add_to(warnings, "{}. {}", verdict.necks.finding, neck_advice);
  if (verdict.unmixed) {
    const Estimate& estimate = verdict.variables[*verdict.unmixed].estimate;
    const bool apart = std::min(estimate.ess_mean, estimate.ess_sd) < 3 * superchains &&
                       totals.iterations > 20 * superchains;
    add_to(warnings,
           "Chains from different starts disagree about {} (nested R-hat {:.4f}): its mean or its spread "
           "varies between them {}. {}",
           names[*verdict.unmixed], estimate.rhat_nested,
           excess_text(verdict.variables[*verdict.unmixed].mixing, names.size()),
           mixing_advice(verdict, apart));
  }
  if (verdict.drifting) {
    add_to(
        warnings,
        "{} drifts: the two halves of the run differ {}. Try a longer --warmup. If it goes on drifting the "
        "posterior may be improper, as with separable data under a flat prior: use a proper one.",
        names[*verdict.drifting], excess_text(verdict.variables[*verdict.drifting].drift, names.size()));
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
