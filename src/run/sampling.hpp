// Takes the reported chains from their fan-out to a verdict.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/stopwatch.hpp"
#include "run/verdict.hpp"

namespace mc::detail {

class Sampling {
 public:
  /// With `settling` given, exactly that many iterations are dropped and the tuning is left alone.
  Sampling(Population& population, std::optional<std::int64_t> settling, std::optional<std::int64_t> draws);

  Verdict run();

  Progress progress() const;
  /// All that came before the recorded draws.
  const Effort& warmup() const { return warmup_; }
  double sampling_seconds() const { return since_warmup_.seconds(); }
  std::vector<std::string> notices(const Verdict& verdict) const;

 private:
  void settle();
  void discard(std::int64_t iterations);
  bool retry_with_smaller_step(double planned_iterations);
  Verdict sample_fixed();
  Verdict sample_until_converged();

  Population& population_;
  Engine& engine_;
  std::optional<std::int64_t> settling_, draws_;
  std::int64_t round_;
  Effort fan_out_, warmup_;
  Stopwatch since_warmup_;
  int halvings_ = 0;
  bool is_recording_ = false;
  double expected_draws_ = 1;
};

}  // namespace mc::detail
