// Decides whether a run can be trusted, and says why not.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "diagnostics/status.hpp"
#include "run/population.hpp"

namespace mc::detail {

/// The ESS that the verdict asks for: it gives each mean to a twentieth of an sd.
inline constexpr double least_ess = status::enough_ess;
/// Posteriors that were sampled right had at most 8e-5; those with an sd 10% off had 2e-3 or more.
inline constexpr double most_divergent_share = 1e-4;

/// The chance that one kind of test fails a converged run, over all variables and their squares.
inline constexpr double false_alarm_rate = 0.001;

std::size_t worst_of(std::span<const Assessment> variables, RatioTest Assessment::*test);
/// The same, if it fails the test.
std::optional<std::size_t> worst_failure(std::span<const Assessment> variables, RatioTest Assessment::*test);
/// Of a test among so many variables.
Run::Excess excess_of(const RatioTest& test, std::size_t variables);
std::string excess_text(const RatioTest& test, std::size_t variables);

/// What the watched coordinates show.
struct Necks {
  std::string finding{};  ///< the first test that fails, if one does
  bool remembers_start = false;
  /// The share that the draws so far make up of those in which the gradients would show a missing neck.
  double sufficiency = 1;
};

Necks find_necks(Population& population, bool are_likely);

/// Where a field names a variable, it is the worst of those that fail.
struct Verdict {
  std::vector<Assessment> variables;
  MoveTotals totals;
  Findings findings;
  std::optional<std::size_t> not_finite{}, unmixed{}, drifting{}, stray{};
  Necks necks{};
  double chains = 0;
  bool has_necks = false;  ///< its steps are often halved
  bool expects_one_mode = false, is_single = false;
  std::size_t slowest = 0;
  double smallest_ess = 0;  ///< of any mean or sd

  bool remembers_start() const { return unmixed || necks.remembers_start; }
  bool is_stationary() const { return !unmixed && !drifting && !stray && necks.finding.empty(); }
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
