// The modes that a fitted reference knows, with their weights.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/digits.hpp"
#include "base/terminal_text.hpp"
#include "files/figures.hpp"
#include "report/html.hpp"
#include "report/plot.hpp"
#include "report/sections.hpp"

namespace mc::detail::report {
namespace {

using Modes = std::span<const FittedReference::Mode>;

std::string weights_figure(Modes modes) {
  std::vector<double> numbers, weights;
  for (const auto& mode : modes) {
    numbers.push_back(static_cast<double>(numbers.size() + 1));
    weights.push_back(std::isfinite(mode.weight.estimate) ? std::clamp(mode.weight.estimate, 0.0, 1.0) : 0);
  }
  Plot plot(Axis({0.4, numbers.back() + 0.6}, Scale::whole),
            Axis(Range().cover(0).cover(weights), Scale::linear, 0.04), wide_frame);
  plot.bars(numbers, weights, 0.7, 0, "area inner");
  return figure("Weights", plot.svg("modes", "mode"), "Each mode's share of the posterior.");
}

/// In the two variables along which they lie farthest apart.
std::string places_figure(Modes modes, const Summary& summary, const Order& order, std::size_t known) {
  if (known < 2) return "";
  std::vector<std::pair<double, std::size_t>> spreads;
  std::vector<std::vector<double>> places(known);
  for (std::size_t k = 0; k < known; ++k) {
    for (const auto& mode : modes) places[k].push_back(mode.location[k]);
    const Range range = Range().cover(places[k]);
    const double spread = (range.high - range.low) / summary.rows[k].sd;
    spreads.emplace_back(std::isfinite(spread) ? -spread : 0, k);
  }
  std::ranges::sort(spreads);
  const auto [across, up] = std::minmax(spreads[0].second, spreads[1].second);
  Plot plot(Axis(Range().cover(places[across]), Scale::linear, 0.1),
            Axis(Range().cover(places[up]), Scale::linear, 0.1), wide_frame);
  plot.dots(places[across], places[up], "dots main");
  return figure("Places", plot.svg("places", order.names[across]),
                order.names[up] + " against " + order.names[across] + ".");
}

}  // namespace

std::string modes_section(const Fit& fit, const Order& order) {
  const std::optional<FittedReference>& reference = fit.run().reference;
  if (!reference || reference->modes.size() < 2) return "";
  const Modes modes = Modes(reference->modes).first(std::min(reference->modes.size(), most_shown));
  std::size_t known = std::min<std::size_t>(order.names.size(), 8);
  for (const auto& mode : modes) known = std::min(known, mode.location.size());
  std::string rows;
  for (std::size_t index = 0; index < modes.size(); ++index) {
    const auto& [weight, location] = modes[index];
    rows += fmt::format("<tr><th>{}<td>{}<td>{}<td>", index + 1, to_scale(weight.estimate, weight.se, 2),
                        to_scale(weight.se, weight.se, 2));
    for (std::size_t k = 0; k < std::min<std::size_t>(known, 4); ++k)
      rows += fmt::format("{}{} = {}", k > 0 ? ", " : "", order.names[k],
                          with_true_minus(fmt::format("{:.4g}", location[k])));
  }
  return fmt::format("<p>{} found, and {:.2g}% of the draws lie in none of them. {}</p>",
                     counted(reference->modes.size(), "mode"), 100 * reference->elsewhere,
                     unseen_modes_text) +
         "<div class=\"panels thirds\">" + weights_figure(modes) +
         places_figure(modes, fit.summary(), order, known) + "</div>\n" +
         table({"mode", "weight", "standard error", "near"}, rows);
}

}  // namespace mc::detail::report
