// How the reported chains advance: by their move alone, or with changes of rung between moves.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/engine.hpp"

namespace mc::detail {

/// What a scheme adds to a run's results and to its verdict.
struct Findings {
  std::optional<TemperingResult> tempering{};
  std::optional<Measurement> log_evidence{}, tail_probability{};
  std::optional<Coalescence> coalescence{};
  std::vector<std::string> warnings{};
  /// The share that the draws so far make up of those that it needs.
  double sufficiency = 1;

  /// `share` is the sufficiency at most: 1 if more draws would not help.
  void fail(double share, std::string warning) {
    sufficiency = std::min(sufficiency, share);
    warnings.push_back(std::move(warning));
  }
};

/// Iterations in which a tuned move gets about as far as one of HMC.
inline std::int64_t round_length(const Engine& engine) {
  if (engine.uses_trajectory()) return 1;
  if (engine.model().parts.empty()) return std::max(5, engine.shape().dimension);
  double length = 5;
  for (const PartPlan& part : engine.model().parts)
    length = std::max(length, std::min(part.sweeps / part.share, 1e3));
  return std::llround(length);
}

/// By itself it is the untempered scheme.
class Scheme {
 public:
  Scheme(Engine& engine, std::int64_t chains) : engine_(engine), chains_(chains) {}
  Scheme(const Scheme&) = delete;
  Scheme& operator=(const Scheme&) = delete;
  virtual ~Scheme() = default;

  Engine& engine() const { return engine_; }
  std::int64_t chains() const { return chains_; }

  /// Draws in which a chain should forget much of where it was.
  virtual std::int64_t round() const { return round_length(engine_); }
  virtual int moves_per_draw() const { return 1; }

  /// `done` is the iterations that it had run before a checkpoint, when it is called again to go on from
  /// there.
  virtual void advance(DeviceGrid& state, std::int64_t draws, const Recording& recording, std::int64_t done) {
    engine_.advance(state, chains_, draws - done, after(recording, done));
  }
  /// The fewest draws at which an advance can end, once it has run so many iterations.
  virtual std::int64_t begun(std::int64_t iterations) const { return iterations; }
  /// After an exception has ended `advance` at so many iterations: returns the draws that each chain gained.
  virtual std::int64_t cut_short(DeviceGrid& /*state*/, std::int64_t iterations,
                                 const Recording& /*recording*/) {
    return iterations;
  }
  /// As in Trace, which counts the rungs from the hottest.
  virtual std::vector<std::vector<int>> replica_paths() const { return {}; }
  /// Forgets what it has counted.
  virtual void clear() {}
  virtual Findings findings(const DeviceGrid& /*state*/) const { return {}; }
  virtual void persist(Archive& /*archive*/) {}

 protected:
  static Recording after(Recording recording, std::int64_t draws) {
    recording.first_draw += draws;
    return recording;
  }

 private:
  Engine& engine_;
  std::int64_t chains_;
};

}  // namespace mc::detail
