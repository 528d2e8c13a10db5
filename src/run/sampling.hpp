// Takes the reported chains from their fan-out to a verdict. It goes in steps that advance the chains once
// each, so a resumed run only has to take the step that was under way again.
#pragma once

#include <cstdint>
#include <optional>

#include "device/stopwatch.hpp"
#include "run/deadline.hpp"
#include "run/goal.hpp"

namespace mc::detail {

class Sampling {
 public:
  /// With `settling` given, exactly that many iterations are dropped and the tuning is left alone.
  Sampling(Population& population, std::optional<std::int64_t> settling, const Goal& goal,
           const Deadline& deadline, Precision asked);

  Verdict run();
  void persist(Archive& archive);
  /// For a resumed run whose goal is new. Throws InputError if it is past that already.
  void extend(const Goal& goal);

  /// For the next call of the callback.
  Progress progress();
  /// All that came before the recorded draws.
  const Effort& warmup() const { return warmup_; }
  double sampling_seconds() const { return since_warmup_.seconds(); }
  /// Adds what the verdict does not say: NaNs, and a goal that was missed.
  void report(const Verdict& verdict, Run& record) const;

 private:
  /// Lengths are in rounds (Algorithm::round), so that they suit any move and ladder.
  static constexpr std::int64_t first_rounds = 10;
  /// Chains that have not mixed in this many rounds are not going to.
  static constexpr std::int64_t patience = 320;
  enum class Stage { settling, probing, dropping, recording, finished };

  void settle();
  void probe();
  std::int64_t settling_block() const;
  void drop(std::int64_t iterations) {
    stage_ = Stage::dropping;
    target_ = iterations;
  }
  void discard(std::int64_t iterations);
  void record_batch();
  void record_fixed(std::int64_t draws);
  void record_towards_goal();
  void look();
  void finish(Goal::End end) {
    stage_ = Stage::finished;
    end_ = end;
  }

  bool may_start_again() const;
  bool may_owe_divergences_to_rounding(const Verdict& verdict) const;
  /// Another machine's mathematical library may round differently, so the leader decides.
  bool agreed(bool decision) const;
  std::int64_t most_draws() const;
  double most_evaluations() const;
  double spent_evaluations() const;
  bool gives_up(const Verdict& verdict, double sufficiency, bool is_precise) const;
  double plan(const Verdict& verdict) const;
  void size_batches();
  Progress estimate_progress() const;

  Population& population_;
  Engine& engine_;
  std::optional<std::int64_t> settling_;
  Goal goal_;
  const Deadline& deadline_;
  std::int64_t round_;
  Precision asked_;

  Stage stage_ = Stage::settling;
  Goal::End end_ = Goal::End::goal;
  std::optional<std::int64_t> target_;  ///< the iterations to drop, or the draws at which this batch ends
  Effort fan_out_, warmup_;
  Stopwatch since_warmup_;
  std::int64_t dropped_ = 0, batch_ = 1, shortest_ = 0;

  bool is_recording_ = false, is_second_batch_ = false, is_extended_ = false;
  bool has_left_single_ = false;
  double planned_ = 0, expected_draws_ = 1;
  // A resumed run has told nobody anything yet, so these two are not kept.
  Progress told_;
  std::string_view restart_;  ///< its reason, until that has been told
};

}  // namespace mc::detail
