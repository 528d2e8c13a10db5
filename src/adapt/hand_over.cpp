// What the reported chains take from the pilots.
#include "adapt/points.hpp"
#include "adapt/start.hpp"

namespace mc::detail {

namespace {

void check_sampler(Pilots& pilots) {
  const auto& check = pilots.engine().model().check_sampler;
  if (!check) return;
  const Vector start = pilots.positions().row(0);
  check({start.data(), static_cast<std::size_t>(start.size())},
        [&](const std::vector<std::vector<double>>& points) {
          Matrix rows(points.size(), start.size());
          for (Eigen::Index row = 0; row < rows.rows(); ++row)
            rows.row(row) = Eigen::Map<const Vector>(points[row].data(), start.size());
          const Vector log_densities = evaluate_points(pilots.engine(), rows).log_densities;
          return std::vector(log_densities.begin(), log_densities.end());
        });
}

std::vector<double> centers_of(Pilots& pilots) {
  const Matrix variables = pilots.evaluate_variables();
  std::vector<double> centers;
  for (Eigen::Index k = 0; k < variables.cols(); ++k) {
    // About the first value, so that a constant is its own center to the last bit.
    const double center = variables(0, k) + (variables.col(k).array() - variables(0, k)).mean();
    centers.push_back(std::isfinite(center) ? center : 0);
  }
  for (const auto& [coordinate, variable, lower, period] : pilots.engine().model().circles) {
    if (variable < 0) continue;
    const Eigen::ArrayXd angles = (variables.col(variable).array() - lower) * (2 * math::pi / period);
    const double turns = std::atan2(angles.sin().sum(), angles.cos().sum()) / (2 * math::pi);
    centers[variable] = lower + period * (turns - std::floor(turns));
  }
  return centers;
}

}  // namespace

void hand_over(Pilots& pilots, const Preconditioner& metric, Warmed& warmed) {
  check_sampler(pilots);
  warmed.center = centers_of(pilots);
  warmed.metric = pilots.engine().plan().lists_parts && !pilots.engine().plan().has_trajectory()
                      ? "by part"
                      : metric.describe();
  warmed.pilots = pilots.state();
}

Warmed without_warmup(Engine& engine, Sampler& sampler, const std::function<double(int, int)>& position) {
  Pilots pilots(engine, sampler);
  for (int k = 0; k < pilots.dimension(); ++k) {
    for (int pilot = 0; pilot < pilots.count(); ++pilot) pilots.positions()(pilot, k) = position(pilot, k);
  }
  return {.pilots = pilots.state(), .center = centers_of(pilots)};
}

}  // namespace mc::detail
