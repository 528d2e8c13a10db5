// Moves one coordinate of a middling pilot to its edge, and compares the densities in double. The tails there
// are exponential, so that ratio is about the mass beyond.
#include "warmup/edge_probe.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "moves/points.hpp"

namespace mc::detail {
namespace {

constexpr double least_mass = 1e-4;
/// Each takes two points, so the probe costs one evaluation of the pilots.
constexpr std::size_t most_walls = Pilots::count / 2;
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
    const double place = is_single ? edge.narrow : edge.wide;
    const double outwards = std::copysign(1.0, edge.wide - edge.narrow);
    const Vector along = outwards * positions.col(edge.coordinate);
    const double range = std::max(along.maxCoeff() - along.minCoeff(), 1e-9);
    walls.push_back({&edge, place, outwards, (outwards * place - along.maxCoeff()) / range});
  }
  std::ranges::stable_sort(walls, {}, &Wall::distance);
  walls.resize(std::min(walls.size(), most_walls));
  return walls;
}

Vector median_pilot(const Matrix& positions, int coordinate) {
  std::vector<Eigen::Index> order(positions.rows());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Eigen::Index pilot) { return positions(pilot, coordinate); });
  return positions.row(order[order.size() / 2]);
}

std::optional<Overrun> overrun_of(Engine& engine, double power, const Matrix& positions,
                                  const Kernels& kernels) {
  const std::vector<Wall> walls =
      nearest_walls(engine.model(), positions, kernels.evaluate.real_bytes == sizeof(float));
  const Eigen::Index count = std::ssize(walls);
  Matrix points(2 * count, positions.cols());
  for (Eigen::Index k = 0; k < count; ++k) {
    points.row(k) = points.row(count + k) = median_pilot(positions, walls[k].edge->coordinate);
    points(count + k, walls[k].edge->coordinate) = walls[k].place + inside * walls[k].outwards;
  }
  const Vector levels = evaluate_points(engine, power, points).levels;
  std::vector<Eigen::Index> reached;
  for (Eigen::Index k = 0; k < count; ++k) {
    if (walls[k].distance < 0 || levels[count + k] - levels[k] > std::log(least_mass)) reached.push_back(k);
    points(k, walls[k].edge->coordinate) = walls[k].place + beyond * walls[k].outwards;
  }
  if (reached.empty()) return std::nullopt;

  const Kernels wide = std::exchange(engine.wide_kernels, kernels);
  const Vector past = evaluate_points(engine, power, points.topRows(count)).levels;
  engine.wide_kernels = wide;
  const auto cut = std::ranges::find_if(reached, [&](Eigen::Index k) { return !std::isfinite(past[k]); });
  return Overrun{walls[cut == reached.end() ? reached.front() : *cut].edge->parameter, cut != reached.end()};
}

}  // namespace

std::optional<Overrun> find_overrun(Pilots& pilots, const Kernels& kernels) {
  Engine& engine = pilots.engine();
  if (engine.model().edges.empty()) return std::nullopt;
  const std::optional<Overrun> found = overrun_of(engine, engine.tuning().power, pilots.positions(), kernels);
  if ((found && found->is_cut_off) || engine.rungs.back().power > 0) return found;
  // The prior's draws are not reported, so there it matters only that none is left out.
  const int hottest = static_cast<int>(engine.rungs.size() - 1) * Pilots::count;
  const std::optional<Overrun> of_prior = overrun_of(engine, 0, pilots.positions(hottest), kernels);
  return of_prior && of_prior->is_cut_off ? of_prior : found;
}

}  // namespace mc::detail
