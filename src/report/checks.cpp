// The data beside replicates from the model, and the calibration of its predictions.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "predictive/effects.hpp"
#include "predictive/observed.hpp"
#include "report/calibration.hpp"
#include "report/html.hpp"
#include "report/plot.hpp"
#include "report/sections.hpp"

namespace mc::detail::report {
namespace {

constexpr std::size_t lines_of_replicates = 40;

std::vector<double> finite_and_sorted(std::vector<double> values) {
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  std::ranges::sort(values);
  return values;
}

double at_share(const std::vector<double>& sorted, double share) {
  return sorted.empty() ? std::nan("")
                        : sorted[static_cast<std::size_t>(share * static_cast<double>(sorted.size() - 1))];
}

std::vector<double> grid_over(Range range) {
  std::vector<double> grid(100);
  for (std::size_t k = 0; k < grid.size(); ++k)
    grid[k] = std::lerp(range.low, range.high, static_cast<double>(k) / 99);
  return grid;
}

/// The data, and the middle of the replicates' extremes.
Range range_of(const Replicates& all) {
  const std::vector<double> data = finite_and_sorted(all.data);
  const std::vector<double> one = finite_and_sorted(all.values);
  return Range()
      .cover(at_share(data, 0.002))
      .cover(at_share(data, 0.998))
      .cover(at_share(one, 0.005))
      .cover(at_share(one, 0.995));
}

std::string beside_replicates(const std::vector<double>& grid, const std::vector<double>& data,
                              const std::vector<std::vector<double>>& replicates, const std::string& title,
                              const char* height) {
  Range heights = Range().cover(0).cover(data);
  for (const std::vector<double>& line : replicates) heights.cover(line);
  heights.high = std::min(heights.high, 2 * std::ranges::max(data));
  Plot plot(Axis(Range().cover(grid)), Axis({0, 1.04 * heights.high}), wide_frame);
  for (const std::vector<double>& line : replicates) plot.line(grid, line, "line replicate");
  plot.line(grid, data, "line data");
  return legend({{"line data", "data"}, {"line replicate", "replicates"}}) +
         plot.svg("overlay", title, height);
}

std::string density_figure(const Replicates& all, const std::string& name) {
  const std::vector<double> sorted = finite_and_sorted(all.data);
  const std::vector<double> grid = grid_over(range_of(all));
  const auto count = static_cast<double>(all.data.size());
  const double width = std::max(
      0.7 * (at_share(sorted, 0.75) - at_share(sorted, 0.25)) * std::pow(count, -0.2), grid[1] - grid[0]);
  const auto density_of = [&](const std::vector<double>& values) {
    std::vector<double> heights(grid.size());
    for (const double value : values) {
      for (std::size_t k = 0; k < grid.size(); ++k) {
        const double z = (grid[k] - value) / width;
        if (std::abs(z) < 4) heights[k] += 0.39894228 * std::exp(-z * z / 2) / (count * width);
      }
    }
    return heights;
  };
  std::vector<std::vector<double>> lines;
  for (std::size_t draw = 0; draw < std::min(all.draws, lines_of_replicates); ++draw)
    lines.push_back(density_of(all.under(draw)));
  return figure("Data and replicates", beside_replicates(grid, density_of(all.data), lines, name, "density"),
                "The density of the data, and of data sets that the model generates. The data should look "
                "like one of them.");
}

/// Kaplan and Meier's, since a censored value is not where it was recorded.
std::string survival_figure(const Replicates& all, const std::string& name) {
  const std::vector<double> grid = grid_over(Range().cover(all.data));
  const auto survival_of = [&](const std::vector<double>& values, Values censored) {
    std::vector<std::pair<double, double>> times;
    for (std::size_t row = 0; row < values.size(); ++row) {
      if (!std::isnan(values[row])) times.emplace_back(values[row], censored.empty() ? 0 : censored[row]);
    }
    std::ranges::sort(times);
    std::vector<double> shares;
    double share = 1;
    for (auto next = times.begin(); shares.size() < grid.size(); shares.push_back(share)) {
      for (; next != times.end() && next->first <= grid[shares.size()]; ++next)
        share *= next->second == 0 ? 1 - 1 / static_cast<double>(times.end() - next) : 1;
    }
    return shares;
  };
  std::vector<std::vector<double>> lines;
  for (std::size_t draw = 0; draw < std::min(all.draws, lines_of_replicates); ++draw)
    lines.push_back(survival_of(all.under(draw), {}));
  return figure("Data and replicates",
                beside_replicates(grid, survival_of(all.data, all.censoring), lines, name, "share above"),
                "The share above each value, by Kaplan and Meier for the censored data, and in data sets "
                "that the model generates.");
}

std::string counts_figure(const Replicates& all, Range range, const std::string& name,
                          std::span<const std::string> categories) {
  std::vector<double> places(static_cast<std::size_t>(range.high - range.low) + 1);
  std::iota(places.begin(), places.end(), range.low);
  const auto counts_of = [&](const std::vector<double>& values) {
    std::vector<double> counts(places.size());
    for (const double value : values) {
      if (value >= range.low && value <= range.high) ++counts[static_cast<std::size_t>(value - range.low)];
    }
    return counts;
  };
  std::vector<std::vector<double>> by_place(places.size());
  for (std::size_t draw = 0; draw < all.draws; ++draw) {
    const std::vector<double> counts = counts_of(all.under(draw));
    for (std::size_t k = 0; k < places.size(); ++k) by_place[k].push_back(counts[k]);
  }
  Intervals bands;
  for (std::vector<double>& counts : by_place) bands.add(counts);
  const std::vector<double> counts = counts_of(all.data);
  Frame frame = wide_frame;
  frame.labels_x = categories.empty();
  Plot plot(Axis({range.low - 0.6, range.high + 0.6}, Scale::whole),
            Axis({0, 1.04 * Range().cover(counts).cover(bands.quantiles[4]).high}), frame);
  plot.bars(places, counts, 0.8, 0, "area outer");
  plot.intervals(places, bands.quantiles, false);
  if (!categories.empty()) plot.label_columns(categories, 1);
  return figure("Data and replicates",
                legend({{"area outer", "data"}, {"dots main", "replicates, with 50% and 90%"}}) +
                    plot.svg("counts", name, "rows"),
                "How many rows have each value, in the data and in data sets that the model generates.");
}

std::string spread_figure(const Replicates& all, const std::string& name) {
  std::vector<double> means, sds;
  for (std::size_t draw = 0; draw < all.draws; ++draw) {
    const ColumnMoments moments = column_moments(all.under(draw));
    means.push_back(moments.mean);
    sds.push_back(moments.sd);
  }
  const ColumnMoments own = column_moments(all.data);
  const auto axis_of = [](const std::vector<double>& values, double data) {
    const std::vector<double> sorted = finite_and_sorted(values);
    return Axis(Range().cover(data).cover(at_share(sorted, 0.005)).cover(at_share(sorted, 0.995)),
                Scale::linear, 0.08);
  };
  Plot plot(axis_of(means, own.mean), axis_of(sds, own.sd), wide_frame);
  plot.dots(means, sds, "dots");
  plot.dots({&own.mean, 1}, {&own.sd, 1}, "dots observed");
  return figure("Mean and spread",
                legend({{"dots observed", "data"}, {"dots", "replicates"}}) +
                    plot.svg("spread", "mean of " + name, "sd"),
                "The data should lie among the replicates.");
}

}  // namespace

std::string checks_section(const Fit& fit) {
  constexpr std::size_t most_rows = 1000;
  constexpr double most_bars = 40;
  const Observed observed = observed_in(
      fit, [&](std::size_t /*rows*/) { return ChosenDraws::spread(fit.draws(), 500); }, {}, most_rows);
  if (!observed.replicates || observed.values.size() < 2) return "";
  const Design none;
  const Design& design = observed.regression ? observed.regression->design : none;
  if (std::ranges::adjacent_find(design.weights, std::not_equal_to<>()) != design.weights.end())
    return "<p>The rows have unequal weights, so the model does not describe them one by one, and there are "
           "no replicates to show.</p>";
  const Replicates all{observed.values, observed.replicates->draws, observed.replicates->whole(1),
                       design.censoring};
  if (!std::ranges::all_of(all.data, [](double value) { return std::isfinite(value); })) return "";
  const std::string name = escaped(observed.name, 40);
  const bool is_of_prior = !model_text(fit.run(), "likelihood").empty();
  const bool is_whole = std::ranges::all_of(
      all.values, [](double value) { return !(value != std::floor(value)) || std::isnan(value); });
  const Range range =
      design.categories.empty() ? range_of(all) : Range{1, static_cast<double>(design.categories.size())};
  const bool is_censored = std::ranges::any_of(all.censoring, [](double side) { return side != 0; });
  std::string figures;
  if (is_censored) {
    if (std::ranges::count(all.censoring, -1) == 0) figures = survival_figure(all, name);
  } else {
    figures = is_whole && (range.high - range.low < most_bars || !design.categories.empty())
                  ? counts_figure(all, range, name, design.categories)
              : range.high > range.low ? density_figure(all, name)
                                       : "";
  }
  const bool is_binary = is_whole && range.low == 0 && range.high == 1;
  if (!is_censored && !is_binary && design.categories.empty()) figures += spread_figure(all, name);
  const bool leaves_out =
      !is_of_prior && observed.log_likelihoods && observed.log_likelihoods->rows == all.data.size();
  const std::vector<double> log_likelihoods =
      leaves_out ? observed.log_likelihoods->whole(1) : std::vector<double>();
  if (observed.regression && (is_binary || !design.categories.empty())) {
    figures += reliability_figure(all, observed.regression->source(RegressionRows::Want::expected).whole(1),
                                  log_likelihoods);
  } else if (!is_of_prior) {
    figures += calibration_figure(all, log_likelihoods);
  }
  return fmt::format("<p>Replicates of {} from the {}{}.</p><div class=\"panels thirds\">{}</div>\n", name,
                     is_of_prior ? "prior" : "posterior",
                     all.data.size() == most_rows ? ", for 1,000 rows at even steps" : "", figures);
}

}  // namespace mc::detail::report
