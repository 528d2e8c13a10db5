// Traces and autocorrelations, in forms that serve four chains and four thousand.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>

#include <manychain/diagnostics.hpp>

#include "diagnostics/ranks.hpp"
#include "report/marginal.hpp"
#include "report/plot.hpp"

namespace mc::detail::report {
namespace {

/// Quantiles over all chains, in successive windows of draws.
struct Bands {
  static constexpr std::array probabilities{0.05, 0.25, 0.5, 0.75, 0.95};
  std::vector<double> iterations;
  std::array<std::vector<double>, probabilities.size()> levels;

  Bands(Series series, double thin) {
    // A window of fewer draws would show mostly the noise of its own quantiles.
    constexpr std::size_t fewest_pooled = 100;
    const std::size_t length = series.draws();
    const std::size_t windows = std::min({length, std::size_t{50}, series.values.size() / fewest_pooled});
    std::vector<double> pool;
    for (std::size_t window = 0; window < windows; ++window) {
      const std::size_t first = window * length / windows;
      const std::size_t end = (window + 1) * length / windows;
      pool.clear();
      // Every chain counts, but a thousand draws are enough.
      const std::size_t stride = std::min(end - first, (end - first) * series.chains / 1000 + 1);
      for (std::size_t chain = 0; chain < series.chains; ++chain) {
        for (std::size_t draw = first + chain % stride; draw < end; draw += stride) {
          if (const double value = series.values[chain * length + draw]; !std::isnan(value))
            pool.push_back(value);
        }
      }
      const double middle = window == 0 ? 0 : end == length ? length - 1 : (first + end - 1) / 2.0;
      add(1 + thin * middle, pool);
    }
    if (windows == 1) add(1 + thin * (length - 1) + (length == 1 ? 1 : 0), pool);
  }

 private:
  void add(double iteration, std::vector<double>& pool) {
    if (pool.empty()) return;
    iterations.push_back(iteration);
    sort_values(pool);
    for (std::size_t level = 0; level < levels.size(); ++level)
      levels[level].push_back(pool[std::lround(probabilities[level] * static_cast<double>(pool.size() - 1))]);
  }
};

}  // namespace

std::string trace_plot(const Marginal& marginal, double thin) {
  if (marginal.sample.empty()) return Plot::blank(marginal.excuse());
  const Series series = marginal.series;
  std::vector<std::size_t> singles(std::min(series.chains, most_single_traces));
  std::iota(singles.begin(), singles.end(), 0);
  if (series.chains > most_single_traces) {
    const std::vector<std::size_t> order = chains_by_mean(series, series.draws());
    singles = {order.front(), order[order.size() / 2], order.back()};
  }
  const Bands bands(series, thin);
  Range range = Range().cover(bands.levels.front()).cover(bands.levels.back());
  std::vector<double> iterations;
  std::vector<std::vector<double>> lines(singles.size());
  for (std::size_t draw = 0; draw < series.draws(); draw += series.draws() / 128 + 1) {
    iterations.push_back(1 + thin * draw);
    for (std::size_t line = 0; line < lines.size(); ++line)
      range.cover(lines[line].emplace_back(series.chain(singles[line])[draw]));
  }

  Plot plot(Axis(Range().cover(0).cover(iterations).cover(bands.iterations), Scale::whole),
            Axis(range, marginal.scale(), 0.04));
  plot.band(bands.iterations, bands.levels[0], bands.levels[4], "area outer");
  plot.band(bands.iterations, bands.levels[1], bands.levels[3], "area inner");
  for (std::size_t line = 0; line < lines.size(); ++line)
    plot.line(iterations, lines[line], fmt::format("line single c{}", line));
  plot.line(bands.iterations, bands.levels[2], "line main");
  return plot.svg("trace", "iteration");
}

std::string autocorrelation_plot(const Marginal& marginal, double thin) {
  if (!marginal.varies()) return Plot::blank(marginal.excuse());
  const Series series = marginal.series;
  const std::size_t longest = series.draws() / 2;
  if (longest == 0) return Plot::blank("One draw a chain");
  // The bars spread out until they reach the lag at which the correlation has died away.
  constexpr std::size_t most_lags = 12;
  std::size_t stride = 1;
  while (2 * stride * most_lags <= longest && autocorrelation(series, stride * most_lags) > 0.1) stride *= 2;
  std::vector<double> lags;
  std::vector<double> correlations;
  for (std::size_t lag = 0; lag <= std::min(longest, stride * most_lags); lag += stride) {
    lags.push_back(thin * lag);
    correlations.push_back(autocorrelation(series, lag));
  }
  if (std::isnan(correlations.front())) return Plot::blank("Some draws are not finite");
  const double spacing = thin * stride;
  Plot plot(Axis({-spacing / 2, lags.back() + spacing / 2}, Scale::whole),
            Axis(Range{-0.1, 1}.cover(correlations)));
  plot.bars(lags, correlations, 0.6 * spacing, 0, "area inner");
  plot.rule(0);
  return plot.svg("autocorrelation", "lag (iterations)");
}

}  // namespace mc::detail::report
