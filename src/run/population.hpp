// The reported chains: they fan out from the pilots, and every draw that they record is summed.
#pragma once

#include <cstdint>
#include <optional>

#include "engine/scheme.hpp"
#include "run/draw_store.hpp"
#include "run/moments.hpp"
#include "warmup/warmup.hpp"

namespace mc::detail {

/// Over the moves of all chains, on the reported rung, since recording began.
struct Totals {
  double iterations = 0, acceptance = 0, divergences = 0, nans = 0;
};

class Population {
 public:
  Population(Scheme& scheme, const Warmed& warmed, std::int64_t keep,
             std::optional<std::int64_t> planned_draws);

  Scheme& scheme() const { return *scheme_; }
  Engine& engine() const { return scheme_->engine(); }
  std::int64_t chains() const { return scheme_->chains(); }
  std::int64_t superchains() const { return superchains_of(chains()); }
  Moments& moments() { return moments_; }
  const DrawStore& store() const { return store_; }
  const Totals& totals() const { return totals_; }
  /// From the row of the first part on.
  SuperchainSums part_totals() const {
    const Shape& shape = engine().shape();
    return {engine().device(), state_.view(shape.part_row(0)), shape.evaluations_row() - shape.part_row(0),
            chains()};
  }
  Findings findings() const { return scheme_->findings(state_); }
  /// The draws that each chain has made since the fan-out, recorded or not.
  std::int64_t age() const { return age_; }

  /// As in Trace. It follows the stored draws.
  Draws statistics() const;

  // Both end early if the deadline strikes, with as many draws for every chain.

  /// Moves on unrecorded, and forgets what was recorded. All effort so far then counts as warm-up.
  void discard(std::int64_t draws);
  /// Records one batch, which ends when each chain has `draws` in all.
  void record_until(std::int64_t draws);

 private:
  /// Returns the draws that were made.
  std::int64_t advance(std::int64_t draws, const Recording& recording);

  Scheme* scheme_;
  DeviceGrid state_, sums_;
  Buffer center_;
  DrawStore store_, statistics_;
  Moments moments_;
  Totals totals_;
  std::int64_t age_ = 0;
};

}  // namespace mc::detail
