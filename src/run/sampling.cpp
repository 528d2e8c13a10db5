// When to start recording, when to start again, and when to stop.
#include "run/sampling.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mc::detail {
namespace {

/// Lengths are in rounds (Scheme::round), so that they suit any move and ladder.
constexpr std::int64_t first_rounds = 10;
/// Chains that have not mixed in this many rounds are not going to.
constexpr std::int64_t patience = 320;
/// A random stream has room for 2^36.
constexpr std::int64_t longest_run = 10'000'000'000;
constexpr int most_halvings = 3;
/// How many times the usual effort a precision that the user has set may take, without a limit of theirs.
constexpr double most_extension = 1000;

}  // namespace

Sampling::Sampling(Population& population, std::optional<std::int64_t> settling, const Goal& goal,
                   const Deadline& deadline)
    : population_(population),
      engine_(population.engine()),
      settling_(settling),
      goal_(goal),
      deadline_(deadline),
      round_(population.scheme().round()),
      fan_out_(engine_.effort()) {}

Verdict Sampling::run() {
  settle();
  Verdict verdict = goal_.fixed_draws() ? sample_fixed(goal_.draws.value_or(0)) : sample_until_goal();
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
  for (std::int64_t block = first_rounds * round_;
       !settling_ && dropped < patience * round_ / 2 && !deadline_.has_struck(); block = dropped) {
    population_.discard(block - 1);
    if (deadline_.has_struck()) break;
    population_.record_until(1);
    dropped += block;
    if (!judge(population_).unmixed) break;
  }
  // A memory that took long to fade to the test's limit is still just under it.
  const std::int64_t rest = settling_.value_or(dropped > first_rounds * round_ ? dropped / 2 : 0);
  discard(deadline_.has_struck() ? 0 : rest);
  is_recording_ = true;
}

bool Sampling::has_time_to_start_again() const {
  return deadline_.seconds_left() > 3 * since_warmup_.seconds();
}

bool Sampling::retry_with_smaller_step(double planned_iterations) {
  if (settling_ || !engine_.uses_trajectory() || halvings_ == most_halvings || !has_time_to_start_again())
    return false;
  if (population_.totals().divergences < most_divergent_share * planned_iterations) return false;
  ++halvings_;
  engine_.tuning().step_size /= 2;
  engine_.tuning().mean_steps = std::min(2 * engine_.tuning().mean_steps, 1024.0F);
  discard(first_rounds * round_);
  return true;
}

Verdict Sampling::sample_fixed(std::int64_t draws) {
  Moments& moments = population_.moments();
  const std::int64_t batches = std::min(draws, static_cast<std::int64_t>(moments.batch_limit()) / 2);
  expected_draws_ = static_cast<double>(draws);
  while (moments.draws() < draws) {
    population_.record_until(draws * static_cast<std::int64_t>(moments.batches() + 1) / batches);
    retry_with_smaller_step(expected_draws_ * static_cast<double>(population_.chains()) *
                            population_.scheme().moves_per_draw());
  }
  return judge(population_);
}

double Sampling::most_evaluations() const {
  return std::floor(std::clamp(2e7 / static_cast<double>(population_.chains()), 2e4, 2e6));
}

double Sampling::spent_evaluations() const {
  return static_cast<double>(engine_.effort().evaluations_per_chain - fan_out_.evaluations_per_chain);
}

bool Sampling::gives_up(const Verdict& verdict, double sufficiency, bool is_precise) const {
  const bool stay_apart =
      verdict.unmixed && verdict.smallest_ess < 2 * static_cast<double>(population_.superchains());
  const bool is_stuck =
      population_.age() >= patience * round_ &&
      (stay_apart || (verdict.findings.sufficiency < 0.02 && !verdict.findings.warnings.empty()));
  const bool is_lost =
      verdict.not_finite || verdict.is_frozen() || (verdict.diverges() && verdict.totals.divergences >= 20);
  if (is_stuck || is_lost) return true;
  if (spent_evaluations() < most_evaluations()) return false;
  const bool is_in_reach = verdict.smallest_ess >= least_ess &&
                           spent_evaluations() <= most_extension * most_evaluations() * sufficiency;
  return !(goal_.is_asked() && !is_precise && (goal_.draws || goal_.seconds || is_in_reach));
}

