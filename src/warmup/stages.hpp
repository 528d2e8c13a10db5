// The stages of warm-up, in the order that they run.
#pragma once

#include <cstdint>
#include <random>

#include "moves/sampler_tuner.hpp"
#include "warmup/pilots.hpp"

namespace mc::detail {

/// The host's own few random choices. The engine's output is standard, so it is the same everywhere.
class HostRandom {
 public:
  explicit HostRandom(std::uint64_t seed) : seed_(seed), engine_(seed) {}
  double uniform(double low, double high) {
    return low + (high - low) * static_cast<double>(next() >> 11) * 0x1p-53;
  }
  int below(std::size_t count) { return static_cast<int>(next() % count); }
  void persist(Archive& archive) {
    archive("used", used_);
    archive.require(used_ < std::uint64_t{1} << 36, "used");
    if (archive.is_reading()) engine_.seed(seed_), engine_.discard(used_);
  }

 private:
  std::uint64_t next() { return ++used_, engine_(); }

  std::uint64_t seed_, used_ = 0;
  std::mt19937_64 engine_;
};

/// The scale of each coordinate's starting range.
Vector start_scales(const Description& model);

/// Puts the pilots at points of finite density, or throws InputError with the term that is not finite.
/// Each of `groups` groups shares one of its own candidates: the best, or in a user's model's last quarter
/// the first.
void start(Pilots& pilots, HostRandom& random, int groups);

/// Pilots on the engine's one rung, started and with any supplied gradient checked.
Pilots start_pilots(Engine& engine, const WarmupPlan& plan, HostRandom& random, int groups, int extra = 0);

/// Pilots that were restarted from a lower level at which they moved freely, as they would in another mode.
struct LowerLevels {
  int pilots = 0;
  bool may_have_mass = false;  ///< the density there is flat enough to make up for its height
};

/// Brings the pilots to the posterior's typical set, and the metric near its shape. It takes at most half of
/// a fixed warm-up.
LowerLevels climb(Pilots& pilots, Preconditioner& metric, SamplerTuner& parts, HostRandom& random,
                  const WarmupPlan& plan);

/// How far single precision is from double, at the pilots' positions.
struct Rounding {
  /// The larger of the sd of the log density's error, and any variable's error in its own sds. An underflow
  /// is none: it is no error in any chain.
  double noise = 0;
  std::string underflowing{};   ///< a variable that single precision holds only as 0
  bool is_mostly_lost = false;  ///< it has a scale of its own down there, and is not just negligible
};

/// Past `most_noise`, or if a variable is mostly lost, it leaves the engine in double and the pilots as they
/// were.
Rounding use_single_within(double most_noise, Pilots& pilots, const WarmupPlan& plan);

/// Leaves the engine in the precision to sample in.
void choose_precision(Pilots& pilots, const WarmupPlan& plan, Warmed& warmed);

/// Starts the scouts far out, to run beside the pilots while those are tuned.
void send_scouts(Pilots& pilots, HostRandom& random);
/// A scout that moves freely, as high as the pilots but far from them, has found another mode. It
/// takes a pilot's place, so that the verdict sees the disagreement.
bool recall_scouts(Pilots& pilots, const Preconditioner& metric);

/// Tunes the metric, the step size and for HMC the trajectory, and freezes them.
/// Returns whether, along some coordinate, the pilots kept their own places all through the second half.
bool tune(Pilots& pilots, Preconditioner& metric, SamplerTuner& parts, std::optional<std::int64_t> iterations,
          int fewest_steps, Warmed& warmed);

/// Notes what the reported chains need of the finished pilots.
void hand_over(Pilots& pilots, const Preconditioner& metric, Warmed& warmed);

}  // namespace mc::detail
