// A prior that overrides the data is named, and one that only informs them is not.
#include <gmock/gmock.h>

#include <array>
#include <cmath>
#include <random>

#include "frontends/formula/priors.hpp"
#include "frontends/regression/data_alone.hpp"

namespace mc::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// As a start: 0 for every effect, and 1 for the rest.
Summary plain_start(const detail::Design& design, const Regression& regression) {
  Summary start;
  start.rows.resize(detail::choose_priors(design, regression).size(), {.variable = "", .mean = 1});
  for (std::size_t column = 0; column < design.columns.size(); ++column) start.rows[column].mean = 0;
  for (const detail::Grouping& grouping : design.groupings)
    start.rows.resize(start.rows.size() + grouping.levels.size(), {.variable = "", .mean = 0});
  return start;
}

TEST(DataAlone, GiveTheExactEstimatesOfATwoByTwoTable) {
  Table table;
  table.add("s", {20, 60}).add("f", {80, 40}).add("x", {0, 1});
  struct Exact {
    Regression regression;
    double slope, se;
  };
  // The probit's are from the normal's quantiles and densities at 0.2 and 0.6.
  const std::array<Exact, 3> cases{
      {{{"cbind(s, f) ~ x", Family::logistic},
        std::log(6),
        std::sqrt(1 / 20.0 + 1 / 80.0 + 1 / 60.0 + 1 / 40.0)},
       {{"cbind(s, f) ~ x", Family::probit},
        0.253347 + 0.841621,
        std::hypot(0.04 / 0.279962, 0.048990 / 0.386343)},
       {{"s ~ x", Family::poisson}, std::log(3), std::sqrt(1 / 20.0 + 1 / 60.0)}}};
  for (const auto& [regression, slope, se] : cases) {
    const detail::Design design = detail::build_design(table, regression);
    detail::DataAlone data(design, regression.family, plain_start(design, regression), {});
    ASSERT_TRUE(data.climb());
    EXPECT_NEAR(data.estimate(1).value_or(0), slope, 0.03 * se);
    EXPECT_NEAR(data.distance(1, slope + 4 * se), 4, 0.05);
  }
}

TEST(DataAlone, GiveTheAnalysisOfVarianceOfBalancedGroups) {
  Table table;
  table.add("y", {9, 11, 19, 21, 29, 31}).add("g", {1, 1, 2, 2, 3, 3});
  const Regression regression{"y ~ (1 | g)"};
  const detail::Design design = detail::build_design(table, regression);
  detail::DataAlone data(design, regression.family, plain_start(design, regression), {});
  ASSERT_TRUE(data.climb());
  // The mean squares are 2 within and 200 between.
  EXPECT_NEAR(data.estimate(0).value_or(0), 20, 1e-6);
  EXPECT_NEAR(data.estimate(1).value_or(0), std::sqrt(2), 0.01);
  EXPECT_NEAR(data.estimate(2).value_or(0), std::sqrt(99), 0.01);
}

/// Twenty groups. `y` is 250 + 2 x and noise; `hit` and `count` have the slopes 2 and 0.5. `wild` is x with
/// an outlier, `twin` is nearly x, and `steep` has the slope 20.
Table simulated_table() {
  std::mt19937_64 bits(1);
  const auto uniform = [&] { return (static_cast<double>(bits() >> 11U) + 0.5) * 0x1p-53; };
  const auto noise = [&] { return 0.55 * std::log(1 / uniform() - 1); };  // logistic, with an sd of 1
  std::vector<double> x, g, y, hit, count;
  for (int row = 0; row < 200; ++row) {
    x.push_back(noise()), g.push_back(row % 20);
    y.push_back(250 + 2 * x.back() + 20 * std::sin(g.back()) + 10 * noise());
    hit.push_back(2 * x.back() > noise() / 0.55 ? 1 : 0);
    count.push_back(std::floor(-std::exp(1 + x.back() / 2) * std::log(uniform())));
  }
  Table table;
  table.add("x", x).add("g", g).add("y", y).add("hit", hit).add("count", count);
  std::vector<double> twin, steep;
  for (const double value : x)
    twin.push_back(value + 0.03 * noise()), steep.push_back(20 * value + 5 * noise());
  table.add("twin", twin).add("steep", steep);
  x[0] = hit[0] == 1 ? 1000 : -1000;
  table.add("wild", x);
  return table;
}

std::vector<std::string> overridden_in(const Regression& regression) {
  const Options options{.chains = 64, .draws = 100, .seed = 1, .backend = Backend::cpu};
  std::vector<std::string> notices = fit(simulated_table(), regression, options).run().notices;
  std::erase_if(notices,
                [](const std::string& notice) { return notice.find("override") == std::string::npos; });
  return notices;
}

TEST(OverridingPrior, IsNamed) {
  const std::vector<std::pair<Regression, std::string>> cases{
      {{"hit ~ wild", Family::logistic}, "'wild'"},
      {{"hit ~ x", Family::probit, {"x=normal(0, 0.05)"}}, "'x'"},
      {{"count ~ x", Family::negative_binomial, {"x=normal(-1, 0.02)"}}, "'x'"},
      {{"y ~ x + (1 | g)", Family::gaussian, {"normal(0, 10)"}}, "'Intercept'"},
      {{"y ~ x + factor(g) + (1 | g)", Family::gaussian, {"Intercept=normal(0, 10)"}}, "'Intercept'"},
      {{"y ~ 1", Family::student, {"normal(0, 1)"}}, "'Intercept'"},
      {{"y ~ x", Family::gaussian, {"sigma=normal(0, 0.5)"}}, "'sigma'"},
      {{"y ~ x + (1 | g)", Family::gaussian, {"sd_g=normal(0, 0.1)"}}, "'sd_g'"}};
  for (const auto& [regression, name] : cases)
    EXPECT_THAT(overridden_in(regression), ElementsAre(HasSubstr("The prior of " + name)))
        << regression.formula;
}

TEST(OverridingPrior, IsFoundAmongCorrelatedPredictors) {
  EXPECT_THAT(overridden_in({"steep ~ x + twin", Family::gaussian, {"slopes=normal(0, 0.3)"}}),
              ElementsAre(testing::AllOf(HasSubstr("together"), HasSubstr("x'"))));
  EXPECT_THAT(overridden_in({"steep ~ x + twin", Family::gaussian, {"slopes=normal(0, 10)"}}), IsEmpty());
}

TEST(OverridingPrior, IsNotSeenWhereThePriorAgreesOrYields) {
  const std::vector<Regression> cases{{"y ~ x + (1 | g)", Family::gaussian, {"slopes=normal(0, 10)"}},
                                      {"y ~ x", Family::gaussian, {"x=normal(2, 0.01)"}},
                                      {"y ~ x", Family::gaussian, {"Intercept=cauchy(0, 1)"}},
                                      {"y ~ x", Family::gaussian, {"Intercept=normal(200, 10)"}},
                                      {"hit ~ x + factor(g)", Family::logistic, {"factor(g)=normal(0, 0.1)"}},
                                      {"hit ~ x + (1 | g)", Family::logistic},
                                      {"count ~ x + (1 | g)", Family::negative_binomial, {"normal(0, 1)"}}};
  for (const Regression& regression : cases)
    EXPECT_THAT(overridden_in(regression), IsEmpty()) << regression.formula;
}

}  // namespace
}  // namespace mc::test
