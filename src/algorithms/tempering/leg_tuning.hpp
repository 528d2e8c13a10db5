// Fits the reference to the modes, and tunes its leg beside the pilot ladders.
#pragma once

#include <memory>
#include <optional>

#include "algorithms/mixture/modes.hpp"
#include "algorithms/tempering/leg.hpp"

namespace mc::detail {

class LegTuning {
 public:
  explicit LegTuning(Engine& engine) : engine_(&engine) {}
  LegTuning(const LegTuning&) = delete;
  LegTuning& operator=(const LegTuning&) = delete;
  ~LegTuning() = default;

  /// The pilots' draws on the coldest rung and on the hottest, since the last `forget`.
  Matrix cold, hot;
  bool is_watching = false;
  bool is_needed = false;  ///< it is kept however badly the mixture fits

  /// Follows a cycle of the pilots.
  void cycle(Pilots& pilots);
  void forget();
  /// From those draws, and from the pilots between them.
  Discovery discover(Pilots& pilots, std::int64_t chains, HostRandom& random) const;
  void start(Discovery found);
  double missed() const { return tuned_.missed; }
  /// Fits the mixture again, and spaces the rungs anew.
  void refit();
  /// Empty if it has not started, or has not been worth its cost.
  std::optional<TunedLeg> finish();
  void persist(Archive& archive);

 private:
  Engine* engine_;
  TunedLeg tuned_;
  std::unique_ptr<Leg> leg_;
  Matrix excesses_;  ///< as from Leg, over the same cycles as the draws
};

}  // namespace mc::detail
