// A neck that the chains miss may hardly show in a scale itself. It does in the scale's logarithm, and in two
// identities that integration by parts gives for any smooth density that vanishes at its ends.
#include <fmt/core.h>

#include <cmath>

#include "diagnostics/tails.hpp"
#include "run/verdict.hpp"

namespace mc::detail {
namespace {

/// A cut that leaves out 1% of a normal's mass gives 0.027 in the first identity, and 0.06 in the second.
constexpr double least_violation = 0.02;

/// The bulk may mix quickly beside a neck that takes long to enter. So a run with necks goes on until the
/// first identity has this error, in those units.
constexpr double useful_error = 0.0125;

/// Gradients are skewed and have heavy tails, so the level is far under the other tests'.
bool differs(const Estimate& estimate, double expected, double unit, double degrees_of_freedom,
             std::size_t tests) {
  const double gap = std::abs(estimate.mean - expected);
  return gap * unit > least_violation &&
         student_two_sided(gap / estimate.mcse_mean, degrees_of_freedom) * static_cast<double>(tests) <
             false_alarm_rate / 10;
}

}  // namespace

Necks find_necks(Population& population, bool are_likely) {
  const Watched& watched = population.algorithm().warmed().watched;
  const std::size_t count = watched.names.size();
  if (count == 0) return {};
  const std::vector<Assessment> all = population.assess_watched();
  const std::span coordinates(all.data(), count);
  if (const auto k = worst_failure(coordinates, &Assessment::mixing)) {
    return {fmt::format("On its unconstrained scale, chains from different starts disagree about {}, by {}",
                        watched.names[*k], excess_text(all[*k].mixing, count)),
            true};
  }
  Necks necks;
  const double degrees_of_freedom = population.moments().degrees_of_freedom();
  for (std::size_t k = 0; watched.is_smooth && k < count; ++k) {
    const Estimate& gradient = all[count + k].estimate;
    const Estimate& product = all[2 * count + k].estimate;
    if (differs(gradient, 0, all[k].estimate.sd, degrees_of_freedom, 2 * count)) {
      return {fmt::format(
          "The gradient in {} has the mean {:.3g} +- {:.2g}, and over the whole posterior that is 0",
          watched.names[k], gradient.mean, gradient.mcse_mean)};
    }
    if (differs(product, -1, 1, degrees_of_freedom, 2 * count)) {
      return {
          fmt::format("The gradient in {} has the covariance {:.3g} +- {:.2g} with it, and over the whole "
                      "posterior that is -1",
                      watched.names[k], product.mean, product.mcse_mean)};
    }
    if (are_likely)
      necks.sufficiency =
          std::fmin(necks.sufficiency, std::pow(useful_error / (gradient.mcse_mean * all[k].estimate.sd), 2));
  }
  if (const auto k = worst_failure(coordinates, &Assessment::drift)) {
    return {fmt::format("On its unconstrained scale, {} drifts: the two halves of the run differ {}",
                        watched.names[*k], excess_text(all[*k].drift, count))};
  }
  return necks;
}

}  // namespace mc::detail
