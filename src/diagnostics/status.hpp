// The words of Estimate::status, the limits that decide it, and the warning that goes with each.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>

namespace mc::detail::status {

// Where several apply, the first wins.
inline constexpr std::string_view not_finite = "not finite";
inline constexpr std::string_view too_few_draws = "too few draws";
inline constexpr std::string_view constant = "constant";
inline constexpr std::string_view constant_chains = "constant in each chain";
inline constexpr std::string_view stuck_chain = "stuck chain";
inline constexpr std::string_view periodic = "periodic";
inline constexpr std::string_view separate_modes = "separate modes";
inline constexpr std::string_view drifting = "drifting";
inline constexpr std::string_view chains_disagree = "chains disagree";
inline constexpr std::string_view low_ess = "low ESS";
inline constexpr std::string_view ok = "ok";
inline constexpr std::array faults{not_finite, too_few_draws,  constant, constant_chains, stuck_chain,
                                   periodic,   separate_modes, drifting, chains_disagree, low_ess};

/// A chain needs this many draws to show how it mixes.
inline constexpr std::size_t fewest_draws = 10;
/// It gives a mean to a twentieth of an sd.
inline constexpr double enough_ess = 400;
inline constexpr double largest_rhat = 1.01;

/// Whether an ESS or a standard error means anything for draws with this status.
bool allows_errors(std::string_view word);

/// What is wrong with `subject`, one or more variables, and what to try. Empty for "ok" and unknown words.
std::string warning(std::string_view word, std::string_view subject);

}  // namespace mc::detail::status

namespace mc::detail {

/// What a table holds each variable to. The worst of many sound variables is worse than one of them, by
/// chance. The defaults are those of a variable that stands alone.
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
