// How every warm-up begins and ends, and the scouts that look for other modes meanwhile.
#pragma once

#include <cstdint>
#include <random>

#include "adapt/pilots.hpp"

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
    if (archive.is_reading()) {
      engine_.seed(seed_);
      engine_.discard(used_);
    }
  }

 private:
  std::uint64_t next() {
    ++used_;
    return engine_();
  }

  std::uint64_t seed_, used_ = 0;
  std::mt19937_64 engine_;
};

/// The scale of each coordinate's starting range.
Vector start_scales(const Description& model);

/// Pilots of the sampler's one rung at points of finite density, with any supplied gradient checked. Throws
/// InputError with the term that is not finite. Each of `groups` groups shares the best of its pilots'
/// points. Where there may be several modes, the pilots of the last quarter each keep their own.
Pilots start_pilots(Engine& engine, Sampler& sampler, HostRandom& random, int groups, int extra = 0);

/// Starts the scouts far out, to run beside the pilots while those are tuned.
void send_scouts(Pilots& pilots, HostRandom& random);
/// A scout that moves freely, as high as the pilots but far from them, has found another mode. It
/// takes a pilot's place, so that the verdict sees the disagreement.
bool recall_scouts(Pilots& pilots, const Preconditioner& metric);

/// The pilots have their gradients.
void choose_watched(Pilots& pilots, Watched& watched);

/// Checks the sampler's own code, and notes what the reported chains need of the finished pilots.
void hand_over(Pilots& pilots, const Preconditioner& metric, Warmed& warmed);

/// Throws InputError if a batched likelihood has given the wrong gradient at this point.
void check_batched_gradient(Engine& engine, const Vector& point, const Vector& gradient);

}  // namespace mc::detail
