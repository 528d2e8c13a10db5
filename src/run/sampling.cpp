// The stages of sampling: when to start recording, and for how long.
#include "run/sampling.hpp"

#include <algorithm>
#include <utility>

#include "base/messages.hpp"
#include "options/table.hpp"

namespace mc::detail {

Sampling::Sampling(Population& population, std::optional<std::int64_t> settling, const Goal& goal,
                   const Deadline& deadline, Precision asked)
    : population_(population),
      engine_(population.engine()),
      settling_(settling),
      goal_(goal),
      deadline_(deadline),
      round_(population.algorithm().round()),
      asked_(asked),
      fan_out_(population.effort()) {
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
  return judge(population_);
}

void Sampling::persist(Archive& archive) {
  archive("stage", stage_)("end", end_)("target", target_);
  archive.require(stage_ >= Stage::settling && stage_ <= Stage::finished, "stage");
  archive("fan_out", fan_out_)("warmup", warmup_)("since_warmup", since_warmup_);
  archive("dropped", dropped_)("batch", batch_)("shortest", shortest_);
  archive("is_recording", is_recording_)("is_second_batch", is_second_batch_);
  archive("is_extended", is_extended_)("planned", planned_)("expected_draws", expected_draws_);
  archive("has_left_single", has_left_single_);
  if (has_left_single_) population_.algorithm().sampler().use(Precision::float64);
}

void Sampling::extend(const Goal& goal) {
  if (end_ == Goal::End::time_in_warmup)
    refuse("this run's time ended in its warm-up, so it cannot be extended. Start it anew, with more time.");
  goal_ = goal;
  size_batches();
  if (stage_ < Stage::recording) return;
  goal_.require_unpassed(population_.begun_draws());
  const Moments& moments = population_.moments();
  if (moments.batches() > 0)
    batch_ = std::max<std::int64_t>(1, moments.draws() / static_cast<std::int64_t>(moments.batches()));
  if (target_) target_ = std::min(*target_, most_draws());
  stage_ = Stage::recording;
  end_ = Goal::End::goal;
  is_extended_ = true;
  planned_ = 0;
}

std::int64_t Sampling::most_draws() const {
  return goal_.draws.value_or(most_iterations / population_.algorithm().moves_per_draw());
}

/// Batches start short and grow, so that the run has its errors and its tests wherever it ends.
void Sampling::size_batches() {
  const auto chains = static_cast<double>(population_.chains());
  const auto half = static_cast<std::int64_t>(population_.batch_limit() / 2);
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
  warmup_ = population_.effort();
  since_warmup_ = {};
  target_.reset();
  stage_ = Stage::recording;
  is_recording_ = true;
  planned_ = 0;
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
  if (agreed(judge(population_).remembers_start()) && dropped_ < patience * round_ / 2) return;
  // A memory that took long to fade to the test's limit is still just under it.
  const std::int64_t margin = dropped_ > first_rounds * round_ ? dropped_ / 2 : 0;
  // In one draw, a ladder's place within its mode hides its memory of the mode; in a mean it does not. A run
  // towards a goal would see that and start again, but one of a set length cannot.
  const bool has_copies = population_.chains() >= 2 * population_.superchains();
  drop(population_.algorithm().sampler().rung_count() > 1 && has_copies && goal_.is_length() ? dropped_
                                                                                             : margin);
}

/// A run that is extended keeps the draws that its user has seen.
bool Sampling::may_start_again() const {
  return !settling_ && !is_extended_ && agreed(deadline_.seconds_left() > 3 * since_warmup_.seconds());
}

void Sampling::record_batch() {
  population_.record_until(target_.value());
  target_.reset();
}

/// The host waits after every second batch.
void Sampling::record_fixed(std::int64_t draws) {
  const std::int64_t batches = std::min(draws, static_cast<std::int64_t>(population_.batch_limit()) / 2);
  target_ = draws * static_cast<std::int64_t>(population_.batches() + 1) / batches;
  record_batch();
  if (population_.batches() % 2 == 1 && population_.draws() < draws) return;
  if (population_.moments().draws() == draws) finish(Goal::End::goal);
}

Progress Sampling::estimate_progress() const {
  if (!is_recording_) return {Phase::warmup, engine_.effort().iterations, 0.95};
  if (stage_ == Stage::dropping) return {Phase::sampling, 0, 0};
  const std::int64_t draws = population_.algorithm().traits().keeps_pace
                                 ? engine_.effort().iterations - warmup_.iterations
                                 : population_.draws();
  const double expected =
      goal_.draws ? std::min(expected_draws_, static_cast<double>(*goal_.draws)) : expected_draws_;
  const double seconds = since_warmup_.seconds();
  const double share_of_time = seconds / (seconds + std::max(deadline_.seconds_left(), 1e-9));
  const double most = goal_.is_length() ? 1 : 0.99;  // the next look may ask for more
  return {Phase::sampling, draws,
          std::min(most, std::max(static_cast<double>(draws) / expected, share_of_time))};
}

/// Each look changes the forecast a little. The fraction waits where it is, unless that would mislead.
Progress Sampling::progress() {
  constexpr double most_overstatement = 0.2;
  Progress now = estimate_progress();
  now.setback = std::exchange(restart_, {});
  if (now.phase == told_.phase && now.setback.empty()) {
    if (now.fraction < told_.fraction - most_overstatement) {
      now.setback = "the draws so far show that it needs more than was expected";
    } else {
      now.fraction = std::max(now.fraction, told_.fraction);
    }
  }
  return told_ = now;
}

void Sampling::report(const Verdict& verdict, Run& record) const {
  goal_.report(end_, population_.moments().draws(), verdict, record, engine_.model().variables);
  if (has_left_single_)
    record.notices.emplace_back("Running in double precision: in single, some trajectories diverged.");
  if (verdict.totals.nans > 0)
    add_to(record.notices, "{:.0f} proposals had a log density of NaN, and were rejected.",
           verdict.totals.nans);
}

}  // namespace mc::detail