/// A run that stopped as soon as its noisy error met the goal would stop where that error is too small by
/// chance. So, as in Stein's two stages, an early look sets a length with room for the noise, and there is
/// no other look until then. It is 0 while the goal is too far off to forecast.
double Sampling::plan(const Verdict& verdict) const {
  const double sufficiency = goal_.sufficiency(verdict);
  if (!goal_.is_asked() || sufficiency < 1.0 / 3) return 0;
  const Moments& moments = population_.moments();
  return static_cast<double>(moments.draws()) / sufficiency *
         std::exp(1.5 * std::sqrt(2 / moments.freedom()));
}

/// Batches start short and grow, so that the run has its errors and its tests wherever it ends.
Verdict Sampling::sample_until_goal() {
  Moments& moments = population_.moments();
  const std::int64_t most_draws = goal_.draws.value_or(longest_run / population_.scheme().moves_per_draw());
  std::int64_t batch = std::clamp<std::int64_t>(
      most_draws / static_cast<std::int64_t>(moments.batch_limit() / 2), 1, first_rounds * round_);
  const auto chains = static_cast<double>(population_.chains());
  std::int64_t shortest = 2 * first_rounds * round_;
  expected_draws_ = goal_.is_length() ? static_cast<double>(most_draws)
                                      : std::max(static_cast<double>(shortest), goal_.ess(chains) / chains);
  double planned = 0;
  const auto end_by = [&](Goal::End end) { return end_ = end, judge(population_); };
  const auto may_go_on = [&] { return moments.draws() < most_draws && !deadline_.has_struck(); };
  for (;;) {
    if (deadline_.has_struck() && moments.draws() == 0) {
      population_.record_until(1);
      return end_by(Goal::End::time_in_warmup);
    }
    if (moments.batches() == moments.batch_limit()) moments.merge_pairs(), batch *= 2;
    for (int half = 0; half < 2 && may_go_on(); ++half) {
      population_.record_until(std::min(moments.draws() + batch, most_draws));
    }
    // A few chains may meet one divergence early, and that is no share yet.
    if (retry_with_smaller_step(std::max(population_.totals().iterations, 2 * default_ess))) {
      planned = 0;
      continue;
    }
    if (!may_go_on()) return end_by(moments.draws() == most_draws ? Goal::End::draws : Goal::End::time);

    const std::int64_t draws = moments.draws();
    const bool is_early = draws < shortest || moments.batches() < moments.wanted_stretches();
    if (goal_.is_length() || static_cast<double>(draws) < planned ||
        (is_early && spent_evaluations() < most_evaluations())) {
      continue;
    }
    Verdict verdict = judge(population_);
    const double sufficiency = std::min(goal_.sufficiency(verdict), verdict.findings.sufficiency);
    const bool was_planned = planned > 0;
    planned = plan(verdict);
    const bool is_precise = sufficiency >= 1 && (was_planned || static_cast<double>(draws) >= planned);
    if (is_precise && verdict.is_stationary()) return verdict;
    if (gives_up(verdict, sufficiency, is_precise)) return end_ = Goal::End::patience, verdict;

    expected_draws_ = planned > static_cast<double>(draws)
                          ? planned
                          : static_cast<double>(draws) * std::max(1.2, 1 / std::max(sufficiency, 1e-9));
    if (!verdict.is_stationary() && !settling_ && verdict.smallest_ess >= least_ess &&
        3 * spent_evaluations() < most_evaluations() && has_time_to_start_again()) {
      // What was recorded carries the bias of the start. The next try is longer, so it is no easier to pass.
      shortest = 2 * draws, planned = 0;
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
  const double expected =
      goal_.draws ? std::min(expected_draws_, static_cast<double>(*goal_.draws)) : expected_draws_;
  const double seconds = since_warmup_.seconds();
  const double share_of_time = seconds / (seconds + std::max(deadline_.seconds_left(), 1e-9));
  return {Phase::sampling, draws,
          std::min(1.0, std::max(static_cast<double>(draws) / expected, share_of_time))};
}

void Sampling::report(const Verdict& verdict, Run& record) const {
  std::vector<std::string>& notices = record.notices;
  if (halvings_ > 0) {
    notices.push_back(fmt::format(
        "After divergences, sampling started again with 1/{} of the tuned step size.", 1 << halvings_));
  }
  goal_.report(end_, population_.moments().draws(), verdict, record, engine_.model().variables);
  if (verdict.totals.nans > 0) {
    notices.push_back(
        fmt::format("{:.0f} proposals had a log density of NaN, and were rejected.", verdict.totals.nans));
  }
}

}  // namespace mc::detail
