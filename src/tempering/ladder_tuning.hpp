// The pilot ladders, with a tuner for each rung.
#pragma once

#include <cstdint>
#include <vector>

#include "tempering/ladder.hpp"
#include "tempering/rung_tuner.hpp"
#include "tempering/schemes.hpp"

namespace mc::detail {

class LadderTuning {
 public:
  /// Every rung starts from the pilots of one.
  LadderTuning(Pilots started, const std::vector<double>& powers, TunedLadder& ladder);

  Pilots pilots;
  const Preconditioner& cold_metric() const { return tuners_.front().metric; }
  double barrier() const { return barrier_of(rates_to_ease()); }
  double cold_level() { return quantile_of(pilots.log_densities(), 0.5); }

  /// `refit_every` is 0 to leave the metrics alone. The swap rates are from the last three quarters.
  void run_stage(std::int64_t scans, bool climbing, int refit_every, double gain);
  /// Under a vague prior, starts the ladder again with a far lower power next to 0. Returns whether it did.
  bool reach_prior();
  /// By the last stage's swap rates. A ladder that was set by hand stays as it is.
  void respace_ladder(bool may_resize);
  /// For a rare event, the factor on every power that brings the statistic's mean to the threshold.
  double tilt_factor() const;
  /// For simulated tempering: from here on, rungs differ in power and step size alone.
  void share_cold_metric();
  /// Fixes the references of a sampler's parts. Returns the coldest rung's warnings.
  std::vector<std::string> settle_parts();
  void estimate_stones();
  void persist(Archive& archive) {
    archive("pilots", pilots), archive("rungs", tuners_), archive("likelihoods", likelihoods_);
    archive("shared_steps", shared_steps_), archive("has_reached", has_reached_);
  }

 private:
  std::vector<double> rates_to_ease() const;
  void replace_rungs(const Respaced& next, double factor);
  void send(bool climbing);
  /// New pilots for the present tuners, each rung's copied from an old one.
  void rebuild(const std::vector<std::size_t>& sources);

  Engine& engine_;
  TunedLadder& ladder_;
  Tempering warming_;  ///< warm-up's swaps are always the most efficient, whichever are being compared
  std::vector<RungTuner> tuners_;
  std::vector<std::vector<double>> likelihoods_;  ///< of each rung, in the last stage
  float shared_steps_ = 0;
  bool has_reached_ = false;
};

}  // namespace mc::detail
