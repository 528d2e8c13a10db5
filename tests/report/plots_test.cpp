// The plots put their marks where the draws say.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <sstream>

#include "output/made_fit.hpp"
#include "report/marginal.hpp"

namespace mc::test {
namespace {

using namespace detail::report;

/// The numbers in the outline of the first path with this style.
std::vector<double> outline_of(const std::string& svg, const std::string& style) {
  const std::string lead = "class=\"" + style + "\" d=\"";
  const std::size_t start = svg.find(lead) + lead.size();
  std::string outline = svg.substr(start, svg.find('"', start) - start);
  if (const std::size_t dot = outline.find("h0"); dot != std::string::npos) outline.erase(dot, 2);
  std::replace_if(
      outline.begin(), outline.end(), [](char letter) { return letter >= 'A'; }, ' ');
  std::istringstream numbers(outline);
  return {std::istream_iterator<double>(numbers), {}};
}

/// Undoes an axis, from the first and the last of its labels. `axis` is "x" or "y".
double value_at(const std::string& svg, const std::string& axis, double position) {
  std::vector<std::pair<double, double>> ticks;
  const std::string lead = "class=\"" + axis + "\">";
  for (std::size_t at = 0; (at = svg.find(lead, at)) != std::string::npos;) {
    at += lead.size();
    std::string label = svg.substr(at, 12);
    if (label.starts_with("\u2212")) label.replace(0, 3, "-");
    if (label.front() <= '9')
      ticks.emplace_back(std::stod(svg.substr(svg.rfind(" " + axis + "=\"", at) + 4, 8)), std::stod(label));
  }
  return std::lerp(ticks.front().second, ticks.back().second,
                   (position - ticks.front().first) / (ticks.back().first - ticks.front().first));
}

std::string labels_of(const Axis& axis) {
  const Axis::Ticks ticks = axis.ticks(5);
  std::string labels;
  for (const Axis::Tick& tick : ticks.ticks) labels += tick.label + " ";
  return labels + ticks.note;
}

TEST(PlotAxis, HasShortRoundLabels) {
  EXPECT_EQ(labels_of(Axis({-0.25, 0.45})), "\u22120.2 0.0 0.2 0.4 ");
  EXPECT_EQ(labels_of(Axis({0, 1}, Scale::whole)), "0 1 ");
  EXPECT_EQ(labels_of(Axis({0, 7e-9})), "0 2 4 6 \u00D71e\u22129");
  EXPECT_EQ(labels_of(Axis({1e9 + 0.05, 1e9 + 0.45})), "0.0 0.1 0.2 0.3  + 1000000000.1");
  EXPECT_EQ(labels_of(Axis({0.005, 20}, Scale::log)), "0.01 0.1 1 10 ");
}

TEST(DensityPlot, FollowsAHalfNormalUpToItsBound) {
  Draws draws = normal_draws({"x"}, 100, 160);
  for (double& value : draws.values) value = std::abs(value);
  const std::string svg = density_plot(Marginal(draws[0]), std::nullopt);
  const std::vector<double> curve = outline_of(svg, "line main");
  ASSERT_GT(curve.size(), 100);
  // The estimate's variance is f / (2 sqrt(pi) n h), doubled at the bound; h is about 0.07.
  const double error = std::sqrt(0.8 / (std::sqrt(std::numbers::pi) * 16'000 * 0.07));
  for (std::size_t index = 0; index < curve.size(); index += 2) {
    const double x = value_at(svg, "x", curve[index]);
    EXPECT_NEAR(value_at(svg, "y", curve[index + 1]), std::sqrt(2 / std::numbers::pi) * std::exp(-x * x / 2),
                4 * error);
  }
}

TEST(TracePlot, HasTheQuantilesOfAllChainsAndFindsOneThatIsStuck) {
  Draws draws = normal_draws({"x"}, 4000, 5);
  std::fill_n(draws.values.begin() + 1234 * 5, 5, 6.0);
  const std::string svg = trace_plot(Marginal(draws[0]), 10);
  const std::vector<double> band = outline_of(svg, "area outer");
  ASSERT_EQ(band.size(), 20);
  const double error = std::sqrt(0.05 * 0.95 / 4000) / 0.1031;  // over the normal density there
  for (std::size_t point = 0; point < 10; ++point) {
    EXPECT_NEAR(value_at(svg, "y", band[2 * point + 1]), point < 5 ? -1.645 : 1.645, 4 * error);
  }
  const std::vector<double> highest = outline_of(svg, "line single c2");
  EXPECT_NEAR(value_at(svg, "x", highest[8]), 41, 0.1);
  EXPECT_NEAR(value_at(svg, "y", highest[9]), 6, 0.02);
}

/// In the top row of the rank plot, the share of the bars' height that lies in the right half.
double upper_share(const Draws& draws) {
  const std::string svg = rank_plot(Marginal(draws[0]));
  const std::vector<double> bars = outline_of(svg, "area inner");
  double upper = 0;
  double all = 0;
  for (std::size_t bar = 0; bar < bars.size(); bar += 5) {
    all += bars[bar + 1] - bars[bar + 2];
    if (value_at(svg, "x", (bars[bar] + bars[bar + 3]) / 2) > 50) upper += bars[bar + 1] - bars[bar + 2];
  }
  return upper / all;
}

// Chains sorted by all of their 8 draws would give about 0.72.
TEST(RankPlot, IsFlatForShortChainsThatMixAndNotForTwoModes) {
  Draws draws = normal_draws({"x"}, 4000, 8);
  const double error = 0.5 / std::sqrt(500 * 4);
  EXPECT_NEAR(upper_share(draws), 0.5, 4 * error);
  Draws tied = draws;
  for (double& value : tied.values) value = value > 1 ? 1 : 0;
  EXPECT_NEAR(upper_share(tied), 0.5, 4 * error);
  for (std::size_t index = 0; index < draws.values.size(); ++index)
    draws.values[index] += index / 8 % 2 == 0 ? 0 : 10;
  EXPECT_GT(upper_share(draws), 0.9);
}

}  // namespace
}  // namespace mc::test
