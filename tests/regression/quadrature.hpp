// Posterior means and sds in a few dimensions, by the trapezoid rule, which converges geometrically
// for a smooth density that has died away at the edges of its box.
#pragma once

#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "support/posterior.hpp"

namespace mc::test {

struct Axis {
  std::string variable;
  double low, high;  ///< of the logarithm, where the variable is positive
  bool is_positive = false;
};

inline std::vector<Expected> integrate(const std::vector<Axis>& axes,
                                       const std::function<double(const std::vector<double>&)>& log_density,
                                       int nodes) {
  double mass = 0;
  double edge_mass = 0;
  std::vector<double> first(axes.size());
  std::vector<double> second(axes.size());
  std::vector<double> point(axes.size());
  for (int flat = 0; flat < std::lround(std::pow(nodes, axes.size())); ++flat) {
    double log_jacobian = 0;
    bool is_on_edge = false;
    int rest = flat;
    for (std::size_t k = 0; k < axes.size(); ++k, rest /= nodes) {
      point[k] = axes[k].low + (axes[k].high - axes[k].low) * (rest % nodes + 0.5) / nodes;
      is_on_edge |= rest % nodes == 0 || rest % nodes == nodes - 1;
      if (axes[k].is_positive) log_jacobian += point[k], point[k] = std::exp(point[k]);
    }
    const double weight = std::exp(log_density(point) + log_jacobian);
    mass += weight;
    edge_mass += is_on_edge ? weight : 0;
    for (std::size_t k = 0; k < axes.size(); ++k) {
      first[k] += weight * point[k], second[k] += weight * point[k] * point[k];
    }
  }
  EXPECT_LT(edge_mass / mass, 1e-4) << "the box cuts the posterior off";
  std::vector<Expected> answers;
  for (std::size_t k = 0; k < axes.size(); ++k) {
    answers.push_back(
        {axes[k].variable, first[k] / mass, std::sqrt(second[k] / mass - std::pow(first[k] / mass, 2))});
  }
  return answers;
}

}  // namespace mc::test
