// Decides whether a run can be trusted, and says why not.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "run/population.hpp"

namespace mc::detail {

/// The ESS that the verdict asks for: it gives each mean to a twentieth of an sd.
inline constexpr double least_ess = 400;
/// Posteriors that were sampled right had at most 8e-5; those with an sd 10% off had 2e-3 or more.
inline constexpr double most_divergent_share = 1e-4;

/// Where a field names a variable, it is the worst of those that fail.
struct Verdict {
  std::vector<Assessment> variables;
  Totals totals;
  Findings findings;
  std::optional<std::size_t> not_finite{}, unmixed{}, drifting{};
  double chains = 0;
  bool was_retried = false;  ///< with a smaller step, after divergences
  std::size_t slowest = 0;
  double smallest_ess = 0;  ///< of any mean or sd

  bool is_stationary() const { return !unmixed && !drifting; }
  bool diverges() const {
    // The mass that is missed goes with the divergences for each effective draw. Under tempering the
    // ESS is that of the modes' weights, which says nothing of it.
    const bool outweigh_draws =
        !findings.tempering && totals.divergences >= 3 && totals.divergences > 2e-3 * smallest_ess;
    return outweigh_draws || totals.divergences >= most_divergent_share * totals.iterations;
  }
  bool is_frozen() const { return totals.acceptance < 1e-3 * totals.iterations && smallest_ess < least_ess; }
};

Verdict judge(Population& population);

/// Empty if the run has converged.
std::vector<std::string> warnings_of(const Verdict& verdict, const std::vector<std::string>& names,
                                     double superchains);

}  // namespace mc::detail
