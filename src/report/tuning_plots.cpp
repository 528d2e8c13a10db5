// The course of warm-up, and the ladder of a tempered run.
#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "base/digits.hpp"
#include "base/terminal_text.hpp"
#include "report/html.hpp"
#include "report/plot.hpp"
#include "report/sections.hpp"

namespace mc::detail::report {
namespace {

constexpr Frame third_frame{.width = 360, .height = 200, .left = 52};

std::vector<double> counting(std::size_t count, double first) {
  std::vector<double> numbers(count);
  std::iota(numbers.begin(), numbers.end(), first);
  return numbers;
}

std::string curve_plot(std::string_view kind, std::string_view x_title, Values x, Values y,
                       const Axis& y_axis) {
  Plot plot(Axis(Range().cover(0).cover(x), Scale::whole, 0.02), y_axis, third_frame);
  plot.line(x, y, "line main");
  if (x.size() <= 40) plot.dots(x, y, "dots main");
  return plot.svg(kind, x_title);
}

Axis share_axis() { return Axis({0, 1}, Scale::linear, 0.02); }

std::string ladder_figure(const TemperingResult& tempering) {
  std::vector<double> powers = tempering.ladder;
  const bool from_prior = powers.front() == 0;
  // A log scale has no place for the power 0.
  const bool is_log = !from_prior || (powers.size() > 2 && powers.back() > 100 * powers[1]);
  if (from_prior && is_log) powers.front() = Estimate::undefined;
  const Axis axis(Range().cover(powers), is_log ? Scale::log : Scale::linear, 0.04);
  return figure("Ladder", curve_plot("ladder", "rung", counting(powers.size(), 0), powers, axis),
                fmt::format("The power on the {}.{}", name(tempering.tempered),
                            from_prior ? " Rung 0 has the power 0." : ""));
}

std::string replica_figure(const std::vector<std::vector<int>>& paths, std::size_t rungs) {
  constexpr std::size_t most_paths = 4;
  std::size_t cycles = 0;
  for (const auto& path : paths)
    cycles = std::max(cycles, std::min(path.size(), std::clamp<std::size_t>(20 * rungs, 200, 1000)));
  if (cycles == 0) return "";
  const auto top = static_cast<double>(rungs - 1);
  Plot plot(Axis({0, static_cast<double>(cycles)}, Scale::whole), Axis({0, top}, Scale::whole, 0.03),
            {.width = 1110, .height = 220, .left = 52});
  for (std::size_t replica = 0; replica < std::min(paths.size(), most_paths); ++replica) {
    const auto shown = std::span(paths[replica]).first(std::min(cycles, paths[replica].size()));
    const std::vector<double> heights(shown.begin(), shown.end());
    plot.line(counting(heights.size(), 1), heights, fmt::format("line c{}", replica));
  }
  return figure(
      "Replica paths", "<div class=scroll>" + plot.svg("replicas", "cycle") + "</div>",
      "The rungs of a few replicas, with the posterior at the top. Each should cross the whole ladder.");
}

}  // namespace

std::string warmup_section(const Fit& fit) {
  const std::vector<Trace::Stage>& stages = fit.trace().warmup;
  if (stages.empty()) return "";
  const auto column = [&](auto member) {
    std::vector<double> values;
    values.reserve(stages.size());
    for (const Trace::Stage& stage : stages) values.push_back(static_cast<double>(stage.*member));
    return values;
  };
  const std::vector<double> iterations = column(&Trace::Stage::iteration);
  const std::vector<double> steps = column(&Trace::Stage::step_size);
  const std::vector<double> low = column(&Trace::Stage::log_density_q5);
  const std::vector<double> high = column(&Trace::Stage::log_density_q95);

  // The first stages may lie so far down that the rest would be one flat line.
  const std::size_t half = stages.size() / 2;
  const Range settled = Range().cover(Values(low).subspan(half)).cover(Values(high).subspan(half));
  Range range = Range().cover(low).cover(high);
  const double floor = settled.low - 4 * (settled.high - settled.low);
  const bool is_cut = settled.low < settled.high && range.low < floor;
  if (is_cut) range.low = floor;
  Plot density(Axis(Range().cover(0).cover(iterations), Scale::whole, 0.02), Axis(range, Scale::linear, 0.04),
               third_frame);
  density.band(iterations, low, high, "area outer");
  density.line(iterations, column(&Trace::Stage::log_density_median), "line main");

  return "<div class=\"panels thirds\">" +
         figure("Log density", density.svg("warmup", "iteration"),
                fmt::format("The median and 90% of the pilot chains{}. It should level off.",
                            is_cut ? ", cut off below" : "")) +
         figure(
             "Step size",
             curve_plot("step", "iteration", iterations, steps, Axis(Range().cover(steps), Scale::log, 0.04)),
             "It is in the units of the metric, and may jump when that changes.") +
         figure("Acceptance",
                curve_plot("acceptance", "iteration", iterations, column(&Trace::Stage::acceptance),
                           share_axis()),
                "The mean over the pilot chains.") +
         "</div>\n";
}

std::string tempering_section(const Fit& fit) {
  if (!fit.run().tempering || fit.run().tempering->ladder.empty()) return "";
  const TemperingResult& tempering = *fit.run().tempering;
  const std::vector<double>& rates = tempering.swap_rates;
  std::string html = fmt::format("<p>{} and {}.", counted(tempering.ladder.size(), "rung"),
                                 counted(tempering.round_trips, "round trip"));
  if (std::isfinite(tempering.predicted_round_trips)) {
    html += fmt::format(" Moves that forgot their start would give {}.",
                        sample_size_text(tempering.predicted_round_trips));
  }
  if (std::isfinite(tempering.barrier)) html += fmt::format(" The barrier is {:.2f}.", tempering.barrier);
  html += "</p><div class=\"panels thirds\">" + ladder_figure(tempering);
  html += figure("Swap rates", curve_plot("swaps", "rung", counting(rates.size(), 0.5), rates, share_axis()),
                 "Between neighbours. They should be about equal: a dip is a bottleneck.");
  if (const std::vector<double>& visits = tempering.visits; !visits.empty()) {
    const Axis axis(Range().cover(0).cover(visits), Scale::linear, 0.04);
    html += figure("Visits", curve_plot("visits", "rung", counting(visits.size(), 0), visits, axis),
                   "Each rung's share of the time.");
  }
  return html + "</div>\n" + replica_figure(fit.trace().replica_paths, tempering.ladder.size());
}

}  // namespace mc::detail::report
