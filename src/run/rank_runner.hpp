// A whole run, as one rank or GPU of a team takes part in it. A run on one device is its own leader.
#pragma once

#include <optional>

#include "base/shortage.hpp"
#include "run/checkpoints.hpp"
#include "run/identity.hpp"
#include "run/pilot_log.hpp"
#include "run/sampling.hpp"

namespace mc::detail {

class RankRunner {
 public:
  RankRunner(const Program& program, const Options& options, const Team& team, Checkpoints& checkpoints)
      : program_(program), options_(options), team_(team), checkpoints_(checkpoints) {}

  Fit run();

 private:
  Fit run_stages();
  /// Builds the model and its kernels, and checks them against the checkpoint's or the leader's.
  void bind();
  void resume();
  void take_goal(const Goal& asked);
  void require_room_for_goal() { require_room(goal_.applied_to(options_), bound(), sizes_); }
  void warm_up(Crew& crew);
  void persist_tuned(Archive& archive);

  void after_sampling_launch(const Progress& progress);
  void write_last_checkpoint(const Population& population, bool is_first_goal);
  void record_setting();
  Fit conclude(Population& population, const Verdict& verdict, Fetched stored, Trace trace);

  /// Whether the caller wants the run to go on.
  bool goes_on(const Progress& progress) const { return !options_.progress || options_.progress(progress); }
  BoundModel& bound() { return bound_.value(); }
  Algorithm& algorithm() { return *bound().algorithm; }
  Engine& engine() { return bound().engine(); }

  const Program& program_;
  const Options& options_;
  const Team& team_;
  Checkpoints& checkpoints_;

  Identity identity_;
  std::optional<BoundModel> bound_;

  Goal goal_{options_};
  std::optional<Goal> goal_after_repeating_;  ///< of a finished run whose chains were not saved
  std::int64_t draws_to_repeat_ = 0;          ///< that each of those chains had
  bool has_new_goal_ = false, is_stopping_ = false;
  Deadline deadline_{std::nullopt};
  Run record_;
  MemoryUse memory_use_;       ///< of the stage that is under way
  std::string write_failure_;  ///< it waits until the results are at hand

  // What warm-up leaves.
  PilotLog log_;
  bool is_tuned_ = true;
  Sizes sizes_;
};

}  // namespace mc::detail
