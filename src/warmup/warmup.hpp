// Warm-up: tunes a move on a few pilot chains, at a cost that does not grow with the chain count.
// docs/methods.md describes the stages.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/scheme.hpp"
#include "engine/superchain_sums.hpp"

namespace mc::detail {

struct WarmupPlan {
  Precision precision = Precision::automatic;
  Kernels narrow, wide;  ///< in single and in double; `narrow` is not needed for Precision::float64
  std::optional<std::int64_t> iterations;
  int fewest_steps = 1;  ///< of a trajectory of fixed steps
};

/// The engine is left with the tuning and the kernels to sample with.
struct Warmed {
  std::optional<DeviceGrid> pilots{};  ///< `pilot_count` columns for each rung
  std::vector<double> center{};        ///< near each variable's mean
  Precision precision = Precision::float64;
  double rounding_noise = Estimate::undefined;
  bool pilots_differ = false;  ///< they may be in different modes, which only all of them together would show
  std::string metric{};
  std::vector<std::string> warnings{}, notices{};

  /// All but the pilots.
  void persist(Archive& archive) {
    archive("center", center), archive("precision", precision), archive("rounding_noise", rounding_noise);
    archive("pilots_differ", pilots_differ), archive("metric", metric);
    archive("warnings", warnings), archive("notices", notices);
  }
};

/// With its choice among the plan's kernels.
void persist_engine(Archive& archive, Engine& engine, const WarmupPlan& plan);

Warmed warm_up(Engine& engine, const WarmupPlan& plan);

}  // namespace mc::detail
