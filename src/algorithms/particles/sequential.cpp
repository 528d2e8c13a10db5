// The particles are the warm-up. Each superchain then starts from one population, and goes on by the run's
// move and a leg to a fitted reference. So the draws have the usual errors and verdict, and the evidence a
// check.
#include "algorithms/particles/sequential.hpp"

#include <cmath>

#include "adapt/precision.hpp"
#include "algorithms/particles/particles.hpp"
#include "algorithms/tempering/bridge.hpp"
#include "algorithms/tempering/ladder_tuning.hpp"
#include "algorithms/tempering/second_estimate.hpp"
#include "base/messages.hpp"
#include "model/choice.hpp"

namespace mc::detail {
namespace {

class Sequential final : public Algorithm {
 public:
  Sequential(const Job& job, SamplerPlan plan)
      : Algorithm(job, std::move(plan)),
        kind_(job.options.algorithm),
        of_each_(job.options.particles.value_or(128)) {}

  Traits traits() const override { return {.is_tempered = true}; }
  double usual_warmup() const override { return 200; }
  std::int64_t round() const override { return 2; }
  int moves_per_draw() const override { return static_cast<int>(engine().plan().round_length()); }

  Footprint footprint(int /*further_rungs*/) const override {
    const Shape& shape = engine().shape();
    Footprint footprint = footprint_of(1, 1, Leg::numbers(shape, ladder_.leg));
    footprint.pilot_columns = 1.0 * populations * of_each_;
    footprint.pilots +=
        footprint.pilot_columns * (2 * MixtureMoves::numbers(shape) + 2 * shape.dimension + shape.variables);
    return footprint;
  }

  void warm_up(const WarmupPlan& plan) override {
    HostRandom random(engine().seed());
    Agenda step;
    const Checkpointer::Scope scope(engine().hooks().checkpointer, "sequential", [&](Archive& archive) {
      archive("engine", engine())("sampler", sampler_)("steps", step)("warmed", warmed_)("random", random);
      persist_estimates(archive);
    });
    step([&] { carry_particles(random); });
    tune_chains(plan, random);
  }

  void persist_tuned(Archive& archive) override {
    Algorithm::persist_tuned(archive);
    persist_estimates(archive);
    archive.require(draws_.rows() >= populations && draws_.cols() == engine().shape().dimension, "draws");
    archive.require(log_evidences_.size() == populations, "log_evidences");
    archive("leg", ladder_.leg);
  }

  void start(std::int64_t chains) override {
    Algorithm::start(chains);
    if (ladder_.leg) leg_ = std::make_unique<Leg>(engine(), *ladder_.leg, chains);
  }

  /// Each chain past the pilots gets a particle of its own, from its superchain's population.
  void place(DeviceGrid& state) override {
    const Share share = engine().team().share_of(chains());
    HostGrid host = state.download();
    for (std::int64_t column = std::max<std::int64_t>(populations - share.first, 0); column < share.count;
         ++column) {
      for (int k = 0; k < draws_.cols(); ++k)
        host(k, column) = draws_((share.first + column) % draws_.rows(), k);
    }
    state.upload(host);
    engine().evaluate({sampler_, state, chains()});
  }

  void advance(DeviceGrid& state, std::int64_t draws, const Recording& recording,
               std::int64_t done) override {
    engine().cycle({sampler_, state, chains()}, draws - done, moves_per_draw(), after(recording, done),
                   [&](const Launch& moves) {
                     if (leg_) leg_->cycle(sampler_, moves);
                   });
    if (leg_) leg_->end_batch();
  }

  void clear() override {
    if (leg_) leg_->clear();
  }
  void persist(Archive& archive) override {
    if (leg_) archive("leg", *leg_);
  }

  Findings findings(const DeviceGrid& /*state*/) const override {
    const auto [log_evidence, effective] = pooled(log_evidences_);
    Findings findings;
    findings.particles = {std::string(name(kind_)), populations, of_each_, stages_, effective};
    findings.log_evidence = {log_evidence,
                             kind_ == mc::Algorithm::nested ? "nested sampling" : "sequential Monte Carlo"};
    if (!(effective >= fewest_effective_populations)) {
      findings.fail(
          1, fmt::format("The populations' estimates of the evidence differ so much that only {:.0f} of {} "
                         "count, and {} are needed. Use --particles {}.",
                         std::floor(effective), populations, fewest_effective_populations, 4 * of_each_));
    }
    if (leg_) settle_with_leg(*leg_, {sampler_.precision()}, findings);
    return findings;
  }

 private:
  void persist_estimates(Archive& archive) {
    archive("log_evidences", log_evidences_)("stages", stages_)("draws", draws_)("prior_draws", prior_draws_);
    archive("log_prior_mass", log_prior_mass_);
  }

