// Watches warm-up's pilots: for the run's trace, and to go on from them if the time runs out.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include <manychain/fit.hpp>

#include "run/deadline.hpp"
#include "warmup/warmup.hpp"

namespace mc::detail {

class PilotLog {
 public:
  PilotLog(Engine& engine, Deadline& deadline) : engine_(engine), deadline_(deadline) {}

  /// Runs a warm-up. If the deadline strikes, the engine is left untempered, and the pilots of the
  /// coldest rung are returned as they last stood.
  Warmed watch(const WarmupPlan& plan, const std::function<Warmed()>& warm_up);
  /// At most `most_stages`, evenly thinned, and always the last.
  std::vector<Trace::Stage> stages() const;

  void persist(Archive& archive);

  static constexpr std::size_t most_stages = 256;

 private:
  void note(const HostGrid& pilots, std::int64_t iterations);
  Warmed salvage(const WarmupPlan& plan);

  Engine& engine_;
  Deadline& deadline_;
  HostGrid last_pilots_;  ///< kept only under a time limit
  std::vector<Trace::Stage> stages_;
  Trace::Stage last_stage_;
  std::int64_t seen_ = 0, thin_ = 1;
};

}  // namespace mc::detail
