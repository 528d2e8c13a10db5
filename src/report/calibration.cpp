// A row is left out by importance weights, truncated as by Ionides (2008): there are too few draws here to
// smooth them.
#include "report/calibration.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "report/html.hpp"
#include "report/plot.hpp"

namespace mc::detail::report {
namespace {

/// They add up to 1.
std::vector<double> weights_without(std::size_t row, std::size_t draws,
                                    const std::vector<double>& log_likelihoods) {
  const auto count = static_cast<double>(draws);
  std::vector<double> weights(draws, 1 / count);
  if (log_likelihoods.empty()) return weights;
  const Values own = Values(log_likelihoods).subspan(row * draws, draws);
  if (!std::ranges::all_of(own, [](double value) { return std::isfinite(value); })) return weights;
  const double lowest = std::ranges::min(own);
  std::ranges::transform(own, weights.begin(), [&](double value) { return std::exp(lowest - value); });
  const double most = std::reduce(weights.begin(), weights.end()) / std::sqrt(count);
  for (double& weight : weights) weight = std::min(weight, most);
  const double total = std::reduce(weights.begin(), weights.end());
  for (double& weight : weights) weight /= total;
  return weights;
}

}  // namespace

std::string calibration_figure(const Replicates& all, const std::vector<double>& log_likelihoods) {
  constexpr int steps = 100;
  const auto rows = static_cast<double>(all.data.size());
  std::vector<double> shares(steps + 1), excesses(steps + 1), lows(steps + 1), highs(steps + 1);
  for (int k = 0; k <= steps; ++k) {
    shares[k] = 1.0 * k / steps;
    excesses[k] = -shares[k];
    // With 3 sds, a band holds the whole of such a curve about 19 times in 20.
    highs[k] = 3 * std::sqrt(shares[k] * (1 - shares[k]) / rows);
    lows[k] = -highs[k];
  }
  for (std::size_t row = 0; row < all.data.size(); ++row) {
    const std::vector<double> weights = weights_without(row, all.draws, log_likelihoods);
    double below = 0;
    double up_to = 0;
    for (std::size_t draw = 0; draw < all.draws; ++draw) {
      below += all.values[row * all.draws + draw] < all.data[row] ? weights[draw] : 0;
      up_to += all.values[row * all.draws + draw] <= all.data[row] ? weights[draw] : 0;
    }
    // A tie or a censored value is spread evenly over the ranks that it may have.
    const double side = all.censoring.empty() ? 0 : all.censoring[row];
    const double from = side > 0 ? up_to : side < 0 ? 0 : below;
    const double to = side > 0 ? 1 : up_to;
    for (int k = 1; k <= steps; ++k)
      excesses[k] += std::clamp((shares[k] - from + 1e-9) / (to - from + 1e-12), 0.0, 1.0) / rows;
  }
  Plot plot(Axis({0, 1}), Axis(Range().cover(lows).cover(highs).cover(excesses), Scale::linear, 0.05),
            wide_frame);
  plot.band(shares, lows, highs, "area outer");
  plot.rule(0);
  plot.line(shares, excesses, "line data");
  return figure(
      "Calibration",
      legend({{"line data", "data"}, {"area outer", "95% band by chance"}}) +
          plot.svg("calibration", "predictive quantile", "excess of rows"),
      std::string("The share of rows under each quantile of their ") +
          (log_likelihoods.empty() ? "" : "leave-one-out ") +
          "predictions, less that quantile. A dip and then a hump: too wide. The reverse: too narrow.");
}

std::string reliability_figure(const Replicates& all, const std::vector<double>& chances,
                               const std::vector<double>& log_likelihoods) {
  const std::size_t per_row = chances.size() / all.values.size();
  std::vector<std::pair<double, bool>> events;
  for (std::size_t row = 0; row < all.data.size(); ++row) {
    const std::vector<double> weights = weights_without(row, all.draws, log_likelihoods);
    for (std::size_t k = 0; k < per_row; ++k) {
      const double chance =
          std::inner_product(weights.begin(), weights.end(), &chances[(row * per_row + k) * all.draws], 0.0);
      if (!std::isnan(chance)) events.emplace_back(chance, all.data[row] == static_cast<double>(k + 1));
    }
  }
  std::ranges::sort(events, {}, [](const auto& event) { return event.first; });
  const std::size_t bins = std::min(std::clamp<std::size_t>(events.size() / 25, 2, 12), events.size());
  std::vector<double> predicted, seen, lows, highs;
  for (std::size_t bin = 0; bin < bins; ++bin) {
    const std::size_t first = bin * events.size() / bins;
    const auto own = std::span(events).subspan(first, (bin + 1) * events.size() / bins - first);
    const auto count = static_cast<double>(own.size());
    double sum = 0, hits = 0, variance = 0;
    for (const auto& [chance, happened] : own) {
      sum += chance;
      hits += happened ? 1 : 0;
      variance += chance * (1 - chance);
    }
    predicted.push_back(sum / count);
    seen.push_back(hits / count);
    lows.push_back(std::max(sum - 2 * std::sqrt(variance), 0.0) / count);
    highs.push_back(std::min(sum + 2 * std::sqrt(variance), count) / count);
  }
  const Axis axis(Range().cover(lows).cover(highs).cover(seen), Scale::linear, 0.04);
  Plot plot(axis, axis, wide_frame);
  plot.band(predicted, lows, highs, "area outer");
  plot.line(predicted, predicted, "line guide");
  plot.dots(predicted, seen, "dots observed");
  return figure("Calibration",
                legend({{"dots observed", "data"}, {"area outer", "95% by chance, for each"}}) +
                    plot.svg("calibration", "predicted probability", "observed share"),
                "How often an outcome happened, among those to which the model gave about that probability.");
}

}  // namespace mc::detail::report
