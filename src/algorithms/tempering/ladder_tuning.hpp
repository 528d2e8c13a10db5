// The pilot ladders, with an adapter for each rung.
#pragma once

#include <cstdint>
#include <vector>

#include "adapt/rung_adapter.hpp"
#include "algorithms/tempering/ladder.hpp"
#include "algorithms/tempering/leg_tuning.hpp"
#include "algorithms/tempering/tempered.hpp"

namespace mc::detail {

class LadderTuning {
 public:
  /// Every rung starts from the pilots of one.
  LadderTuning(Pilots started, const std::vector<double>& inverse_temperatures, bool tempers_prior,
               TunedLadder& ladder);

  Pilots pilots;
  LegTuning leg;
  /// In the model's own coordinates.
  const Preconditioner& cold_metric() const {
    return (has_unmapped_ ? unmapped_ : adapters_).back().metric();
  }
  const LearnedMap& cold_map() const { return adapters_.back().parts.front().map(); }
  double barrier() const { return barrier_of(rates_to_ease()); }
  double cold_log_density() { return quantile_of(pilots.log_densities(), 0.5); }

  /// `refit_every` is 0 to leave the metrics alone. The swap rates are from the last three quarters.
  void run_stage(std::int64_t cycles, const Stage& stage, int refit_every);
  /// Under a vague prior, starts the ladder again with a far hotter rung next to 0. Returns whether it did.
  bool reach_prior();
  /// By the last stage's swap rates. A ladder that was set by hand stays as it is.
  void respace_ladder(bool may_resize);
  /// For a rare event, the factor on every inverse temperature that brings the statistic's mean to the
  /// threshold.
  double tilt_factor() const;
  /// For simulated tempering: from here on, rungs differ in temperature and step size alone.
  void share_cold_metric();
  /// Returns whether any rung has found a map, which then needs a stage to be tuned and measured.
  bool learn_maps();
  /// Each rung whose map has not gained goes back to what it was.
  void review_maps();
  /// On the coldest rung alone: elsewhere a divergence costs only speed. The moves count as one cycle.
  void start_halving(std::int64_t watched_moves);
  /// Fixes the references of a sampler's parts. Returns the coldest rung's warnings.
  std::vector<std::string> settle_parts();
  /// Freezes the sampler, and fills in the ladder.
  void finish();
  void persist(Archive& archive) {
    archive("pilots", pilots)("rungs", adapters_)("likelihoods", likelihoods_);
    archive("has_reached", has_reached_)("has_unmapped", has_unmapped_)("unmapped", unmapped_)("leg", leg);
  }

 private:
  std::vector<double> rates_to_ease() const;
  void replace_rungs(const Respaced& next, double factor);
  void send(const Stage& stage = {});
  std::vector<double> inverse_temperatures() const;
  int rung_count() const { return static_cast<int>(adapters_.size()); }
  /// New pilots for the present adapters, each rung's copied from an old one.
  void rebuild(const std::vector<std::size_t>& sources);

  Engine& engine_;
  TunedLadder& ladder_;
  Tempering warming_;  ///< warm-up's swaps are always the most efficient, whichever are being compared
  std::vector<RungAdapter> adapters_;
  std::vector<RungAdapter> unmapped_;  ///< all of them while maps are on trial, and then the coldest
  std::vector<std::vector<double>> likelihoods_;  ///< of each rung, in the last stage
  bool tempers_prior_;
  bool has_reached_ = false, has_unmapped_ = false;
};

}  // namespace mc::detail
