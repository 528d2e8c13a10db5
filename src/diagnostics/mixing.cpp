// A few chains are held to R-hat's usual bound. Many short ones exceed it through autocorrelation alone, so
// they are asked what it stands for: does a chain's end still depend on its beginning?
#include "diagnostics/convergence.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "diagnostics/tails.hpp"

namespace mc::detail {
namespace {

constexpr std::size_t many_chains = 100;

/// The covariance between the means of a chain's first and last thirds is the variance that it keeps for
/// good. R-hat's bound allows that to be 2% of the variance within chains.
bool forgets_its_start(const CentredChains& scores, double errors) {
  const std::size_t chains = scores.count / 2, third = 2 * scores.length / 3;
  std::vector<double> early(chains), late(chains);
  for (std::size_t draw = 0; draw < third; ++draw) {
    for (std::size_t chain = 0; chain < chains; ++chain) {
      early[chain] += scores.values[draw * scores.count + 2 * chain];
      late[chain] += scores.values[(scores.length - 1 - draw) * scores.count + 2 * chain + 1];
    }
  }
  for (std::size_t chain = 0; chain < chains; ++chain) {
    early[chain] = early[chain] / static_cast<double>(third) + scores.means[2 * chain];
    late[chain] = late[chain] / static_cast<double>(third) + scores.means[2 * chain + 1];
  }
  const double within = mean_of(scores.variances);
  const double kept = covariance_of(early, late) / within;
  const double error =
      std::sqrt(variance_of(early) * variance_of(late) / static_cast<double>(chains)) / within;
  // Noise must not fail the test, but a test that is too noisy to see a tenth must not pass either.
  constexpr double allowed = status::largest_rhat * status::largest_rhat - 1;
  return kept < std::max(allowed, errors * error) && 4 * error < 0.1;
}

}  // namespace

std::string_view mixing_status(const CentredChains& scores, const StatusLimits& limits) {
  const std::size_t chains = scores.count / 2;
  std::vector<double> levels(chains), changes(chains);
  for (std::size_t chain = 0; chain < chains; ++chain) {
    levels[chain] = (scores.means[2 * chain + 1] + scores.means[2 * chain]) / 2;
    changes[chain] = (scores.means[2 * chain + 1] - scores.means[2 * chain]) / 2;
  }
  const double change = mean_of(changes);
  const bool is_many = chains >= many_chains;
  if (is_many) {
    // A drift that R-hat barely feels can still be many standard errors of the mean.
    const auto count = static_cast<double>(chains);
    const double t = change / std::sqrt(variance_of(changes) / count);
    if (student_two_sided(t, count - 1) < limits.drift_chance) return status::drifting;
  }
  if (!(scale_reduction(scores) > limits.rhat) ||
      (is_many && forgets_its_start(scores, limits.memory_errors))) {
    return status::ok;
  }
  return chains == 1 || change * change > variance_of(levels) ? status::drifting : status::chains_disagree;
}

}  // namespace mc::detail
