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

/// The coordinates along which a neck is likeliest, for the verdict. `center` is that of a Watch.
struct Watched {
  std::vector<int> coordinates{};
  std::vector<std::string> names{};
  std::vector<double> center{};
  bool is_smooth = false;  ///< the density has no jump or wall, so its gradients' identities hold
  bool has_necks = false;  ///< the pilots often had to halve their steps

  void persist(Archive& archive) {
    archive("coordinates", coordinates)("names", names)("center", center)("is_smooth", is_smooth)("has_necks",
                                                                                                  has_necks);
    archive.require(
        names.size() == coordinates.size() && center.size() == Watch::variables_of_each * coordinates.size(),
        "center");
  }
};

/// The constrained coordinates up to a bound, since each triples its variable's sums, and a few others.
int most_watched(const Description& model);

struct Warmed {
  std::optional<DeviceGrid> pilots{};  ///< Engine::pilots() columns for each rung
  std::vector<double> center{};        ///< near each variable's mean
  double rounding_noise = Estimate::undefined;
  bool pilots_differ = false;  ///< they may be in different modes, which only all of them together would show
  std::string metric{};
  std::vector<std::string> warnings{}, notices{};
  std::string map{};
  Watched watched{};

  /// All but the pilots.
  void persist(Archive& archive) {
    archive("center", center)("rounding_noise", rounding_noise)("pilots_differ", pilots_differ);
    archive("metric", metric)("warnings", warnings)("notices", notices)("map", map)("watched", watched);
  }
};

/// Stands in for a warm-up: the pilots stay at position(pilot, coordinate).
Warmed without_warmup(Engine& engine, Sampler& sampler, const std::function<double(int, int)>& position);

}  // namespace mc::detail
