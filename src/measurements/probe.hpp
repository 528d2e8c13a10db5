// Measures a tuned sampler's transition densities on chains that stand in its posterior, and what follows
// from them.
#pragma once

#include <cstdint>

#include <manychain/fit.hpp>

#include "adapt/pilots.hpp"
#include "algorithms/algorithm.hpp"

namespace mc::detail {

/// For each chain, the mean of numbers that are given as logs. The chains are independent.
class LogMeans {
 public:
  void add(const Vector& logs);
  Vector logs() const { return totals_.array() - std::log(count_); }
  /// Over all chains.
  double log_mean() const;
  /// Each chain's mean over that of all. The error of a product of means is that of the sum of these.
  Vector relative() const { return (logs().array() - log_mean()).exp(); }
  static double error_of(const Vector& relative);

 private:
  Vector totals_ = Vector::Constant(pilot_count, -HUGE_VAL);
  double count_ = 0;
};

/// A set of parts, a bit for each.
using PartSet = std::uint64_t;
inline PartSet only_part(std::size_t index) { return PartSet{1} << index; }

class Probe {
 public:
  /// `memory` is about the sampler's autocorrelation time.
  Probe(Algorithm& algorithm, double memory);
  Probe(const Probe&) = delete;
  Probe& operator=(const Probe&) = delete;

  Engine& engine() const { return chains_.engine(); }
  Matrix positions() { return chains_.positions(); }

  /// Starts again from the posterior, with these parts' blocks held at `point`, and lets the others settle.
  void hold(PartSet parts, const Vector& point);
  /// Far enough for a measurement to be mostly new.
  void advance() { chains_.advance(spacing_, {.held_parts = held_}); }

  // These leave the chains where they are.
  /// The log density with which these parts, in turn, would take each chain to its row.
  Vector log_transition_densities(PartSet parts, const Matrix& destinations);
  Vector log_acceptances(std::size_t part);

 private:
  void step_copies(PartSet parts, Grid destination);

  Pilots chains_, copies_;
  DeviceGrid destinations_;
  Matrix starts_;
  std::int64_t spacing_;
  PartSet held_ = 0;
};

/// A point of high density, where the ordinate is measured best.
Vector central_point(Probe& probe);

/// The log density at `point` less the log of its posterior ordinate: by Chib (1995) for a draw from a
/// conditional, and by Chib and Jeliazkov (2001) for a Metropolis-Hastings move.
Measurement log_evidence_at(Probe& probe, const Vector& point);

GibbsChecks check_gibbs(Probe& probe);

/// Throws InputError unless the variable is a continuous parameter with fixed bounds, and `value` inside
/// them.
Description::Scalar scalar_for(const Description& model, const DensityPoint& point);

/// Fills in Chen's estimate, and the Rao-Blackwellised one where the sampler has that conditional.
MarginalDensity marginal_density(Probe& probe, const DensityPoint& point);

}  // namespace mc::detail
