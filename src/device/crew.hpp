// Shares the rounds of a warm-up among a team. The leader tunes, and hands the others whole warps of its
// pilots to advance. A chain's bits do not depend on who runs it, so the clock may decide when that pays.
#pragma once

#include <array>

#include "device/device_grid.hpp"
#include "device/engine.hpp"

namespace mc::detail {

/// Some iterations of the pilots.
struct Round {
  ChainSet chains;
  std::int64_t iterations;
  DeviceGrid* trace = nullptr;
  const DeviceGrid* heats = nullptr;  ///< those that the steering points to, if the round may be shared

  void run_on(Engine& engine) const {
    engine.advance(chains, iterations,
                   {.trace = trace != nullptr ? trace->view() : Grid(), .counts_parts = true});
  }
};

class Crew {
 public:
  /// Both must outlive it.
  Crew(Engine& engine, const Team& team) : engine_(engine), team_(team) {}

  /// On the leader.
  void run(const Round& round);
  void dismiss();
  /// On the others, until they are dismissed.
  void serve();

 private:
  struct WorkItem;

  bool pays(const Round& round) const;
  void timed(const Round& round);
  void share(const Round& round);
  void perform(WorkItem& item, Sampler& sampler);

  Engine& engine_;
  const Team& team_;
  std::array<double, 3> seconds_{};  ///< of an iteration here, in the last rounds
  std::vector<int> awaited_;         ///< the members whose results are still to come
};

}  // namespace mc::detail
