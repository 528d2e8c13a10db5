// A mixture with a component for each mode that is known, from the draws or from an optimiser.
#pragma once

#include <vector>

#include "algorithms/mixture/peaks.hpp"

namespace mc::detail {

struct Discovery {
  FittedMixture mixture;  ///< with its cover, and weights by importance sampling
  double log_mass = 0;    ///< of all of it, roughly
  double missed = 0;      ///< the share of that where the draws have hardly been
};

/// `cold` are draws of the posterior that may lack a mode, `hot` are from about the prior, and `starts` are
/// further points to climb from.
Discovery discover_modes(Engine& engine, const Matrix& cold, const Matrix& hot, const Matrix& starts,
                         std::int64_t chains, HostRandom& random);

/// For each component but the cover, the heaviest of those that it is joined to without a valley between.
std::vector<int> modes_of(Engine& engine, const FittedMixture& mixture, const Matrix& draws);

}  // namespace mc::detail
