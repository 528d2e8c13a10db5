// Regressions with (1 | group).
#include <gtest/gtest.h>

#include <random>

#include "regression/quadrature.hpp"
#include "regression/small_data.hpp"
#include "support/backends.hpp"

namespace mc::test {
namespace {

ON_EACH_BACKEND(Groups);

TEST_P(Groups, MatchQuadratureWithTheEffectsIntegratedOut) {
  const Table table = small_table();
  const std::vector<double>& y = table.column("y").values;
  const std::vector<double>& group = table.column("g").values;
  const auto log_density = [&](const std::vector<double>& point) {
    const double sigma = point[1];
    const double sd = point[2];
    double total = log_normal(point[0], 0, 2) + log_normal(sigma, 0, 3) + log_normal(sd, 0, 2);
    for (int level = 0; level < 3; ++level) {
      // Each row given those before it, as a Kalman filter has it.
      double mean = point[0];
      double variance = sd * sd;
      for (std::size_t row = 0; row < y.size(); ++row) {
        if (group[row] != level) continue;
        total += log_normal(y[row], mean, std::sqrt(variance + sigma * sigma));
        const double gain = variance / (variance + sigma * sigma);
        mean += gain * (y[row] - mean), variance *= 1 - gain;
      }
    }
    return total;
  };
  const Fit found =
      fit(table,
          {"y ~ 1 + (1 | g)", Family::gaussian, {"normal(0, 2)", "sigma=normal(0, 3)", "sd_g=normal(0, 2)"}},
          {.chains = 1024, .seed = 1, .backend = GetParam()});
  EXPECT_TRUE(converges_to(
      found,
      integrate({{"Intercept", -7, 8}, {"sigma", 0, 2.5, true}, {"sd_g", -10, 2.5, true}}, log_density, 50)));
}

TEST(GroupSd, GoesBelowWhatSinglePrecisionCanSquare) {
  Table table;
  table.add("y", {0.3, -1.2, 0.8, -0.4, 1.1, -0.6}).add("g", {1, 1, 2, 2, 3, 3});
  const Fit found =
      fit(table, {"y ~ 1 + (1 | g)", Family::gaussian, {"sigma=gamma(20, 20)", "sd_g=gamma(0.05, 1)"}},
          {.chains = 4096, .draws = 20, .seed = 1, .backend = Backend::cpu, .precision = Precision::float32});
  EXPECT_EQ(found.run().nan_rejections, 0);
  // So far down the likelihood is level, and the mass below x goes as the prior's, x^0.05.
  double small = 0;
  double tiny = 0;
  for (std::int64_t chain = 0; chain < found.run().stored_chains; ++chain) {
    const double sd = found.draws()["sd_g"].chain(chain).back();
    small += sd < 1e-10 ? 1 : 0, tiny += sd < 1e-30 ? 1 : 0;
  }
  EXPECT_NEAR(tiny / small, 0.1, allowed_errors * std::sqrt(0.1 * 0.9 / small));
}

TEST(ManyGroups, RecoverTheValuesThatTheyWereSimulatedFrom) {
  constexpr int schools = 5000;
  constexpr int years = 20;
  std::mt19937_64 random(1);
  std::normal_distribution normal;
  std::vector<double> school_effects(schools);
  std::vector<double> year_effects(years);
  for (double& effect : school_effects) effect = 0.7 * normal(random);
  for (double& effect : year_effects) effect = 0.3 * normal(random);
  std::vector<double> y, x, school, year;
  for (int level = 0; level < schools; ++level) {
    for (int pupil = 0; pupil <= level % 5; ++pupil) {
      school.push_back(level), year.push_back(static_cast<double>(random() % years)),
          x.push_back(normal(random));
      y.push_back(2 + 0.5 * x.back() + school_effects[level] + year_effects[static_cast<int>(year.back())] +
                  normal(random));
    }
  }
  Table table;
  table.add("y", y).add("x", x).add("school", school).add("year", year);
  const Fit found = fit(table, {"y ~ x + (1 | school) + (1 | year)"},
                        {.chains = 256, .draws = 20, .seed = 1, .backend = Backend::cpu});
  ASSERT_TRUE(found.converged()) << found.verdict();
  for (const auto& [variable, truth] :
       {std::pair{"Intercept", 2.0}, {"x", 0.5}, {"sigma", 1.0}, {"sd_school", 0.7}, {"sd_year", 0.3}}) {
    EXPECT_NEAR(found.summary()[variable].mean, truth, allowed_errors * found.summary()[variable].sd)
        << variable;
  }
  // The true effects lie as far from the means as the sds say.
  double squares = 0;
  for (int level = 0; level < schools; ++level) {
    const Estimate& estimate = found.summary().rows[5 + level];
    ASSERT_EQ(estimate.variable, "school[" + std::to_string(level) + "]");
    squares += std::pow((estimate.mean - school_effects[level]) / estimate.sd, 2) / schools;
  }
  EXPECT_NEAR(squares, 1, allowed_errors * std::sqrt(2.0 / schools));
}

}  // namespace
}  // namespace mc::test
