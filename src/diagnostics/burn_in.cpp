// A burn-in by White's marginal standard error rule (MSER), on the average over chains at each draw.
#include <algorithm>
#include <cmath>
#include <manychain/diagnostics.hpp>
#include <vector>

#include "diagnostics/chains.hpp"
#include "diagnostics/ranks.hpp"
#include "diagnostics/status.hpp"

namespace mc {
namespace {

template <class Transform>
std::vector<double> average_path(Series series, Transform transform) {
  std::vector<double> path(series.draws());
  for (std::size_t chain = 0; chain < series.chains; ++chain) {
    const std::span<const double> draws = series.chain(chain);
    for (std::size_t draw = 0; draw < path.size(); ++draw)
      path[draw] += transform(draws[draw]) / static_cast<double>(series.chains);
  }
  return path;
}

/// The cut, in the first half, that leaves the smallest naive standard error.
double settling_point(const std::vector<double>& path) {
  const std::size_t half = path.size() / 2;
  std::vector<double> errors(half + 1);
  double mean = 0, squares = 0;
  for (std::size_t cut = path.size(); cut-- > 0;) {
    const auto kept = static_cast<double>(path.size() - cut);
    const double step = path[cut] - mean;
    mean += step / kept;
    squares += step * (path[cut] - mean);
    if (cut <= half) errors[cut] = squares / (kept * kept);
  }
  const auto best = std::ranges::min_element(errors);
  // Noise alone often favours some cut, but by little.
  const auto cut = errors.front() <= 1.2 * *best ? 0 : static_cast<std::size_t>(best - errors.begin());
  // The rule is blind to a trend that is small beside the noise, and Geweke's test is not.
  const std::span<const double> rest = std::span(path).subspan(cut);
  const bool drifts = rest.size() >= 100 && std::abs(geweke(rest, 0.25, 0.25)) > 5;
  return cut == half || drifts ? detail::undefined : static_cast<double>(cut);
}

}  // namespace

double suggested_burn_in(Series series) {
  if (!detail::is_usable(series) || series.draws() < detail::status::fewest_draws) return detail::undefined;
  const detail::SortedDraws sorted(series);
  if (sorted.quantile(0) == sorted.quantile(1)) return detail::undefined;
  // One far draw of a heavy tail would otherwise pass for a transient.
  const double median = sorted.quantile(0.5), range = sorted.quantile(0.75) - sorted.quantile(0.25);
  const double reach = range > 0 ? 4 * range : sorted.quantile(1) - sorted.quantile(0);
  const auto offset = [&](double value) { return std::clamp((value - median) / reach, -1.0, 1.0); };
  // Starts on both sides cancel in the mean, but not in the distance.
  const double of_mean = settling_point(average_path(series, offset));
  const double of_distance =
      settling_point(average_path(series, [&](double value) { return std::abs(offset(value)); }));
  return std::isunordered(of_mean, of_distance) ? detail::undefined : std::max(of_mean, of_distance);
}

}  // namespace mc
