// Runs each measurement that was asked for, and says where one cannot be trusted.
#include "measurements/measurements.hpp"

#include <cmath>

#include "adapt/start.hpp"
#include "algorithms/particles/sequential.hpp"
#include "algorithms/tempering/path.hpp"
#include "algorithms/tempering/second_estimate.hpp"
#include "base/messages.hpp"
#include "measurements/probe.hpp"
#include "model/choice.hpp"

namespace mc::detail {
namespace {

/// Past this, a few chains carry the mean, and the error is itself too low.
constexpr double largest_error = 0.1;

/// Particles come from the prior, so they also meet a mode that no chain has found.
std::optional<ParticleEvidence> second_estimate(Engine& engine, Precision precision) {
  const Description& model = engine.model();
  const auto suits = [&](const PartPlan& part) { return can_be_tempered(part, model); };
  if (model.shape.dimension > largest_for_mixture || !std::ranges::all_of(engine.plan().parts, suits))
    return std::nullopt;
  HostRandom random(engine.seed());
  for (const int of_each : {16, 64}) {
    if (const auto found = measure_by_particles(engine, precision, random, of_each)) return found;
  }
  return std::nullopt;
}

/// Both are of the density as it is written.
void compare(const std::optional<ParticleEvidence>& found, Run& record) {
  // With no likelihood the integral itself is wanted, such as the mass of an orthant. No weight tells of
  // that.
  const bool is_integral = found && found->log_evidence.estimate == 0 && found->log_evidence.se == 0;
  if (is_integral && !found->log_prior_mass) {
    record.notices.emplace_back(
        "The model has no likelihood, so this evidence is its density's integral, and has no second "
        "estimate.");
    return;
  }
  if (!found) {
    record.notices.emplace_back("This evidence has no second estimate. With --tempering it has.");
    return;
  }
  const Measurement prior = found->log_prior_mass.value_or(Measurement());
  const Evidence& second = record.evidence_check.emplace(
      Evidence{{found->log_evidence.estimate + prior.estimate, std::hypot(found->log_evidence.se, prior.se)},
               "sequential Monte Carlo"});
  if (!is_integral && std::abs(prior.estimate) > 5 * prior.se + 0.01) {
    add_to(
        record.warnings,
        "The prior as it is written integrates to {:.3g}, and not 1, so the log evidence is off by {:.3g}. "
        "Give each prior its constant, as mc::half_normal does for a scale, or use --tempering.",
        std::exp(prior.estimate), prior.estimate);
  }
  const std::string fault = disagreement(record.log_evidence.value(), second);
  if (fault.empty()) return;
  add_to(record.warnings, "{} The chains may lack a mode, or a conditional{} its constant. Use --tempering.",
         fault, found->log_prior_mass ? "" : " or the prior");
}

void add_evidence(Probe& probe, Run& record) {
  const Measurement evidence = log_evidence_at(probe, central_point(probe));
  record.log_evidence = {evidence, is_all_gibbs(probe.engine().plan().parts) ? "Chib" : "Chib-Jeliazkov"};
  if (!probe.engine().model().has_normalised_prior) {
    record.notices.emplace_back(
        "This evidence takes the prior as it is written, so that must integrate to 1 over the declared "
        "constraints. With --tempering it need not.");
  }
  if (std::isfinite(evidence.estimate) && evidence.se < largest_error) return;
  add_to(record.warnings,
         "The evidence has a standard error of {:.2g}, and should have under {}: the sampler seldom "
         "lands near one point. Use smaller blocks, --move tailored, or --tempering.",
         evidence.se, largest_error);
}

void add_gibbs_checks(Probe& probe, Run& record) {
  const Measurement ratio = record.gibbs_checks.emplace(check_gibbs(probe)).zellner_min;
  // Where every ordinate is exact the error is 0, and only rounding is left.
  if (std::abs(ratio.estimate) < 5 * ratio.se + 0.01) return;
  add_to(record.warnings,
         "Zellner and Min's check fails: the sampler's densities at two points are off the model's "
         "by a log ratio of {:.3g}, with a standard error of {:.2g}. Try a longer --warmup, and "
         "check the conditionals' constants.",
         ratio.estimate, ratio.se);
}

}  // namespace

void check_ordinates(const Options& options, const Engine& engine) {
  const SamplerPlan& plan = engine.plan();
  for (const DensityPoint& point : options.densities) scalar_for(engine.model(), point);
  const bool is_tempered = needs_ladder(options, plan);
  if (is_tempered && (options.gibbs_checks || !options.densities.empty())) {
    refuse(
        "--density-at and --gibbs-checks need a run without tempering. Leave out --tempering, "
        "--algorithm and --evidence.");
  }
  if (options.gibbs_checks && (!plan.without_ordinates.empty() || !is_all_gibbs(plan.parts))) {
    refuse(
        "--gibbs-checks needs a plain scan of Gibbs steps, each with the density of its conditional. Use "
        "--move gibbs, or give mc::gibbs its third argument.");
  }
}

void require_proper_prior(const Options& options, Algorithm& algorithm) {
  Engine& engine = algorithm.engine();
  if (!uses_ordinates(options, engine.plan()) && !options.prior_only) return;
  const Vector base = Pilots::rows_of(algorithm.warmed().pilots.value(), engine.shape().dimension).row(0);
  if (FarField(engine, base, false).improper_axis(0)) {
    refuse(
        "{}: the prior is improper, or too diffuse to draw from. Give every "
        "parameter a proper prior.",
        options.prior_only ? "--prior-only has nothing to sample" : "the evidence is not defined here");
  }
}

void measure_ordinates(Algorithm& algorithm, double memory, const Options& options, Run& record) {
  const bool wants_evidence = uses_ordinates(options, algorithm.engine().plan());
  if (!wants_evidence && options.densities.empty() && !options.gibbs_checks) return;
  Probe probe(algorithm, memory);
  if (wants_evidence) add_evidence(probe, record);
  for (const DensityPoint& point : options.densities)
    record.densities.push_back(marginal_density(probe, point));
  if (options.gibbs_checks) add_gibbs_checks(probe, record);
  if (wants_evidence) compare(second_estimate(algorithm.engine(), algorithm.sampler().precision()), record);
}

}  // namespace mc::detail
