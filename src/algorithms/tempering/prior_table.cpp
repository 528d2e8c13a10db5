// Tabulates each coordinate's prior on nodes that crowd where its density is high and changing.
#include <algorithm>
#include <cmath>

#include "adapt/start.hpp"
#include "algorithms/tempering/path.hpp"

namespace mc::detail {
namespace {

constexpr int most_tabulated = 200;
constexpr int first_nodes = 65, refinements = 16, split_intervals = 8, split_parts = 4;
constexpr int table_nodes = first_nodes + refinements * split_intervals * (split_parts - 1);

/// The log density at rising shifts from the base.
struct Profile {
  std::vector<std::pair<double, double>> nodes;

  double width(std::size_t interval) const { return nodes[interval + 1].first - nodes[interval].first; }
  double top(std::size_t interval) const {
    return std::max(nodes[interval].second, nodes[interval + 1].second);
  }
  double drop(std::size_t interval) const {
    return top(interval) - std::min(nodes[interval].second, nodes[interval + 1].second);
  }

  /// New shifts, inside the intervals whose mass is least certain.
  void refine(int axis, std::vector<AxisPoint>& points) const {
    std::vector<std::pair<double, std::size_t>> doubts;
    for (std::size_t interval = 0; interval + 1 < nodes.size(); ++interval) {
      const double doubt = top(interval) + std::log(width(interval) * (0.02 + std::min(drop(interval), 1.0)));
      doubts.emplace_back(std::isnan(doubt) ? -math::infinity : doubt, interval);
    }
    std::partial_sort(doubts.begin(), doubts.begin() + split_intervals, doubts.end(), std::greater());
    for (int rank = 0; rank < split_intervals; ++rank) {
      const std::size_t interval = doubts[rank].second;
      for (int part = 1; part < split_parts; ++part)
        points.push_back({axis, nodes[interval].first + width(interval) * part / split_parts});
    }
  }

  /// The probability below each node.
  std::vector<double> cumulative() const {
    double peak = -math::infinity;
    for (const auto& node : nodes) peak = std::max(peak, node.second);
    std::vector<double> below{0};
    for (std::size_t interval = 0; interval + 1 < nodes.size(); ++interval) {
      below.push_back(below.back() + width(interval) * (std::exp(nodes[interval].second - peak) +
                                                        std::exp(nodes[interval + 1].second - peak)));
    }
    const double total = below.back();
    for (double& value : below) value /= total;
    return below;
  }
};

bool is_on_circle(const Description& model, int axis) {
  return std::ranges::any_of(model.circles, [&](const Description::Circle& circle) {
    return axis == circle.coordinate || axis == circle.coordinate + 1;
  });
}

std::vector<Profile> profiles_of(Engine& engine, const Vector& base, bool tempers_prior) {
  std::vector<Profile> profiles(engine.shape().dimension);
  for (int pass = 0; pass <= refinements; ++pass) {
    std::vector<AxisPoint> points;
    for (int axis = 0; axis < engine.shape().dimension; ++axis) {
      if (engine.model().is_discrete(axis)) continue;
      if (pass > 0) profiles[axis].refine(axis, points);
      for (int node = 0; pass == 0 && node < first_nodes; ++node)
        points.push_back({axis, std::sinh(node - (first_nodes - 1) / 2.0)});
    }
    if (points.empty()) break;
    const std::vector<Density<double>> densities = densities_along_axes(engine, base, tempers_prior, points);
    for (std::size_t index = 0; index < points.size(); ++index) {
      const auto [axis, shift] = points[index];
      // A line through a circle shows little of it. This normal has the circle's variance.
      const double prior = is_on_circle(engine.model(), axis) ? -std::pow(base[axis] + shift, 2) / 1.1
                                                              : densities[index].prior;
      profiles[axis].nodes.emplace_back(shift, prior < math::infinity ? prior : -math::infinity);
    }
    for (Profile& profile : profiles) {
      const auto added = std::ranges::is_sorted_until(profile.nodes);
      std::sort(added, profile.nodes.end());
      std::ranges::inplace_merge(profile.nodes, added);
    }
  }
  return profiles;
}

}  // namespace

void tabulate_prior(Engine& engine, Sampler& sampler, const Vector& base, bool tempers_prior) {
  const Description& model = engine.model();
  if (model.shape.dimension > most_tabulated) return;
  const Vector scales = start_scales(model);
  std::vector<double> entries;
  int axis = 0;
  for (Profile& profile : profiles_of(engine, base, tempers_prior)) {
    const bool is_discrete = model.is_discrete(axis);
    // A discrete coordinate is proposed uniformly.
    for (int node = 0; is_discrete && node < table_nodes; ++node)
      profile.nodes.emplace_back(model.levels[axis].count * (node / (table_nodes - 1.0)), 0);
    entries.push_back(is_discrete ? 1 : 0);
    for (const auto& node : profile.nodes) {
      entries.push_back(is_discrete ? model.levels[axis].lowest + node.first
                                    : base[axis] + scales[axis] * node.first);
    }
    const std::vector<double> below = profile.cumulative();
    entries.insert(entries.end(), below.begin(), below.end());
    ++axis;
  }
  sampler.set_prior_table(std::move(entries), table_nodes);
}

}  // namespace mc::detail
