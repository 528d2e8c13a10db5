// A variable's posterior beside its prior.
#include <algorithm>
#include <numeric>

#include <manychain/diagnostics.hpp>

#include "report/marginal.hpp"
#include "report/plot.hpp"

namespace mc::detail::report {
namespace {

struct Histogram {
  double width = 1;
  std::vector<double> centres, heights;  ///< as a density of all the draws, those outside included

  Histogram(Series series, Range range, std::size_t bins)
      : width((range.high - range.low) / bins), heights(bins) {
    for (std::size_t bin = 0; bin < bins; ++bin) centres.push_back(range.low + (bin + 0.5) * width);
    const double weight = 1 / width / static_cast<double>(series.values.size());
    for (const double value : series.values) {
      const double place = (value - range.low) / width;
      if (place >= 0 && value <= range.high)
        heights[static_cast<std::size_t>(std::min(place, bins - 1.0))] += weight;
    }
  }
};

/// A kernel estimate, reflected at the ends of the draws so that it does not sag at a constraint.
std::vector<double> density_curve(Values draws, Range ends, Values points, std::optional<double> bandwidth) {
  std::vector<double> images;
  for (const double point : points)
    images.insert(images.end(), {point, 2 * ends.low - point, 2 * ends.high - point});
  const std::vector<double> parts = kernel_density({draws}, images, bandwidth);
  std::vector<double> curve;
  for (std::size_t index = 0; index < points.size(); ++index) {
    const bool outside = points[index] < ends.low || points[index] > ends.high;
    curve.push_back(outside ? 0 : parts[3 * index] + parts[3 * index + 1] + parts[3 * index + 2]);
  }
  return curve;
}

/// Evenly spaced quantiles stand in for the draws: they give the same curve at a hundredth of the cost.
std::vector<double> posterior_curve(Series series, Range range, Values points, double bandwidth) {
  constexpr std::size_t count = 1000;
  const Histogram fine(series, range, count);
  const double total = std::accumulate(fine.heights.begin(), fine.heights.end(), 0.0);
  std::vector<double> quantiles;
  double below = 0;
  for (std::size_t bin = 0; bin < count; ++bin) {
    below += fine.heights[bin] / total * count;
    while (quantiles.size() + 0.5 < std::min<double>(below, count)) quantiles.push_back(fine.centres[bin]);
  }
  std::vector<double> curve = density_curve(quantiles, range, points, bandwidth);
  for (double& height : curve) height *= total * fine.width;
  return curve;
}

std::vector<double> prior_curve(Series series, Values points) {
  const Marginal prior(series);
  std::vector<double> quantiles;
  const std::size_t stride = prior.sample.size() / 1000 + 1;
  for (std::size_t rank = stride / 2; rank < prior.sample.size(); rank += stride)
    quantiles.push_back(prior.sample[rank]);
  return density_curve(quantiles, prior.extent, points, std::nullopt);
}

std::string probability_plot(const Marginal& marginal, Range bulk, std::optional<Series> prior) {
  const Range range{std::ceil(bulk.low) - 0.5, std::floor(bulk.high) + 0.5};
  const auto bins = static_cast<std::size_t>(range.high - range.low);
  const Histogram posterior(marginal.series, range, bins);
  const std::vector<double> before = prior ? Histogram(*prior, range, bins).heights : std::vector<double>();
  Plot plot(Axis(range, Scale::whole),
            Axis(Range().cover(0).cover(posterior.heights).cover(before), Scale::linear, 0.01));
  plot.bars(posterior.centres, posterior.heights, 0.8, 0, "area inner");
  if (prior) plot.dots(posterior.centres, before, "dots prior");
  return plot.svg("density");
}

}  // namespace

std::string density_plot(const Marginal& marginal, std::optional<Series> prior) {
  if (!marginal.varies()) return Plot::blank(marginal.excuse());
  const Range range = marginal.bulk();
  constexpr double most_bars = 60;
  if (marginal.is_whole && range.high - range.low < most_bars && std::abs(range.low) < 1e15)
    return probability_plot(marginal, range, prior);
  const double bins =
      std::clamp(2.5 * std::cbrt(static_cast<double>(marginal.series.values.size())), 5.0, most_bars);
  const Histogram histogram(marginal.series, range, static_cast<std::size_t>(bins));
  constexpr int steps = 90;
  std::vector<double> points;
  for (int step = 0; step <= steps; ++step)
    points.push_back(std::lerp(range.low, range.high, 1.0 * step / steps));
  // The usual bandwidth follows the sd, and would blur narrow modes that lie far apart.
  const std::vector<double> posterior =
      posterior_curve(marginal.series, range, points, 1.1 * histogram.width);
  std::vector<double> before = prior ? prior_curve(*prior, points) : std::vector<double>();

  Range heights = Range().cover(0).cover(histogram.heights).cover(posterior);
  heights.high = std::min(Range(heights).cover(before).high, 2 * heights.high);
  std::replace_if(
      before.begin(), before.end(), [&](double height) { return height > heights.high; },
      Estimate::undefined);
  Plot plot{Axis(range), Axis(heights)};
  plot.bars(histogram.centres, histogram.heights, histogram.width, 0, "area outer");
  if (prior) plot.line(points, before, "line prior");
  plot.line(points, posterior, "line main");
  return plot.svg("density");
}

}  // namespace mc::detail::report
