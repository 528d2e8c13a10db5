// The reported chains: they fan out from the pilots, and every draw that they record is summed.
#pragma once

#include <cstdint>
#include <optional>

#include "algorithms/algorithm.hpp"
#include "run/batch_reader.hpp"
#include "run/moments.hpp"
#include "run/stored_draws.hpp"
#include "run/watched_sums.hpp"

namespace mc::detail {

/// Over the moves of all chains, on the reported rung, since recording began.
struct MoveTotals {
  double iterations = 0, acceptance = 0, divergences = 0, nans = 0;
};

class Population {
 public:
  /// The algorithm has started.
  Population(Algorithm& algorithm, const Sizes& sizes, std::optional<std::int64_t> planned_draws,
             std::filesystem::path spool);

  Algorithm& algorithm() const { return *algorithm_; }
  Engine& engine() const { return algorithm_->engine(); }
  std::int64_t chains() const { return algorithm_->chains(); }
  std::int64_t superchains() const { return engine().superchains(chains()); }
  // These five wait for the device.
  void merge_batches();
  /// As a Watch orders them.
  std::vector<Assessment> assess_watched();
  const Moments& moments() {
    collect();
    return moments_;
  }
  const MoveTotals& totals() {
    collect();
    return totals_;
  }
  /// Of the whole run so far, as far as the batches have ended.
  Effort effort();
  // As `moments` will have them, without a wait.
  std::int64_t draws() const {
    return reader_.waiting().empty() ? moments_.draws() : reader_.waiting().back().draws;
  }
  std::size_t batches() const { return moments_.batches() + reader_.waiting().size(); }
  std::size_t batch_limit() const { return moments_.batch_limit(); }
  /// From the row of the first part on.
  SuperchainSums part_totals() const {
    const Shape& shape = engine().shape();
    return {engine(), state_.view(shape.part_row(0)), shape.evaluations_row() - shape.part_row(0), chains()};
  }
  Findings findings() const { return algorithm_->findings(state_); }
  /// The draws that each chain has made since the fan-out, recorded or not.
  std::int64_t age() const { return age_; }

  /// The fewest recorded draws at which it can stop.
  std::int64_t begun_draws() const;

  Fetched fetch(bool leaves_on_device);
  DeviceDraws share() const { return stored_.share(recorded_); }
  void persist(Archive& archive);
  /// Of the chains, their sums and their stored draws, which are most of a checkpoint.
  double bytes() const;

  /// For chains without a ladder.
  void use_double();

  // Both end early if the deadline strikes, with as many draws for every chain. After a
  // checkpoint that was taken within one, the same call goes on from there.

  /// Moves on unrecorded, and forgets what was recorded. All effort so far then counts as warm-up.
  void discard(std::int64_t draws);
  /// Records one batch, which ends when each chain has `draws` in all.
  void record_until(std::int64_t draws);

 private:
  void collect();
  /// With a row for each rung.
  Grid evaluations() const {
    return {state_.view(engine().shape().evaluations_row()).values, padded_to_warps(engine().own(chains()))};
  }
  void add_evaluations(const SuperchainSums& counted);
  /// Returns the draws that were made.
  std::int64_t advance(std::int64_t draws, const Recording& recording);

  Algorithm* algorithm_;
  DeviceGrid state_, sums_;
  Buffer center_, periods_;
  StoredDraws stored_;
  BatchReader reader_;
  Moments moments_;
  std::optional<WatchedSums> watched_;
  MoveTotals totals_;
  Effort counted_;  ///< the evaluations since the fan-out
  std::int64_t age_ = 0, recorded_ = 0;
  std::optional<std::int64_t> advancing_since_;  ///< the engine's iterations
  bool is_cut_short_ = false;
};

}  // namespace mc::detail
