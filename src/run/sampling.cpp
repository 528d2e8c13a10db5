// When to start recording, when to start again, and when to stop.
#include "run/sampling.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mc::detail {
namespace {

constexpr double goal_ess = 10'000;
/// Lengths are in rounds (Scheme::round), so that they suit any move and ladder.
constexpr std::int64_t first_rounds = 10;
/// Chains that have not mixed in this many rounds are not going to.
constexpr std::int64_t patience = 320;
constexpr int most_halvings = 3;

}  // namespace

Sampling::Sampling(Population& population, std::optional<std::int64_t> settling,
                   std::optional<std::int64_t> draws)
    : population_(population),
      engine_(population.engine()),
      settling_(settling),
      draws_(draws),
      round_(population.scheme().round()),
      fan_out_(engine_.effort()) {}

Verdict Sampling::run() {
  settle();
  Verdict verdict = draws_ ? sample_fixed() : sample_until_converged();
  verdict.was_retried = halvings_ > 0;
  return verdict;
}

void Sampling::discard(std::int64_t iterations) {
  population_.discard(iterations);
  warmup_ = engine_.effort();
  since_warmup_ = {};
}

/// The copies of a pilot must forget their common start. More copies can see a fainter memory, and
/// their smaller standard errors need that: so this is tested, not assumed.
void Sampling::settle() {
  is_recording_ = false;
  std::int64_t dropped = 0;
  for (std::int64_t block = first_rounds * round_; !settling_ && dropped < patience * round_ / 2;
       block = dropped) {
    population_.discard(block - 1);
    population_.record_until(1);
    dropped += block;
    if (!judge(population_).unmixed) break;
  }
  // A memory that took long to fade to the test's limit is still just under it.
  discard(settling_.value_or(dropped > first_rounds * round_ ? dropped / 2 : 0));
  is_recording_ = true;
}

bool Sampling::retry_with_smaller_step(double planned_iterations) {
  if (settling_ || !engine_.uses_trajectory() || halvings_ == most_halvings) return false;
  if (population_.totals().divergences < most_divergent_share * planned_iterations) return false;
  ++halvings_;
  engine_.tuning().step_size /= 2;
  engine_.tuning().mean_steps = std::min(2 * engine_.tuning().mean_steps, 1024.0F);
  discard(first_rounds * round_);
  return true;
}

Verdict Sampling::sample_fixed() {
  Moments& moments = population_.moments();
  const std::int64_t draws = draws_.value_or(0);
  const std::int64_t batches = std::min(draws, static_cast<std::int64_t>(moments.batch_limit()) / 2);
  expected_draws_ = static_cast<double>(draws);
  while (moments.draws() < draws) {
    population_.record_until(draws * static_cast<std::int64_t>(moments.batches() + 1) / batches);
    retry_with_smaller_step(expected_draws_ * static_cast<double>(population_.chains()) *
                            population_.scheme().moves_per_draw());
  }
  return judge(population_);
}

Verdict Sampling::sample_until_converged() {
  Moments& moments = population_.moments();
  const auto chains = static_cast<double>(population_.chains());
  const auto most_evaluations = static_cast<std::int64_t>(std::clamp(2e7 / chains, 2e4, 2e6));
  std::int64_t batch = first_rounds * round_;
  std::int64_t shortest = 2 * batch;
  for (expected_draws_ = std::max<double>(static_cast<double>(shortest), goal_ess / chains);;) {
    if (moments.batches() == moments.batch_limit()) moments.merge_pairs(), batch *= 2;
    population_.record_until(moments.draws() + batch);
    population_.record_until(moments.draws() + batch);
    // A few chains may meet one divergence early, and that is no share yet.
    if (retry_with_smaller_step(std::max(population_.totals().iterations, 2 * goal_ess))) continue;

    const std::int64_t draws = moments.draws();
    const std::int64_t spent = engine_.effort().evaluations_per_chain - fan_out_.evaluations_per_chain;
    if (draws < shortest && spent < most_evaluations) continue;
    Verdict verdict = judge(population_);
    const double sufficiency = std::min(verdict.smallest_ess / goal_ess, verdict.findings.sufficiency);
    const bool is_precise = sufficiency >= 1;
    const bool is_patient = population_.age() < patience * round_;
    const bool stay_apart =
        verdict.unmixed && verdict.smallest_ess < 2 * static_cast<double>(population_.superchains());
    const bool is_stuck =
        !is_patient &&
        (stay_apart || (verdict.findings.sufficiency < 0.02 && !verdict.findings.warnings.empty()));
    const bool is_lost =
        verdict.not_finite || verdict.is_frozen() || (verdict.diverges() && verdict.totals.divergences >= 20);
    if ((is_precise && verdict.is_stationary()) || is_stuck || is_lost || spent >= most_evaluations) {
      return verdict;
    }

    expected_draws_ = static_cast<double>(draws) * std::max(1.2, 1 / std::max(sufficiency, 1e-4));
    if (!verdict.is_stationary() && !settling_ && verdict.smallest_ess >= least_ess &&
        3 * spent < most_evaluations) {
      // What was recorded carries the bias of the start. The next try is longer, so it is no easier to pass.
      shortest = 2 * draws;
      expected_draws_ = std::max(expected_draws_, static_cast<double>(shortest));
      discard(0);
    }
  }
}

Progress Sampling::progress() const {
  if (!is_recording_) return {Phase::warmup, engine_.effort().iterations, 0.95};
  const std::int64_t draws = engine_.heats.values != nullptr
                                 ? population_.moments().draws()
                                 : engine_.effort().iterations - warmup_.iterations;
  return {Phase::sampling, draws, std::min(1.0, static_cast<double>(draws) / expected_draws_)};
}

std::vector<std::string> Sampling::notices(const Verdict& verdict) const {
  std::vector<std::string> notices;
  if (halvings_ > 0) {
    notices.push_back(fmt::format(
        "After divergences, sampling started again with 1/{} of the tuned step size.", 1 << halvings_));
  }
  if (!draws_ && verdict.smallest_ess >= least_ess && verdict.smallest_ess < goal_ess) {
    notices.push_back(
        fmt::format("The run ended with a smallest ESS of {:.0f}, short of {:.0f}. Set --draws for more.",
                    verdict.smallest_ess, goal_ess));
  }
  if (!draws_ && verdict.findings.warnings.empty() && verdict.findings.sufficiency < 1) {
    notices.emplace_back("The run ended before its estimate was as precise as usual. Set --draws for more.");
  }
  if (verdict.totals.nans > 0) {
    notices.push_back(
        fmt::format("{:.0f} proposals had a log density of NaN, and were rejected.", verdict.totals.nans));
  }
  return notices;
}

}  // namespace mc::detail
