// What a warm-up is asked for, and what it leaves beside the tuned sampler.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "device/superchain_sums.hpp"

namespace mc::detail {

struct WarmupPlan {
  Precision precision = Precision::automatic;
  std::optional<std::int64_t> iterations{};
  std::int64_t chains = 0;  ///< about as many as will be reported
};

struct Warmed {
  std::optional<DeviceGrid> pilots{};  ///< `pilot_count` columns for each rung
  std::vector<double> center{};        ///< near each variable's mean
  double rounding_noise = Estimate::undefined;
  bool pilots_differ = false;  ///< they may be in different modes, which only all of them together would show
  std::string metric{};
  std::vector<std::string> warnings{}, notices{};

  /// All but the pilots.
  void persist(Archive& archive) {
    archive("center", center)("rounding_noise", rounding_noise)("pilots_differ", pilots_differ);
    archive("metric", metric)("warnings", warnings)("notices", notices);
  }
};

/// Stands in for a warm-up: the pilots stay at position(pilot, coordinate).
Warmed without_warmup(Engine& engine, Sampler& sampler, const std::function<double(int, int)>& position);

}  // namespace mc::detail
