// The peaks give components, and the draws that those do not explain give more. Then each is weighed.
#include "algorithms/mixture/modes.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "adapt/decompositions.hpp"
#include "adapt/references.hpp"

namespace mc::detail {
namespace {

struct Weighed {
  Component component;
  /// Importance sampling errs low where a component fits badly, and the posterior's own draws err high.
  double log_mass = 0, log_most = 0;
  double visits = 0;  ///< its share of the draws
};

/// Each point's density is shared among the components, whose weights are all 1 here.
std::vector<Weighed> weigh_all(Engine& engine, const FittedMixture& mixture, const Matrix& draws) {
  constexpr int count = 256;
  const Matrix steps = standard_steps(engine.seed(), count, engine.shape().dimension,
                                      mixture_freedom(engine.shape().dimension));
  Matrix shares;
  const Vector excesses =
      evaluate_points(engine, draws).log_densities - mixture.log_densities(draws, &shares);
  std::vector<Weighed> all;
  for (int index = 0; index < mixture.size(); ++index) {
    const Matrix points = mixture.components[index].unwhiten(steps);
    const double log_mass =
        log_sum_of_exps(evaluate_points(engine, points).log_densities - mixture.log_densities(points)) -
        std::log(count);
    std::vector<int> own;
    for (int row = 0; row < draws.rows(); ++row) {
      if (shares(row, index) > 0.5 && std::isfinite(excesses[row])) own.push_back(row);
    }
    if (!(log_mass < math::infinity)) continue;
    all.push_back({mixture.components[index], log_mass,
                   own.size() < 8 ? log_mass : std::max(log_mass, quantile_of(excesses(own), 0.25)),
                   shares.col(index).mean()});
  }
  return all;
}

double log_total(const std::vector<Weighed>& all, double Weighed::*member) {
  Vector logs(all.size());
  for (Eigen::Index index = 0; index < logs.size(); ++index) logs[index] = all[index].*member;
  return log_sum_of_exps(logs);
}

/// The straight line between the means of two components.
struct Line {
  int one = 0, other = 0;
  double lowest = 0;  ///< of the log density along it
  double shared = 0;  ///< the draws that the two have in common
};

/// Those that share most come first. `heights` gets the log density at each mean.
std::vector<Line> lines_between(Engine& engine, const FittedMixture& mixture, const Matrix& shared,
                                Vector& heights) {
  constexpr int stops = 9;
  const std::vector<Component>& all = mixture.components;
  std::vector<Line> lines;
  for (int one = 1; one < heights.size(); ++one) {
    Matrix points(one * stops, all[one].mean.size());
    for (int row = 0; row < points.rows(); ++row)
      points.row(row) =
          all[one].mean + (all[row / stops].mean - all[one].mean) * (row % stops / (stops - 1.0));
    const Matrix along = evaluate_points(engine, points).log_densities.reshaped(stops, one);
    heights[one] = along(0, 0);
    heights[0] = along(stops - 1, 0);
    for (int other = 0; other < one; ++other)
      lines.push_back({one, other, along.col(other).minCoeff(), shared(one, other)});
  }
  std::ranges::stable_sort(lines, std::greater(), &Line::shared);
  return lines;
}

}  // namespace

Discovery discover_modes(Engine& engine, const Matrix& cold, const Matrix& hot, const Matrix& starts,
                         std::int64_t chains, HostRandom& random) {
  constexpr double negligible = -12;
  const int most = most_components(cold.cols());
  const Vector scales = Component::around(cold).factor.diagonal();
  const Matrix last = cold.bottomRows(std::min<Eigen::Index>(cold.rows(), pilot_count));
  const Matrix steep = steepest_points(
      engine, hot, scales, evaluate_points(engine, last).log_densities.maxCoeff(), chains, random);
  const Matrix all_starts = stacked_rows(stacked_rows(last, steep), stacked_rows(some_rows(hot, 64), starts));

  FittedMixture found;
  for (const Peak& peak : find_peaks(engine, all_starts, scales)) {
    if (found.size() < most) found.components.push_back(peak.normal);
  }
  const Matrix rest = unexplained(cold, found);
  if (rest.rows() >= fewest_outliers) {
    const FittedMixture more = cluster(rest, std::max(most - found.size(), most / 2));
    found.components.insert(found.components.end(), more.components.begin(), more.components.end());
  }
  for (Component& component : found.components) component.weight = 1;

  std::vector<Weighed> all = weigh_all(engine, found, cold);
  std::ranges::stable_sort(all, std::greater(), &Weighed::log_most);
  Discovery discovery{.mixture = {}, .log_mass = log_total(all, &Weighed::log_mass)};
  const double log_most = log_total(all, &Weighed::log_most);
  for (Weighed& each : all) {
    if (!(each.log_most > discovery.log_mass + negligible) || !std::isfinite(discovery.log_mass)) break;
    const double share = std::exp(each.log_mass - log_most);
    if (each.visits < share / 10) discovery.missed += share;
    each.component.weight = std::exp(each.log_mass - discovery.log_mass);
    discovery.mixture.components.push_back(each.component);
  }
  discovery.mixture.cover_with(Component::around(hot));
  return discovery;
}

std::vector<int> modes_of(Engine& engine, const FittedMixture& mixture, const Matrix& draws) {
  constexpr double shallowest_valley = 0.7, least_overlap = 0.07;
  const std::vector<Component>& all = mixture.components;
  Matrix shares;
  mixture.log_densities(draws, &shares);
  const Vector totals = shares.colwise().sum();
  Vector heights(mixture.size() - 1);
  std::vector<int> modes(heights.size());
  std::iota(modes.begin(), modes.end(), 0);
  // A line is judged beside the heaviest components of the modes that it would join. Beside its own ends, a
  // light component that has gathered the tails of two modes would make them one.
  for (const Line& line : lines_between(engine, mixture, cross_product(shares, shares), heights)) {
    const int one = modes[line.one], other = modes[line.other];
    const bool has_valley = !(line.lowest > std::min(heights[one], heights[other]) - shallowest_valley);
    // On a curved ridge the line between two neighbours has a valley, but they share many draws.
    if (has_valley && !(line.shared > least_overlap * (std::min(totals[one], totals[other]) + 10))) continue;
    const bool leads = all[one].weight > all[other].weight;
    std::ranges::replace(modes, leads ? other : one, leads ? one : other);
  }
  return modes;
}

}  // namespace mc::detail
