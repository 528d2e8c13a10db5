// What coupled and simulated tempering share: the warm-up, and the ladder that it leaves.
#pragma once

#include <vector>

#include "algorithms/tempering/leg.hpp"

namespace mc::detail {

/// Each vector starts at the hottest rung.
struct TunedLadder {
  Tempering asked;
  bool wants_evidence = false;
  int moves = 1;  ///< of a cycle
  /// For each gap: its swap rate, and the log of its colder rung's normalising constant over its hotter's.
  std::vector<double> swap_rates{}, log_stones{};
  std::vector<double> inverse_temperatures{}, reaches{};  ///< the second as RungAdapter::reach
  std::optional<TunedLeg> leg{};

  /// What was tuned, and not what was asked.
  void persist(Archive& archive) {
    archive("moves", moves)("swap_rates", swap_rates)("log_stones", log_stones);
    archive("inverse_temperatures", inverse_temperatures)("reaches", reaches);
    if (archive.may_transfer("leg/count")) archive("leg", leg);
    archive.require(moves >= 1, "moves");
  }
};

class TemperedAlgorithm : public Algorithm {
 public:
  TemperedAlgorithm(const Job& job, SamplerPlan plan);

  Traits traits() const override { return {.is_tempered = true}; }
  void warm_up(const WarmupPlan& plan) override;
  double usual_warmup() const override { return 150; }
  void persist_tuned(Archive& archive) override;
  int moves_per_draw() const override { return ladder_.moves; }

 protected:
  /// Those that were tuned, or else that the options set or warm-up starts from.
  int rung_count() const;
  Footprint ladder_footprint(int rungs, int replicas, double of_a_chain) const;
  /// The fields that both kinds report alike.
  TemperingResult describe_ladder(std::vector<double> swap_rates) const;
  /// Fails the verdict if the replicas have not made enough round trips, or are held up at one gap.
  void judge_ladder(Findings& findings) const;
  /// Whether warm-up is to fit a reference.
  bool wants_leg() const;

  TunedLadder ladder_;

 private:
  bool was_asked_for_;
};

/// Metropolis coupling: a replica on each rung.
std::unique_ptr<Algorithm> make_coupled(const Job& job, SamplerPlan plan);
/// One replica for each chain, which sets its own temperature.
std::unique_ptr<Algorithm> make_simulated(const Job& job, SamplerPlan plan);

}  // namespace mc::detail
