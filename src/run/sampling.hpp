// Takes the reported chains from their fan-out to a verdict.
#pragma once

#include <cstdint>
#include <optional>

#include "engine/stopwatch.hpp"
#include "run/deadline.hpp"
#include "run/goal.hpp"

namespace mc::detail {

class Sampling {
 public:
  /// With `settling` given, exactly that many iterations are dropped and the tuning is left alone.
  Sampling(Population& population, std::optional<std::int64_t> settling, const Goal& goal,
           const Deadline& deadline);

  Verdict run();

  Progress progress() const;
  /// All that came before the recorded draws.
  const Effort& warmup() const { return warmup_; }
  double sampling_seconds() const { return since_warmup_.seconds(); }
  /// Adds what the verdict does not say: restarts, NaNs, and a goal that was missed.
  void report(const Verdict& verdict, Run& record) const;

 private:
  void settle();
  void discard(std::int64_t iterations);
  bool retry_with_smaller_step(double planned_iterations);
  bool has_time_to_start_again() const;
  double most_evaluations() const;
  double spent_evaluations() const;
  bool gives_up(const Verdict& verdict, double sufficiency, bool is_precise) const;
  double plan(const Verdict& verdict) const;
  Verdict sample_fixed(std::int64_t draws);
  Verdict sample_until_goal();

  Population& population_;
  Engine& engine_;
  std::optional<std::int64_t> settling_;
  Goal goal_;
  const Deadline& deadline_;
  Goal::End end_ = Goal::End::goal;
  std::int64_t round_;
  Effort fan_out_, warmup_;
  Stopwatch since_warmup_;
  int halvings_ = 0;
  bool is_recording_ = false;
  double expected_draws_ = 1;
};

}  // namespace mc::detail
