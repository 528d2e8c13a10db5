// What a run can measure beside its table: the evidence, marginal densities, and checks of a Gibbs sampler.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <manychain/summary.hpp>

namespace mc {

/// A Monte Carlo estimate, and its standard error.
struct Measurement {
  double estimate = 0;
  double se = 0;
};

/// The log marginal likelihood.
struct Evidence : Measurement {
  /// "stepping stones", "bridge sampling", "nested sampling", "sequential Monte Carlo", "Chib" or
  /// "Chib-Jeliazkov"
  std::string method;
};

/// The mixture that was fitted to the modes, and the leg from it to the posterior.
struct FittedReference {
  struct Mode {
    Measurement weight;
    std::vector<double> location;  ///< the first 8 variables at a point near its middle
  };
  std::vector<Mode> modes;  ///< the heaviest first
  double elsewhere = 0;     ///< the share of the draws that lie in none of them
  int components = 0;
  std::vector<double> ladder, swap_rates;  ///< as in TemperingResult
  std::int64_t round_trips = 0;
};

/// How nested sampling or sequential Monte Carlo went.
struct ParticleResult {
  std::string algorithm;
  int populations = 0;
  int particles = 0;  ///< in each population
  int stages = 0;
  double effective_populations = 0;  ///< by their weights in the evidence
};

/// A parameter's marginal density at one value, three ways.
struct MarginalDensity {
  std::string variable;
  double value = 0;
  double kernel = Estimate::undefined;         ///< from the stored draws
  std::optional<Measurement> rao_blackwell{};  ///< where the sampler has that parameter's full conditional
  std::optional<Measurement> chen{};           ///< unless the conditional's support is too narrow
};

struct GibbsChecks {
  /// Of the log of the density over the averaged transition density. In a converged sampler its median is
  /// near the log evidence, and its sd is small.
  double ritter_tanner_median = 0, ritter_tanner_sd = 0;
  /// The log of the density's ratio at two points, over the sampler's estimate of it: 0 if converged.
  Measurement zellner_min;
};

}  // namespace mc
