// Traces, ranks and autocorrelations, in forms that serve four chains and four thousand.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

#include <manychain/diagnostics.hpp>
#include <manychain/summary.hpp>

#include "report/marginal.hpp"
#include "report/plot.hpp"

namespace mc::detail::report {
namespace {

/// The chains in order of the means of their first `length` draws.
std::vector<std::size_t> chains_by_mean(Series series, std::size_t length) {
  std::vector<double> sums(series.chains);
  for (std::size_t chain = 0; chain < series.chains; ++chain) {
    for (const double value : series.chain(chain).first(length)) sums[chain] += value;
    if (std::isnan(sums[chain])) sums[chain] = 0;
  }
  std::vector<std::size_t> chains(series.chains);
  std::iota(chains.begin(), chains.end(), 0);
  std::stable_sort(chains.begin(), chains.end(),
                   [&](std::size_t a, std::size_t b) { return sums[a] < sums[b]; });
  return chains;
}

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
    auto from = pool.begin();
    for (std::size_t level = 0; level < levels.size(); ++level) {
      const auto at = pool.begin() + std::lround(probabilities[level] * static_cast<double>(pool.size() - 1));
      std::nth_element(from, at, pool.end());
      levels[level].push_back(*at);
      from = at;
    }
  }
};

constexpr std::size_t rank_bins = 20;
using RankCounts = std::array<double, rank_bins>;

/// Sorts draws into bins of about equal shares. A tied value is shared among its bins.
class RankBins {
 public:
  explicit RankBins(const std::vector<double>& sample) {
    cuts_.fill(HUGE_VAL);
    for (std::size_t bin = 1; bin < rank_bins; ++bin)
      cuts_[bin - 1] = sample[bin * sample.size() / rank_bins];
  }

  void count(Values values, RankCounts& counts) const {
    for (const double value : values) {
      if (std::isnan(value)) continue;
      std::size_t first = 0;
      // A binary search without branches, which random draws would defeat.
      for (std::size_t step = cuts_.size() / 2; step > 0; step /= 2)
        first += step * (cuts_[first + step - 1] < value ? 1 : 0);
      std::size_t last = first;
      while (last + 1 < rank_bins && cuts_[last] == value) ++last;
      const double share = first == last ? 1 : 1.0 / static_cast<double>(last - first + 1);
      for (std::size_t bin = first; bin <= last; ++bin) counts[bin] += share;
    }
  }

 private:
  std::array<double, std::bit_ceil(rank_bins)> cuts_{};
};

/// Sorting many chains by their own draws would slant the rows of a perfect run. So their first halves
/// sort them, and their second halves are counted.
std::vector<RankCounts> rank_rows(Series series, const RankBins& bins, RankCounts& uncounted) {
  std::vector<RankCounts> rows(series.chains == 1 ? 4 : std::min(series.chains, most_rank_rows));
  const std::size_t length = series.draws();
  if (series.chains <= most_rank_rows) {
    for (std::size_t row = 0, size = series.values.size(); row < rows.size(); ++row) {
      const std::size_t first = row * size / rows.size();
      bins.count(series.values.subspan(first, (row + 1) * size / rows.size() - first), rows[row]);
    }
    return rows;
  }
  const std::vector<std::size_t> order = chains_by_mean(series, length / 2);
  for (std::size_t place = 0; place < order.size(); ++place) {
    const Values chain = series.chain(order[order.size() - 1 - place]);
    bins.count(chain.first(length / 2), uncounted);
    bins.count(chain.subspan(length / 2), rows[place * rows.size() / order.size()]);
  }
  return rows;
}

double total(const RankCounts& counts) { return std::accumulate(counts.begin(), counts.end(), 0.0); }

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
    for (std::size_t line = 0; line < lines.size(); ++line) {
      range.cover(lines[line].emplace_back(series.chain(singles[line])[draw]));
    }
  }

  Plot plot(Axis(Range().cover(0).cover(iterations).cover(bands.iterations), Scale::whole),
            Axis(range, marginal.scale(), 0.04));
  plot.band(bands.iterations, bands.levels[0], bands.levels[4], "area outer");
  plot.band(bands.iterations, bands.levels[1], bands.levels[3], "area inner");
  for (std::size_t line = 0; line < lines.size(); ++line) {
    plot.line(iterations, lines[line], fmt::format("line single c{}", line));
  }
  plot.line(bands.iterations, bands.levels[2], "line main");
  return plot.svg("trace", "iteration");
}

std::string rank_plot(const Marginal& marginal) {
  if (!marginal.varies()) return Plot::blank(marginal.excuse());
  RankCounts pooled{};
  std::vector<RankCounts> rows = rank_rows(marginal.series, RankBins(marginal.sample), pooled);
  for (const RankCounts& row : rows)
    std::transform(row.begin(), row.end(), pooled.begin(), pooled.begin(), std::plus());
  // Each count becomes a multiple of what the pooled draws predict, so the bins need not be exactly equal.
  Range heights{0, 1.5};
  for (RankCounts& row : rows) {
    const double share = total(row) / total(pooled);
    for (std::size_t bin = 0; bin < rank_bins; ++bin) heights.cover(row[bin] /= share * pooled[bin]);
  }
  RankCounts centres{};
  for (std::size_t bin = 0; bin < rank_bins; ++bin) centres[bin] = (bin + 0.5) * 100 / rank_bins;

  const double unit = 0.9 / heights.high;
  Plot plot(Axis({0, 100}), Axis({0, static_cast<double>(rows.size())}), {.labels_y = false});
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const auto base = static_cast<double>(rows.size() - 1 - row);
    for (double& height : rows[row]) height = base + unit * height;
    plot.bars(centres, rows[row], 90.0 / rank_bins, base, "area inner");
    plot.rule(base + unit);
    const char* end = row == 0 ? "high" : row + 1 == rows.size() ? "low" : "";
    plot.label_row(base + 0.4, marginal.series.chains > most_rank_rows ? end : std::to_string(row + 1));
  }
  return plot.svg("rank", "rank (%)");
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
