// The reported chains: they fan out from the pilots, and every draw that they record is summed.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "engine/engine.hpp"
#include "run/draw_store.hpp"
#include "run/moments.hpp"
#include "warmup/warmup.hpp"

namespace mc::detail {

/// Over the recorded draws of all chains.
struct Totals {
  double iterations = 0, acceptance = 0, divergences = 0, nans = 0;
};

class Population {
 public:
  Population(Engine& engine, const Warmed& warmed, std::int64_t chains, std::int64_t keep,
             std::optional<std::int64_t> planned_draws);

  Engine& engine() const { return *engine_; }
  std::int64_t chains() const { return state_.chains(); }
  std::int64_t superchains() const { return std::min<std::int64_t>(chains(), pilot_count); }
  Moments& moments() { return moments_; }
  const DrawStore& store() const { return store_; }
  const Totals& totals() const { return totals_; }

  /// Forgets what was recorded, and moves on unrecorded. All effort so far then counts as warm-up.
  void discard(std::int64_t iterations);
  /// Records one batch, which ends when each chain has `draws` in all.
  void record_until(std::int64_t draws);

 private:
  std::vector<double> sum_superchains(Grid grid, std::int64_t rows);

  Engine* engine_;
  DeviceGrid state_, sums_;
  Buffer center_, results_;
  DrawStore store_;
  Moments moments_;
  Totals totals_;
};

}  // namespace mc::detail
