// Bonferroni's correction of each limit, which never makes one stricter than it is for a lone variable.
#include "diagnostics/status.hpp"

#include <algorithm>
#include <cmath>

#include "diagnostics/tails.hpp"

namespace mc::detail {
namespace {

constexpr double false_alarms_of_a_table = 0.005;
/// A sound variable has this ESS, or independent draws. One that is nearer to the limits gets no allowance.
constexpr double sound_ess = 1000, sound_ess_of_half_chain = 125;

/// The variance of the half chains' means is that of one mean times an F ratio.
double rhat_by_chance(double chance, double halves, double length) {
  const double ess_of_half = std::min(length, std::max(sound_ess_of_half_chain, sound_ess / halves));
  const double ratio = f_upper_quantile(chance, halves - 1, halves * (ess_of_half - 1));
  return std::sqrt(1 - 1 / length + ratio / ess_of_half);
}

/// Geyer's sum runs on for as long as noise keeps it positive, so its error has an exponential tail. The
/// constants bound the least of the three ESS of simulated autoregressions.
double ess_by_chance(double chance) { return sound_ess / (1 - 0.15 * std::log(chance)); }

}  // namespace

StatusLimits limits_for(std::size_t variables, std::size_t chains, std::size_t draws) {
  StatusLimits limits;
  if (variables < 2 || chains == 0 || draws < status::fewest_draws) return limits;
  const double each = false_alarms_of_a_table / static_cast<double>(variables);
  // Mixing is tested on the ranks, and on those of the distances from the median.
  const double each_test = each / 2;
  const double length = std::floor(static_cast<double>(draws) / 2);
  limits.rhat = std::max(limits.rhat, rhat_by_chance(each_test, 2 * static_cast<double>(chains), length));
  limits.ess = std::min(limits.ess, ess_by_chance(each));
  limits.drift_chance = std::min(limits.drift_chance, each_test);
  limits.stuck_chance = std::min(limits.stuck_chance, each);
  limits.memory_errors = std::max(limits.memory_errors, -normal_quantile(each_test));
  return limits;
}

}  // namespace mc::detail
