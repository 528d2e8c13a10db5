// Fills in the record and the table.
#include "run/results.hpp"

#include <algorithm>
#include <cmath>

#include <manychain/diagnostics.hpp>

#include "base/digits.hpp"
#include "base/messages.hpp"
#include "base/workers.hpp"
#include "diagnostics/status.hpp"
#include "diagnostics/stored.hpp"
#include "files/csv.hpp"
#include "files/run_json.hpp"

namespace mc::detail {
namespace {

void append(std::vector<std::string>& to, const std::vector<std::string>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

Summary summarize(const Verdict& verdict, const Description& model, const Draws& draws, int threads) {
  Summary summary;
  for (std::size_t index = 0; index < model.variables.size(); ++index) {
    summary.rows.push_back(verdict.variables[index].estimate);
    summary.rows.back().variable = model.variables[index];
  }
  const auto stored = static_cast<std::int64_t>(draws.variables.size());
  Workers(std::clamp<int>(static_cast<int>(stored), 1, threads))
      .for_each(stored, [&](std::int64_t index, int /*worker*/) {
        fill_from_stored(draws[static_cast<std::size_t>(index)], summary.rows[index]);
      });
  for (const auto& [index, word] :
       {std::pair(verdict.drifting, status::drifting), std::pair(verdict.unmixed, status::chains_disagree)}) {
    if (!index) continue;
    std::string& own = summary.rows[*index].status;
    if (own == status::ok || own == status::low_ess) own = word;
  }
  return summary;
}

/// What only the stored draws can give: the kernel estimates, and the first periodic or stuck variable.
void record_stored(Run& record, const Summary& summary, const Draws& draws) {
  if (draws.variables.empty()) return;
  for (MarginalDensity& density : record.densities)
    density.kernel = kernel_density(draws[density.variable], {&density.value, 1}).front();
  for (const Estimate& estimate : summary.rows) {
    if (std::string warning = warning_from_stored(estimate); !warning.empty())
      return record.warnings.push_back(std::move(warning));
  }
}

}  // namespace

void record_warmup(Run& record, const BoundModel& bound) {
  const Warmed& warmed = bound.algorithm->warmed();
  record.model = bound.model.model;
  if (bound.engine().plan().power == 0) record.model.emplace_back("likelihood", "left out");
  record.priors = bound.model.priors;
  record.precision = bound.algorithm->sampler().precision();
  record.rounding_noise = warmed.rounding_noise;
  record.metric = warmed.metric;
  record.map = warmed.map;
  record.warnings = warmed.warnings;
  if (warmed.pilots_differ && bound.algorithm->chains() < bound.engine().pilots()) {
    add_to(record.warnings,
           "Warm-up's {0} chains stayed apart, so there may be modes that fewer cannot show. Use at "
           "least {0} --chains, or --tempering.",
           bound.engine().pilots());
  }
  append(record.notices, bound.notices);
  append(record.notices, warmed.notices);
}

void record_sampling(Run& record, Population& population, const Sampling& sampling, const Verdict& verdict) {
  const Engine& engine = population.engine();
  record.seconds.sampling = sampling.sampling_seconds();
  record.chains = population.chains();
  record.superchains = population.superchains();
  record.draws = population.moments().draws();
  record.warmup = sampling.warmup().iterations;
  record.acceptance = verdict.totals.acceptance / verdict.totals.iterations;
  record.divergences = std::llround(verdict.totals.divergences);
  record.nan_rejections = std::llround(verdict.totals.nans);

  const RatioTest& mixing = verdict.variables[worst_of(verdict.variables, &Assessment::mixing)].mixing;
  if (mixing.p_value < 1) record.mixing = excess_of(mixing, verdict.variables.size());
  record.tempering = verdict.findings.tempering;
  record.coalescence = verdict.findings.coalescence;
  record.reference = verdict.findings.reference;
  record.particles = verdict.findings.particles;
  record.log_evidence = verdict.findings.log_evidence;
  record.evidence_check = verdict.findings.evidence_check;
  append(record.notices, verdict.findings.notices);
  record.tail_probability = verdict.findings.tail_probability;
  record.evaluations = {sampling.warmup().evaluations,
                        population.effort().evaluations - sampling.warmup().evaluations,
                        sampling.warmup().evaluations_per_chain};
  append(record.warnings,
         warnings_of(verdict, engine.model().variables, static_cast<double>(record.superchains)));
  if (record.warnings.empty() && verdict.necks.sufficiency < 1) {
    add_to(
        record.notices,
        "This posterior has a neck, and the run is too short to show whether the chains missed a part of it. "
        "That takes about {} times the draws.",
        to_scale(1 / verdict.necks.sufficiency, 1 / verdict.necks.sufficiency, 2));
  }
  sampling.report(verdict, record);
  record_parts(record, population);
}

Summary summarise_run(Run& record, const Verdict& verdict, const Description& model, const Fetched& stored) {
  record.stored_chains = static_cast<std::int64_t>(stored.statistics.chains);
  record.stored_draws = static_cast<std::int64_t>(stored.statistics.draws);
  record.thin = stored.thin;
  record.streamed = stored.all.has_value();
  if (record.streamed) {
    add_to(record.notices, "The files have every draw. Quantiles, ranks and plots use {} of them.",
           record.stored_chains * record.stored_draws);
  }
  Summary summary = summarize(verdict, model, stored.draws, record.threads);
  record_stored(record, summary, stored.draws);
  if (model.review) append(record.notices, model.review(summary));
  return summary;
}

void persist(Archive& archive, Estimate& row) {
  archive("variable", row.variable)("status", row.status)("lower", row.lower)("upper", row.upper);
  for (const auto& [name, field] : summary_fields) archive(name, row.*field);
}

void share_fit(const Team& team, std::optional<Fit>& fit) {
  if (team.size() == 1) return;
  std::string record = fit ? run_json(*fit) : "";
  Summary summary = fit ? fit->summary() : Summary();
  team.broadcast([&](Archive& archive) {
    archive("run", record)("summary", summary.rows)("interval", summary.interval);
  });
  if (!fit) fit.emplace(parse_run_json(record, "rank 0's record"), std::move(summary), Draws());
}

}  // namespace mc::detail
