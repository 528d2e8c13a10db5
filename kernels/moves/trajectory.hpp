// The length of an iteration's trajectory. All chains share it, so no lane waits for another.
#pragma once

#include <cstdint>

#include <manychain/kernels/moves/tuning.hpp>

namespace mc::detail {

struct Trajectory {
  int steps;
  float step_size;

  /// The time is jittered over (0.5, 1.5) of its mean, or with fixed steps over (0.85, 1.15), by the
  /// golden-ratio sequence, which spreads any run of iterations evenly. Host and device round the step
  /// count alike: it has no sum to fuse.
  MC_FN Trajectory(const Tuning& tuning, std::int64_t iteration) {
    const TrajectoryLength& length = tuning.trajectory;
    const std::uint32_t fraction = (static_cast<std::uint32_t>(iteration) * 0x9E3779B9U) >> 10;
    const float jitter = tuning.is_climbing ? 1 : static_cast<float>(fraction + (1U << 21)) * 0x1p-22F;
    const float exact = length.is_fixed ? length.mean_steps : jitter * length.mean_steps;
    steps = static_cast<int>(exact);
    if (static_cast<float>(steps) < exact || steps == 0) ++steps;
    step_size = static_cast<float>(tuning.step_size) *
                (length.is_fixed ? 0.7F + 0.3F * jitter : exact / static_cast<float>(steps));
  }
};

}  // namespace mc::detail
