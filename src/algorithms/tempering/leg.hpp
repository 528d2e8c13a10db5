// The second leg of the ladders: replicas between a fitted mixture and the posterior, which swap with the
// reported rung. It carries draws between modes of any widths, and gives the evidence by bridge sampling.
#pragma once

#include <optional>
#include <vector>

#include <manychain/kernels/tempering/leg.hpp>

#include "algorithms/algorithm.hpp"
#include "algorithms/tempering/ladder_sums.hpp"
#include "algorithms/tempering/mixture_moves.hpp"

namespace mc::detail {

/// What warm-up leaves. Each rung samples the mixture times (density / mixture)^power.
struct TunedLeg {
  FittedMixture mixture;
  std::vector<double> powers;             ///< from 0 to 1
  std::vector<double> sizes, log_ratios;  ///< of each gap's hotter rung, and as in LegPlan
  std::vector<int> modes;                 ///< as from modes_of
  Matrix places;                          ///< the first variables at each component's mean
  /// Of the prior as it is written, which may lack a constant. Empty if that is not known.
  std::optional<Measurement> log_prior_mass;
  double missed = 0;  ///< as in Discovery

  int gaps() const { return static_cast<int>(sizes.size()); }
  void persist(Archive& archive);
};

inline void persist(Archive& archive, Measurement& value) {
  archive("estimate", value.estimate)("se", value.se);
}

/// What the leg has shown.
struct LegReport {
  FittedReference reference;
  /// Of the density as it is written. Empty unless the leg has mixed.
  std::optional<Measurement> log_mass;
  /// It has brought each ladder fresh draws, and the mixture reaches nearly all of the posterior.
  bool weighs_modes = false;
};

class Leg {
 public:
  /// `tuned` must outlive it, and may change only in its sizes.
  Leg(Engine& engine, const TunedLeg& tuned, std::int64_t ladders);
  /// That it takes for each ladder. Before warm-up it counts on one rung.
  static double numbers(const Shape& shape, const std::optional<TunedLeg>& tuned);

  /// Follows a cycle's moves, whose next must renew the gradients.
  void cycle(const Sampler& sampler, const Launch& moves);
  void end_batch();
  void clear();
  void persist(Archive& archive);

  const TunedLeg& tuned() const { return *tuned_; }
  const MixtureMoves& moves() const { return moves_; }
  /// A row for each ladder and a column for each rung, the posterior's too. Only for a team of one.
  Matrix excesses() const;
  std::vector<double> swap_rates() const { return swap_rates(sums()); }
  /// In each cycle of a ladder.
  double trip_rate() const { return sums().total(LegPlan::trip_row) / cycles_of_all(); }
  LegReport report() const;

 private:
  SuperchainSums sums() const { return {*engine_, sums_.view(), sums_.rows(), ladders_}; }
  double cycles_of_all() const { return static_cast<double>(cycles_) * static_cast<double>(ladders_); }
  std::vector<double> swap_rates(const SuperchainSums& totals) const;
  void fill_from(const Launch& moves);
  std::vector<FittedReference::Mode> weigh_modes(const SuperchainSums& totals) const;

  Engine* engine_;
  const TunedLeg* tuned_;
  std::int64_t ladders_;
  MixtureMoves moves_;
  LegPlan plan_;
  DeviceGrid rungs_, sums_;
  LadderSums batches_;
  std::int64_t cycles_ = 0;
  bool is_filled_ = false;
};

}  // namespace mc::detail
