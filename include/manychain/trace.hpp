// What a run saw beside its draws.
#pragma once

#include <cstdint>
#include <vector>

#include <manychain/draws.hpp>

namespace mc {

/// Any part may be empty.
struct Trace {
  /// "log_density", "acceptance" and "diverged", for each stored draw. The last two cover the iterations
  /// since the stored draw before.
  Draws statistics;
  /// Draws of the variables from the prior, as one chain. Empty where the prior is improper.
  Draws prior;

  /// The pilot chains after some warm-up iterations.
  struct Stage {
    std::int64_t iteration = 0;
    double step_size = 0, acceptance = 0;
    double log_density_q5 = 0, log_density_median = 0, log_density_q95 = 0;
  };
  std::vector<Stage> warmup;
  /// Under tempering, the rung of a few replicas after each of the first cycles. It is a place in
  /// TemperingResult::ladder.
  std::vector<std::vector<int>> replica_paths;
};

}  // namespace mc
