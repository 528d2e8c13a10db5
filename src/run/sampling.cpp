// When to start recording, when to start again, and when to stop.
#include "run/sampling.hpp"

#include <fmt/core.h>

#include <algorithm>

#include <manychain/error.hpp>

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
      fan_out_(engine_.effort()) {
  size_batches();
}

Verdict Sampling::run() {
  while (stage_ != Stage::finished) {
    if (stage_ == Stage::settling) {
      settle();
    } else if (stage_ == Stage::probing) {
      probe();
    } else if (stage_ == Stage::dropping) {
      discard(target_.value_or(0));
    } else if (goal_.fixed_draws() && !is_extended_) {
      record_fixed(most_draws());
    } else {
      record_towards_goal();
    }
  }
  Verdict verdict = judge(population_);
  verdict.was_retried = halvings_ > 0;
  return verdict;
}

void Sampling::persist(Archive& archive) {
  archive("stage", stage_), archive("end", end_), archive("target", target_);
  archive("fan_out", fan_out_), archive("warmup", warmup_), archive("since_warmup", since_warmup_);
  archive("dropped", dropped_), archive("batch", batch_), archive("shortest", shortest_),
      archive("halvings", halvings_);
  archive("is_recording", is_recording_), archive("is_second_batch", is_second_batch_);
  archive("is_extended", is_extended_), archive("planned", planned_),
      archive("expected_draws", expected_draws_);
}

void Sampling::extend() {
  if (end_ == Goal::End::time_in_warmup) {
    throw InputError(
        "this run's time ended in its warm-up, so it cannot be extended. Start it anew, with more time.");
  }
  size_batches();
  if (stage_ < Stage::recording) return;
  const std::int64_t begun = population_.begun_draws();
  if (most_draws() < begun) {
    throw InputError(fmt::format("the run has {0} draws a chain already. Use --draws {0} or more.", begun));
  }
  const Moments& moments = population_.moments();
  if (moments.batches() > 0) batch_ = moments.draws() / static_cast<std::int64_t>(moments.batches());
  if (target_) target_ = std::min(*target_, most_draws());
  stage_ = Stage::recording, end_ = Goal::End::goal, is_extended_ = true, planned_ = 0;
}

std::int64_t Sampling::most_draws() const {
  return goal_.draws.value_or(longest_run / population_.scheme().moves_per_draw());
}

/// Batches start short and grow, so that the run has its errors and its tests wherever it ends.
void Sampling::size_batches() {
  const auto chains = static_cast<double>(population_.chains());
  const auto half = static_cast<std::int64_t>(population_.moments().batch_limit() / 2);
  batch_ = std::clamp<std::int64_t>(most_draws() / half, 1, first_rounds * round_);
  shortest_ = 2 * first_rounds * round_;
  expected_draws_ = goal_.is_length() ? static_cast<double>(most_draws())
                                      : std::max(static_cast<double>(shortest_), goal_.ess(chains) / chains);
}

bool Sampling::agreed(bool decision) const {
  double shared = decision ? 1 : 0;
  engine_.team().broadcast(std::span(&shared, 1));
  return shared > 0;
}

void Sampling::discard(std::int64_t iterations) {
  population_.discard(iterations);
  warmup_ = engine_.effort();
  since_warmup_ = {};
  target_.reset();
  stage_ = Stage::recording, is_recording_ = true, planned_ = 0;
}

std::int64_t Sampling::settling_block() const { return dropped_ > 0 ? dropped_ : first_rounds * round_; }

/// The copies of a pilot must forget their common start. More copies can see a fainter memory, and
/// their smaller standard errors need that: so this is tested, not assumed.
void Sampling::settle() {
  if (settling_ || deadline_.has_struck()) return drop(deadline_.has_struck() ? 0 : *settling_);
  population_.discard(settling_block() - 1);
  if (!deadline_.has_struck()) stage_ = Stage::probing;
}

void Sampling::probe() {
  population_.record_until(1);
  dropped_ += settling_block();
  stage_ = Stage::settling;
  if (deadline_.has_struck()) return;
  if (agreed(judge(population_).unmixed.has_value()) && dropped_ < patience * round_ / 2) return;
  // A memory that took long to fade to the test's limit is still just under it.
  drop(dropped_ > first_rounds * round_ ? dropped_ / 2 : 0);
}

