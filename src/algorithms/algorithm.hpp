// What the run loop needs of an algorithm: it plans its memory, warms up, advances the reported chains,
// reports its findings, and persists. By default the chains advance by the tuned sampler alone.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "adapt/warmed.hpp"

namespace mc::detail {

/// What an algorithm is made from. All of it outlives the algorithm.
struct Job {
  const Program& program;
  const Options& options;
  const Description& model;
  Device& device;
  const Hooks& hooks;
  std::uint64_t seed;
};

/// What an algorithm asks of memory, in doubles.
struct Footprint {
  int rungs = 1, replicas = 1;  ///< of a pilot, and of a reported chain
  bool may_add_rungs = false;   ///< in warm-up
  double of_a_chain = 0;        ///< beside its replicas' states
  double pilot_columns = 0;     ///< with the scouts
  double pilots = 0;            ///< in the back end's memory
  double clouds = 0;            ///< in the host's
};

/// What an algorithm adds to a run's results and to its verdict.
struct Findings {
  std::optional<TemperingResult> tempering{};
  std::optional<FittedReference> reference{};
  std::optional<ParticleResult> particles{};
  std::optional<Evidence> log_evidence{}, evidence_check{};
  std::optional<Measurement> tail_probability{};
  std::optional<Coalescence> coalescence{};
  std::vector<std::string> warnings{}, notices{};
  /// The share that the draws so far make up of those that it needs.
  double sufficiency = 1;

  /// `share` is the sufficiency at most: 1 if more draws would not help.
  void fail(double share, std::string warning) {
    sufficiency = std::min(sufficiency, share);
    warnings.push_back(std::move(warning));
  }
};

class Algorithm {
 public:
  /// What the rest of a run may count on.
  struct Traits {
    bool is_exact = false;     ///< no draw depends on the last, so nothing need settle or be tuned
    bool is_tempered = false;  ///< the sampler is tuned for a ladder
    bool keeps_pace = true;    ///< each iteration gives every chain a draw
  };

  Algorithm(const Job& job, SamplerPlan plan);
  Algorithm(Algorithm&&) = default;
  Algorithm& operator=(Algorithm&&) = delete;
  virtual ~Algorithm() = default;

  Engine& engine() const { return *engine_; }
  Sampler& sampler() { return sampler_; }
  const Warmed& warmed() const { return warmed_; }
  /// As reported, once it has started.
  std::int64_t chains() const { return chains_; }
  virtual Traits traits() const { return {}; }

  // Planning.
  /// As far as it is known, and with so many more rungs.
  virtual Footprint footprint(int further_rungs) const;
  /// Those whose kernels it needs. Single needs double too, to measure its rounding noise against.
  virtual std::vector<Precision> precisions(Precision asked) const;

  // Warm-up, which only the leader of a team runs.
  virtual void warm_up(const WarmupPlan& plan) = 0;
  /// In iterations, for a progress bar.
  virtual double usual_warmup() const { return 75 * static_cast<double>(engine().plan().round_length()); }
  /// What warm-up has left, for a checkpoint and for the rest of the team.
  virtual void persist_tuned(Archive& archive);

  // Sampling.
  virtual void start(std::int64_t chains) { chains_ = chains; }
  /// Each chain stands at its pilot. It may start them elsewhere.
  virtual void place(DeviceGrid& /*state*/) {}
  /// Draws in which a chain should forget much of where it was.
  virtual std::int64_t round() const { return engine().plan().round_length(); }
  virtual int moves_per_draw() const { return 1; }
  /// `done` is the iterations that it had run before a checkpoint, when it is called again to go on from
  /// there.
  virtual void advance(DeviceGrid& state, std::int64_t draws, const Recording& recording, std::int64_t done) {
    engine().advance({sampler_, state, chains_}, draws - done, after(recording, done));
  }
  /// The fewest draws at which an advance can end, once it has run so many iterations.
  virtual std::int64_t begun(std::int64_t iterations) const { return iterations; }
  /// After an exception has ended `advance` at so many iterations: returns the draws that each chain gained.
  virtual std::int64_t cut_short(DeviceGrid& /*state*/, std::int64_t iterations,
                                 const Recording& /*recording*/) {
    return iterations;
  }
  /// Forgets what it has counted.
  virtual void clear() {}
  virtual Findings findings(const DeviceGrid& /*state*/) const { return {}; }
  /// As in Trace.
  virtual std::vector<std::vector<int>> replica_paths() const { return {}; }
  /// What it has counted while sampling.
  virtual void persist(Archive& /*archive*/) {}

 protected:
  static Recording after(Recording recording, std::int64_t draws) {
    recording.first_draw += draws;
    return recording;
  }
  Footprint footprint_of(int rungs, int replicas, double of_a_chain) const;

  std::unique_ptr<Engine> engine_;
  Sampler sampler_;
  Warmed warmed_;

 private:
  std::int64_t chains_ = 0;
};

}  // namespace mc::detail
