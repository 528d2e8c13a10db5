// What a table holds each variable to. The worst of many sound variables is worse than one of them, by
// chance.
#pragma once

#include <cstddef>

#include "diagnostics/status.hpp"

namespace mc::detail {

/// The defaults are those of a variable that stands alone.
struct StatusLimits {
  double rhat = status::largest_rhat;
  double ess = status::enough_ess;
  double drift_chance = 1e-7;  ///< the level of the test of many chains' halves
  double stuck_chance = 1e-6;
  double memory_errors = 4;  ///< the standard errors by which many chains may seem to remember their starts
};

/// A table of sound variables breaks each of them at most once in 200 times.
StatusLimits limits_for(std::size_t variables, std::size_t chains, std::size_t draws);

}  // namespace mc::detail