/// A run that is extended keeps the draws that its user has seen.
bool Sampling::may_start_again() const {
  return !settling_ && !is_extended_ && agreed(deadline_.seconds_left() > 3 * since_warmup_.seconds());
}

bool Sampling::retry_with_smaller_step(double planned_iterations) {
  if (!engine_.uses_trajectory() || halvings_ == most_halvings ||
      population_.totals().divergences < most_divergent_share * planned_iterations || !may_start_again()) {
    return false;
  }
  ++halvings_;
  engine_.tuning().step_size /= 2;
  engine_.tuning().mean_steps = std::min(2 * engine_.tuning().mean_steps, 1024.0F);
  drop(first_rounds * round_);
  return true;
}

void Sampling::record_batch() {
  population_.record_until(target_.value());
  target_.reset();
}

void Sampling::record_fixed(std::int64_t draws) {
  const Moments& moments = population_.moments();
  const std::int64_t batches = std::min(draws, static_cast<std::int64_t>(moments.batch_limit()) / 2);
  target_ = draws * static_cast<std::int64_t>(moments.batches() + 1) / batches;
  record_batch();
  const double iterations = static_cast<double>(draws) * static_cast<double>(population_.chains()) *
                            population_.scheme().moves_per_draw();
  if (!retry_with_smaller_step(iterations) && moments.draws() == draws) finish(Goal::End::goal);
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

/// The run is looked at after every second batch.
void Sampling::record_towards_goal() {
  Moments& moments = population_.moments();
  const auto may_go_on = [&] { return moments.draws() < most_draws() && !deadline_.has_struck(); };
  if (deadline_.has_struck() && moments.draws() == 0) {
    population_.record_until(1);
    return finish(Goal::End::time_in_warmup);
  }
  if (!target_ && may_go_on()) {
    if (!is_second_batch_ && moments.batches() >= moments.batch_limit()) moments.merge_pairs(), batch_ *= 2;
    target_ = std::min(moments.draws() + batch_, most_draws());
  }
  if (target_) record_batch();
  is_second_batch_ = !is_second_batch_ && may_go_on();
  // A few chains may meet one divergence early, and that is no share yet.
  if (is_second_batch_ || retry_with_smaller_step(std::max(population_.totals().iterations, 2 * default_ess)))
    return;
  if (!may_go_on()) return finish(moments.draws() == most_draws() ? Goal::End::draws : Goal::End::time);

  const bool is_early = moments.draws() < shortest_ || moments.batches() < moments.wanted_stretches();
  if (!goal_.is_length() && static_cast<double>(moments.draws()) >= planned_ &&
      !(is_early && spent_evaluations() < most_evaluations())) {
    look();
  }
}

void Sampling::look() {
  const auto draws = static_cast<double>(population_.moments().draws());
  const Verdict verdict = judge(population_);
  const double sufficiency = std::min(goal_.sufficiency(verdict), verdict.findings.sufficiency);
  const bool was_planned = planned_ > 0;
  planned_ = plan(verdict);
  engine_.team().broadcast(std::span(&planned_, 1));
  const bool is_precise = sufficiency >= 1 && (was_planned || draws >= planned_);
  if (agreed(is_precise && verdict.is_stationary())) return finish(Goal::End::goal);
  if (agreed(gives_up(verdict, sufficiency, is_precise))) return finish(Goal::End::patience);

  expected_draws_ = planned_ > draws ? planned_ : draws * std::max(1.2, 1 / std::max(sufficiency, 1e-9));
  if (agreed(!verdict.is_stationary() && verdict.smallest_ess >= least_ess) &&
      3 * spent_evaluations() < most_evaluations() && may_start_again()) {
    // What was recorded carries the bias of the start. The next try is longer, so it is no easier to pass.
    shortest_ = 2 * population_.moments().draws();
    expected_draws_ = std::max(expected_draws_, static_cast<double>(shortest_));
    drop(0);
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
