// What coupled and simulated tempering share: the warm-up, and the ladder that it leaves.
#pragma once

#include <vector>

#include "algorithms/tempering/leg.hpp"
#include "algorithms/tempering/tempering.hpp"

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
  std::optional<Measurement> by_particles{};  ///< the log evidence, where there is no leg

  /// What was tuned, and not what was asked.
  void persist(Archive& archive) {
    archive("moves", moves)("swap_rates", swap_rates)("log_stones", log_stones);
    archive("inverse_temperatures", inverse_temperatures)("reaches", reaches);
    if (archive.may_transfer("leg/count")) archive("leg", leg);
    if (archive.may_transfer("by_particles/count")) archive("by_particles", by_particles);
    archive.require(moves >= 1, "moves");
  }
};

class TemperedAlgorithm : public Algorithm {
 public:
  TemperedAlgorithm(const Job& job, SamplerPlan plan, ParticleCheck check);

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
  bool wants_second_estimate() const {
    return ladder_.wants_evidence && ladder_.asked.reference != Tempering::Reference::prior;
  }
  /// The particles' stages go with the rungs, and each adds variance. So many give an error of about 0.04.
  static int particles_for(int rungs) { return std::clamp(4 * rungs, 16, 256); }

  ParticleCheck check_;
  bool was_asked_for_;
};

/// Metropolis coupling: a replica on each rung.
std::unique_ptr<Algorithm> make_coupled(const Job& job, SamplerPlan plan, ParticleCheck check);
/// One replica for each chain, which sets its own temperature.
std::unique_ptr<Algorithm> make_simulated(const Job& job, SamplerPlan plan, ParticleCheck check);

}  // namespace mc::detail
