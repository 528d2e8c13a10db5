// A whole run: from a model and options to a Fit.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include <manychain/detail/program.hpp>
#include <manychain/diagnostics.hpp>

#include "diagnostics/status.hpp"
#include "diagnostics/stored.hpp"
#include "engine/workers.hpp"
#include "jump/returns.hpp"
#include "moves/ordinates.hpp"
#include "run/bound_model.hpp"
#include "run/parts.hpp"
#include "run/pilot_log.hpp"
#include "run/sampling.hpp"
#include "tempering/prior_draws.hpp"
#include "tempering/schemes.hpp"

namespace mc::detail {
namespace {

void append(std::vector<std::string>& to, const std::vector<std::string>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

/// Single precision needs the double kernels too, to measure its rounding noise against.
WarmupPlan plan_warmup(const Program& program, const Description& model, const Options& options,
                       const Run& record) {
  std::vector<Precision> precisions{Precision::float64};
  if (options.precision != Precision::float64) precisions.push_back(Precision::float32);
  const std::vector<Kernels> kernels = program.kernels_for(model, record.backend, record.move, precisions);
  // The last quarter of a fixed warm-up is for the fanned-out chains to settle.
  return {options.precision, kernels.back(), kernels.front(),
          options.warmup ? std::optional(*options.warmup - *options.warmup / 4) : std::nullopt};
}

Summary summarise(const Verdict& verdict, const Description& model, const Draws& draws, int threads) {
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

void record_warmup(Run& record, const Description& model, const Warmed& warmed) {
  record.model = model.model;
  record.priors = model.priors;
  record.precision = warmed.precision;
  record.rounding_noise = warmed.rounding_noise;
  record.metric = warmed.metric;
  record.warnings = warmed.warnings;
  record.notices = model.notices;
  append(record.notices, warmed.notices);
}

void record_sampling(Run& record, Population& population, const Sampling& sampling, const Verdict& verdict) {
  const Engine& engine = population.engine();
  record.seconds.sampling = sampling.sampling_seconds();
  record.chains = population.chains();
  record.superchains = population.superchains();
  record.draws = population.moments().draws();
  record.warmup = sampling.warmup().iterations;
  record.stored_chains = population.store().chains();
  record.stored_draws = population.store().stored(record.draws);
  record.thin = population.store().thin();
  record.acceptance = verdict.totals.acceptance / verdict.totals.iterations;
  record.divergences = std::llround(verdict.totals.divergences);
  record.nan_rejections = std::llround(verdict.totals.nans);
  record.step_size = engine.rungs.front().step_size;
  record.tempering = verdict.findings.tempering;
  record.log_evidence = verdict.findings.log_evidence;
  if (record.log_evidence) record.evidence_method = "stepping stones";
  record.tail_probability = verdict.findings.tail_probability;
  record.evaluations = {sampling.warmup().evaluations,
                        engine.effort().evaluations - sampling.warmup().evaluations,
                        sampling.warmup().evaluations_per_chain};
  append(record.warnings,
         warnings_of(verdict, engine.model().variables, static_cast<double>(record.superchains)));
  sampling.report(verdict, record);
  record_parts(record, population);
}

/// What only the stored draws can give: the kernel estimates, and the first periodic or stuck variable.
void record_stored(Run& record, const Summary& summary, const Draws& draws) {
  if (draws.variables.empty()) return;
  for (MarginalDensity& density : record.densities) {
    density.kernel = kernel_density(draws[density.variable], {&density.value, 1}).front();
  }
  for (const Estimate& estimate : summary.rows) {
    if (std::string warning = warning_from_stored(estimate); !warning.empty())
      return record.warnings.push_back(std::move(warning));
  }
}

}  // namespace

Fit run(const Program& program, const Options& options) {
  Stopwatch watch;
  BoundModel bound(program, options);
  Engine& engine = bound.engine;
  const Description& model = bound.model;
  Run record;
  record.seed = engine.seed();
  record.backend = bound.device->backend();
  record.device = bound.device->name();
  record.threads = options.threads.value_or(usable_cores());
  record.move = bound.move;
  record.move_settings = options.move_settings;
  record.proposal_center = options.proposal_center, record.proposal_covariance = options.proposal_covariance;
  check_ordinates(options, model);
  // What cannot fit even untempered is refused before anything is compiled.
  const Sizes untempered = choose_sizes(options, model.shape, *bound.device, 1);
  const WarmupPlan plan = plan_warmup(program, model, options, record);
  record.seconds.compile = watch.seconds();

  watch = {};
  Deadline deadline(options.max_seconds);
  bool is_tempered = needs_ladder(options, model);
  engine.after_launch = [&] {
    const auto done = static_cast<double>(engine.effort().iterations);
    const double usual = is_tempered ? 150 : 75 * static_cast<double>(round_length(engine));
    tell(options,
         {Phase::warmup, engine.effort().iterations,
          done / std::max(options.warmup ? static_cast<double>(*options.warmup) : usual, 1.1 * done)});
  };
  TunedLadder ladder{options.tempering.value_or(Tempering()), options.evidence, untempered.chains};
  PilotLog log(engine, deadline);
  const Warmed warmed = log.watch(
      plan, [&] { return is_tempered ? warm_up_ladder(engine, plan, ladder) : warm_up(engine, plan); });
  if (deadline.has_struck()) is_tempered = false;
  record_warmup(record, model, warmed);
  if (is_tempered && !options.tempering) {
    record.notices.push_back(fmt::format("Tempering is on, since the evidence comes from its ladder: {}.",
                                         why_no_ordinates(model)));
  }
  if (uses_ordinates(options, model)) require_proper_prior(engine, warmed.pilots.value());

  const Sizes sizes =
      choose_sizes(options, model.shape, *bound.device, ladder.asked.simulated ? 1 : engine.rungs.size());
  if (warmed.pilots_differ && sizes.chains < pilot_count) {
    record.warnings.push_back(
        fmt::format("Warm-up's {0} chains stayed apart, so there may be modes that fewer cannot show. Use at "
                    "least {0} --chains, or --tempering.",
                    pilot_count));
  }
  const std::unique_ptr<Scheme> scheme = !is_tempered ? std::make_unique<Scheme>(engine, sizes.chains)
                                         : ladder.asked.simulated ? simulate(engine, sizes.chains, ladder)
                                                                  : couple(engine, sizes.chains, ladder);
  const Goal goal(options);
  Population population(*scheme, warmed, sizes.keep, goal.fixed_draws());
  Sampling sampling(population, options.warmup ? std::optional(*options.warmup / 4) : std::nullopt, goal,
                    deadline);
  engine.after_launch = [&] { tell(options, sampling.progress()), deadline.check(); };
  const Verdict verdict = sampling.run();
  record_sampling(record, population, sampling, verdict);
  record.seconds.warmup = watch.seconds() - record.seconds.sampling;

  watch = {};
  tell(options, {Phase::summary, 0, 0});
  engine.after_launch = [&] { tell(options, {Phase::summary, 0, 0}); };
  measure_ordinates(engine, warmed.pilots.value(), verdict.totals.iterations / verdict.smallest_ess, options,
                    record);
  if (!is_tempered && !deadline.has_struck()) check_returns(engine, warmed.pilots.value(), record);
  Draws draws = options.keep_on_device ? Draws() : population.store().download(record.draws, model.variables);
  Summary summary = summarise(verdict, model, draws, record.threads);
  record_stored(record, summary, draws);
  Trace trace{population.statistics(), {}, log.stages(), scheme->replica_paths()};
  if (options.prior_draws && warmed.pilots) {
    // A third of the run's evaluations, or for a short run about as many as its warm-up made.
    const std::int64_t budget =
        std::max<std::int64_t>(engine.effort().evaluations / 3, deadline.has_struck() ? 0 : 30'000);
    if (!model.prior_target.empty()) bound.model.target = model.prior_target;
    trace.prior = draw_prior(engine, plan.wide, *warmed.pilots, budget);
  }
  record.seconds.summary = watch.seconds();
  DeviceDraws on_device = options.keep_on_device ? population.store().share(record.draws) : DeviceDraws();
  return {std::move(record), std::move(summary), std::move(draws), std::move(on_device), std::move(trace)};
}

}  // namespace mc::detail
