// Links for a neck that runs across many coordinates, so that no one conditional shows it.
//
// The level of a time series is tightly held given the shocks, but its marginal widens towards a unit root.
// The ridge that joins them then turns. Scaling the level by its marginal sd makes the ridge straight.
#include <algorithm>
#include <cmath>

#include "adapt/parents.hpp"

namespace mc::detail {
namespace {

/// A normal whose log sd is linear in a parent, by Fisher scoring. `loss` is minus the variance of
/// that log sd.
Link fit_spread(const Matrix& positions, int child, int parent) {
  const Eigen::ArrayXd x = centered(positions.col(child));
  const Eigen::ArrayXd scale = centered(positions.col(parent));
  const double constant = -std::log(x.square().mean());
  Link link{.child = child,
            .scales = {parent, -1},
            .is_marginal = true,
            .log_floor = -HUGE_VAL,
            .intercept = constant};
  double& mean = link.means[6];
  for (int done = 0; done < 12; ++done) {
    const Eigen::ArrayXd precision = (link.intercept + link.slopes[0] * scale).exp();
    mean = (precision * x).sum() / precision.sum();
    // Draws past 4 sds count as 4, so that one stray pilot makes no link.
    const Eigen::ArrayXd score = 1 - (precision * (x - mean).square()).min(16);
    link.intercept += score.mean();
    link.slopes[0] += (score * scale).mean() / scale.square().mean();
  }
  link.loss = -0.25 * link.slopes[0] * link.slopes[0] * scale.square().mean();
  return link;
}

}  // namespace

std::vector<Link> marginal_links(const Sample& sample, const std::vector<bool>& is_child) {
  constexpr std::size_t most_candidates = 16;
  constexpr double least_entanglement = 2;
  // The log sd then varies by a fifth, which is over three times what chance gives.
  const double least_gain = 0.04 * chance_factor(sample);
  const Vector scores = entanglements(sample);
  std::vector<int> candidates = largest_of(scores, most_candidates);
  std::erase_if(candidates, [&](int k) { return is_child[k] || scores[k] < least_entanglement; });

  std::vector<Link> links;
  for (const int child : candidates) {
    for (const int parent : candidates) {
      if (parent == child) continue;
      const Link link = fit_spread(sample.positions, child, parent);
      if (-link.loss > least_gain) links.push_back(link);
    }
  }
  return links;
}

}  // namespace mc::detail
