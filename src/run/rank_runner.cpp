// Takes a run through its stages, and decides when a checkpoint is written and what it holds.
// A checkpoint has the scopes `identity` and `run`, and then those of warm-up, or `tuned` and `sampling`.
#include "run/rank_runner.hpp"

#include <array>
#include <utility>

#include "base/workers.hpp"
#include "device/crew.hpp"
#include "files/folder.hpp"
#include "run/results.hpp"

namespace mc::detail {

void RankRunner::take_goal(const Goal& asked) {
  has_new_goal_ = asked != goal_;
  if (!has_new_goal_) return;
  goal_ = asked;
  deadline_.reset(asked.seconds);
  checkpoints_.hurry();
}

void RankRunner::resume() {
  ++record_.resumes;
  const Goal asked(options_);
  if (asked == Goal()) return;
  if (goal_after_repeating_) {
    // Now, since the repeat may write checkpoints, and a refusal must change nothing.
    asked.require_unpassed(draws_to_repeat_);
    goal_after_repeating_ = asked;
  } else {
    take_goal(asked);
  }
}

/// The chains of a quick run may take ten times the room of its results. Its seed gives them again, so its
/// last checkpoint is then of the start, and says that the run is to be repeated before it goes on.
void RankRunner::write_last_checkpoint(const Population& population, bool is_first_goal) {
  constexpr double small_bytes = 1e7;
  const bool is_quick = !options_.checkpoint_seconds && deadline_.seconds() < usual_checkpoint_seconds;
  const bool ends_itself = is_first_goal && !goal_.draws && !goal_.seconds;
  if (!is_quick || !ends_itself || team_.size() > 1 || sizes_.window > 0 || population.bytes() < small_bytes)
    return checkpoints_.write();
  goal_after_repeating_ = goal_;
  draws_to_repeat_ = population.draws();
  log_ = {};
  deadline_ = Deadline(std::nullopt);
  checkpoints_.write(2);  // without `tuned` and `sampling`
}

void RankRunner::after_sampling_launch(const Progress& progress) {
  const bool leads = team_.is_leader();
  std::array wanted{!goes_on(progress) || is_stopping_ ? 1.0 : 0.0,
                    leads && checkpoints_.is_due() ? 1.0 : 0.0, leads && deadline_.is_due() ? 1.0 : 0.0};
  team_.largest(wanted);
  const auto [stop, checkpoint, strike] = wanted;
  // A run whose time is up is about to end, and its chains may be catching up with one another.
  if (stop + checkpoint > 0 && !deadline_.has_struck()) checkpoints_.write();
  if (stop > 0) throw Cancelled();
  if (strike > 0) deadline_.strike();
}

Fit RankRunner::run() {
  try {
    return run_stages();
  } catch (const std::bad_alloc&) {
    throw OutOfMemory(memory_use_);
  }
}

Fit RankRunner::run_stages() {
  Checkpointer& checkpointer = checkpoints_.checkpointer;
  const Checkpointer::Scope identity(
      &checkpointer, "identity", [&](Archive& archive) { identity_.persist(archive); }, Checkpointer::once);
  // The leader goes first, so that the others find a compiled model in the cache.
  if (team_.is_leader()) bind();
  checkpoints_.share();
  if (!team_.is_leader()) bind();
  team_.wait_for_all();
  const HostThreads threads(bound().threads);

  memory_use_ = {"warming up, which needs as much for any number of chains",
                 "use a smaller model or fewer rungs"};
  deadline_ = Deadline(options_.max_seconds);

  const Checkpointer::Scope clock(
      &checkpointer, "run",
      [&](Archive& archive) {
        archive("goal", goal_)("deadline", deadline_)("log", log_)("resumes", record_.resumes);
        if (archive.may_transfer("goal_after_repeating/count"))
          archive("goal_after_repeating", goal_after_repeating_);
        if (archive.may_transfer("draws_to_repeat")) archive("draws_to_repeat", draws_to_repeat_);
      },
      Checkpointer::once);

  Crew crew(engine(), team_);
  if (team_.is_leader()) {
    if (options_.resume) resume();
    if (!options_.resume) checkpoints_.write();
    if (!checkpointer.awaits("tuned")) warm_up(crew);
    crew.dismiss();
  } else {
    crew.serve();
  }
  const Checkpointer::Scope tuned(
      &checkpointer, "tuned", [&](Archive& archive) { persist_tuned(archive); }, Checkpointer::once);
  checkpoints_.share();
  has_new_goal_ = team_.sum(has_new_goal_ ? 1 : 0) > 0;
  checkpoints_.share_checkpoint("sampling");
  require_room_for_goal();

  memory_use_ = {"sampling", "use fewer --chains or a smaller --keep"};
  engine().share_with(&team_);
  algorithm().start(sizes_.chains);
  Population population(algorithm(), sizes_, goal_.fixed_draws(), options_.output.value_or("") / spool_file);
  const bool settles_until_mixed = !options_.warmup && !algorithm().traits().is_exact;
  Sampling sampling(population,
                    settles_until_mixed ? std::nullopt : std::optional(options_.warmup.value_or(0) / 4),
                    goal_, deadline_, options_.precision);
  const Checkpointer::Scope chains(&checkpointer, "sampling", [&](Archive& archive) {
    sampling.persist(archive);
    archive("population", population);
  });
  if (has_new_goal_) sampling.extend(goal_);
  team_.wait_for_all();
  checkpoints_.commit();
  bound().hooks.after_launch = [&] { after_sampling_launch(sampling.progress()); };
  Verdict verdict = sampling.run();
  const std::optional<Goal> next = std::exchange(goal_after_repeating_, std::nullopt);
  if (next) {
    record_.notices.emplace_back("The run's chains were not saved, so it was repeated from its seed.");
    take_goal(*next);
  }
  if (next && has_new_goal_) {
    require_room_for_goal();
    sampling.extend(goal_);
    verdict = sampling.run();
  }

  record_warmup(record_, bound());
  record_sampling(record_, population, sampling, verdict);
  record_.seconds.warmup = deadline_.seconds() - record_.seconds.sampling;
  Trace trace{{}, {}, log_.stages(), algorithm().replica_paths()};
  try {
    write_last_checkpoint(population, !options_.resume || (next && !has_new_goal_));
  } catch (const RunError& error) {
    write_failure_ = error.what();
  }
  memory_use_ = {"summarising and writing the draws", "use a smaller --keep"};
  const Stopwatch watch;
  Fetched stored = population.fetch(options_.keep_on_device);
  record_.seconds.summary = watch.seconds();
  engine().share_with(nullptr);
  std::optional<Fit> fit;
  if (team_.is_leader()) fit = conclude(population, verdict, std::move(stored), std::move(trace));
  share_fit(team_, fit);
  return std::move(fit).value();
}

}  // namespace mc::detail