  void carry_particles(HostRandom& random) {
    // They have a sampler of their own, whose temperature rises. The run's must be fit to use at any time.
    Sampler sampler = engine().new_sampler(sampler_.precision());
    Particles particles(engine(), sampler, random, of_each_);
    particles.adapter.send(sampler_, 0);
    Agenda step;
    const Checkpointer::Scope scope(engine().hooks().checkpointer, "particles", [&](Archive& archive) {
      archive("sampler", sampler)("steps", step)("particles", particles);
    });
    step([&] {
      particles.draw_from_prior();
      if (suits_mixture(engine().model()))
        log_prior_mass_ = log_prior_mass(engine(), sampler, particles.prior_draws, random);
    });
    kind_ == mc::Algorithm::nested ? run_nested(particles) : run_smc(particles);
    log_evidences_ = particles.log_masses;
    stages_ = particles.stages;
    draws_ = particles.positions();
    prior_draws_ = particles.prior_draws.topRows(8 * populations);
  }

  void tune_chains(const WarmupPlan& plan, HostRandom& random) {
    Pilots started(engine(), sampler_);
    started.positions() = draws_.topRows(populations);
    started.evaluate();
    LadderTuning tuning(std::move(started), {1}, false, ladder_);
    const std::int64_t cycles = plan.iterations ? *plan.iterations / 4 : 16;
    Agenda step;
    const Checkpointer::Scope scope(engine().hooks().checkpointer, "tuning",
                                    [&](Archive& archive) { archive("steps", step)("tuning", tuning); });
    step([&] {
      if (!suits_mixture(engine().model())) return;
      tuning.leg.start(discover_modes(engine(),
                                      draws_.topRows(std::min<Eigen::Index>(draws_.rows(), 32 * populations)),
                                      prior_draws_, {}, populations, random));
    });
    step([&] {
      tuning.run_stage(cycles, {.is_climbing = true}, 2);
      choose_precision(tuning.pilots, plan.precision, warmed_);
    });
    step([&] {
      tuning.run_stage(cycles, {}, 4);
      tuning.leg.refit();
    });
    step([&] {
      tuning.run_stage(cycles, {.gain = 0.4}, 8);
      tuning.leg.refit();
      for (std::string& warning : tuning.settle_parts()) warmed_.warnings.push_back(std::move(warning));
      tuning.start_halving(engine().plan().has_trajectory() && cycles > 8 ? 8 : 0);
    });
    tuning.run_stage(cycles, {.gain = 0.2}, 0);
    tuning.finish();
    ladder_.leg = tuning.leg.finish();
    if (ladder_.leg) ladder_.leg->log_prior_mass = log_prior_mass_;
    if (!ladder_.leg) {
      warmed_.notices.emplace_back(
          "The evidence has no second estimate, since no mixture could be fitted to this posterior. A run "
          "with --evidence in place of --algorithm gives one.");
      warn_of_missed(tuning.leg.missed(), warmed_);
    }
    hand_over(tuning.pilots, tuning.cold_metric(), warmed_);
    prior_draws_ = {};
  }

  mc::Algorithm kind_;
  int of_each_, stages_ = 0;
  Vector log_evidences_;  ///< of each population
  Matrix draws_, prior_draws_;
  std::optional<Measurement> log_prior_mass_;
  TunedLadder ladder_;  ///< of one rung
  std::unique_ptr<Leg> leg_;
};

}  // namespace

std::optional<ParticleEvidence> measure_by_particles(Engine& engine, Precision precision, HostRandom& random,
                                                     int of_each) {
  try {
    Sampler sampler = engine.new_sampler(precision);
    Particles particles(engine, sampler, random, of_each);
    Agenda step;
    const Checkpointer::Scope scope(engine.hooks().checkpointer, "particles", [&](Archive& archive) {
      archive("sampler", sampler)("steps", step)("particles", particles);
    });
    step([&] { particles.draw_from_prior(); });
    run_smc(particles);
    const auto [log_evidence, effective] = pooled(particles.log_masses);
    if (!(effective >= fewest_effective_populations)) return std::nullopt;
    return ParticleEvidence{log_evidence, log_prior_mass(engine, sampler, particles.prior_draws, random)};
  } catch (const NoParticleLeft&) {
    // The run itself, which has the user's starts, may still reach the likelihood.
    return std::nullopt;
  }
}

std::unique_ptr<Algorithm> make_sequential(const Job& job) {
  const Options& options = job.options;
  if (options.algorithm == mc::Algorithm::mcmc) {
    if (options.particles)
      refuse("--particles is for --algorithm nested or smc. Choose one, or leave it out.");
    return nullptr;
  }
  if (options.tempering || options.move == Move::perfect) {
    refuse("--algorithm {} takes the place of tempering and of --move perfect. Leave out one or the other.",
           name(options.algorithm));
  }
  if (options.algorithm == mc::Algorithm::nested && !suits_mixture(job.model)) {
    refuse("--algorithm nested needs continuous parameters, and at most {} coordinates. Use --algorithm smc.",
           largest_for_mixture);
  }
  return std::make_unique<Sequential>(job, choose_sampler(options, job.model, false));
}

}  // namespace mc::detail
