// What a run can measure beside its table: the evidence, marginal densities, and checks of a Gibbs sampler.
#pragma once

#include <optional>
#include <string>

#include <manychain/summary.hpp>

namespace mc {

/// A Monte Carlo estimate, and its standard error.
struct Measurement {
  double estimate = 0;
  double se = 0;
};

/// The log marginal likelihood.
struct Evidence : Measurement {
  std::string method;  ///< "stepping stones", "Chib" or "Chib-Jeliazkov"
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
