// Moves one coordinate of a middling pilot to its edge, and compares the densities in double. The tails there
// are exponential, so that ratio is about the mass beyond.
#include "adapt/precision.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "adapt/points.hpp"

namespace mc::detail {
namespace {

constexpr double least_mass = 1e-4;

/// From a wall: where the value is sure to be held, and where not even a subnormal number holds it.
constexpr double inside = -1, beyond = 40;

struct Wall {
  const Description::Edge* edge;
  double place, outwards;
  double distance;  ///< from the nearest pilot, in their range; negative if one is past it
};

std::vector<Wall> nearest_walls(const Description& model, const Matrix& positions, bool is_single) {
  std::vector<Wall> walls;
  for (const Description::Edge& edge : model.edges) {
    const double place = is_single ? edge.in_single : edge.in_double;
    const double outwards = std::copysign(1.0, edge.in_double - edge.in_single);
    const Vector along = outwards * positions.col(edge.coordinate);
    const double range = std::max(along.maxCoeff() - along.minCoeff(), 1e-9);
    walls.push_back({&edge, place, outwards, (outwards * place - along.maxCoeff()) / range});
  }
  std::ranges::stable_sort(walls, {}, &Wall::distance);
  // Each takes two points, so the probe costs one evaluation of the pilots.
  walls.resize(std::min<std::size_t>(walls.size(), positions.rows() / 2));
  return walls;
}

Vector median_pilot(const Matrix& positions, int coordinate) {
  std::vector<Eigen::Index> order(positions.rows());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Eigen::Index pilot) { return positions(pilot, coordinate); });
  return positions.row(order[order.size() / 2]);
}

std::optional<Overrun> overrun_of(Pilots& pilots, int rung, Precision precision) {
  const Matrix positions = pilots.positions(pilots.first_of(rung));
  const auto evaluate = [&](const Matrix& points, Precision in) {
    const Sampler& sampler = pilots.sampler();
    return evaluate_points(pilots.engine(), points, sampler.inverse_temperature(rung),
                           sampler.tempers_prior(), in)
        .log_densities;
  };
  const std::vector<Wall> walls =
      nearest_walls(pilots.engine().model(), positions, precision == Precision::float32);
  const Eigen::Index count = std::ssize(walls);
  Matrix points(2 * count, positions.cols());
  for (Eigen::Index k = 0; k < count; ++k) {
    points.row(k) = points.row(count + k) = median_pilot(positions, walls[k].edge->coordinate);
    points(count + k, walls[k].edge->coordinate) = walls[k].place + inside * walls[k].outwards;
  }
  const Vector log_densities = evaluate(points, Precision::float64);
  std::vector<Eigen::Index> reached;
  for (Eigen::Index k = 0; k < count; ++k) {
    if (walls[k].distance < 0 || log_densities[count + k] - log_densities[k] > std::log(least_mass))
      reached.push_back(k);
    points(k, walls[k].edge->coordinate) = walls[k].place + beyond * walls[k].outwards;
  }
  if (reached.empty()) return std::nullopt;

  const Vector past = evaluate(points.topRows(count), precision);
  const auto cut = std::ranges::find_if(reached, [&](Eigen::Index k) { return !std::isfinite(past[k]); });
  return Overrun{walls[cut == reached.end() ? reached.front() : *cut].edge->parameter, cut != reached.end()};
}

}  // namespace

std::optional<Overrun> find_overrun(Pilots& pilots, Precision precision) {
  if (pilots.engine().model().edges.empty()) return std::nullopt;
  const std::optional<Overrun> found = overrun_of(pilots, pilots.sampler().coldest(), precision);
  if ((found && found->is_cut_off) || pilots.sampler().inverse_temperature(0) > 0) return found;
  // The prior's draws are not reported, so there it matters only that none is left out.
  const std::optional<Overrun> of_prior = overrun_of(pilots, 0, precision);
  return of_prior && of_prior->is_cut_off ? of_prior : found;
}

}  // namespace mc::detail
