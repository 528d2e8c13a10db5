// Histograms of ranks, by chain or by group of chains.
#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

#include "report/marginal.hpp"
#include "report/plot.hpp"

namespace mc::detail::report {
namespace {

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

}  // namespace mc::detail::report
