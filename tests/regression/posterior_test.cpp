// Whole fits against exact answers.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "regression/quadrature.hpp"
#include "regression/small_data.hpp"
#include "support/backends.hpp"
#include "support/reference_data.hpp"

namespace mc::test {
namespace {

Fit fit_caesarean(const char* prior, const Options& options) {
  return fit(read_table(source_file("examples/caesarean.csv")),
             {"cbind(infected, healthy) ~ unplanned + risk_factors + antibiotics", Family::probit, {prior}},
             options);
}

/// By quadrature, to the digits shown.
const std::vector<Expected> exact_caesarean{{"Intercept", -1.096318, 0.218487},
                                            {"unplanned", 0.606566, 0.246438},
                                            {"risk_factors", 1.198324, 0.255216},
                                            {"antibiotics", -1.907770, 0.266346}};

ON_EACH_BACKEND(RegressionPosterior);

TEST_P(RegressionPosterior, CaesareanIsExactUnderEachMoveAndPrecision) {
  for (const Move move : both_moves) {
    for (const Precision precision : both_precisions) {
      const Fit found = fit_caesarean(
          "normal(0, 3.162278)",
          {.chains = 1024, .seed = 1, .backend = GetParam(), .precision = precision, .move = move});
      EXPECT_EQ(found.run().precision, precision);
      EXPECT_TRUE(converges_to(found, exact_caesarean)) << name(move) << ' ' << name(precision);
    }
  }
}

TEST(Caesarean, TellsAPriorVarianceOfFiveFromTen) {
  const Options options{.chains = 4096, .draws = 100, .seed = 1, .backend = Backend::cpu};
  EXPECT_TRUE(converges_to(fit_caesarean("normal(0, 3.162278)", options), exact_caesarean));
  EXPECT_FALSE(agrees(fit_caesarean("normal(0, 2.236068)", options).summary(), exact_caesarean));
}

TEST(FewChains, AreSeldomFlaggedOnTailsHeavierThanNormal) {
  Table table;
  table.add("successes", {3, 5, 6, 7}).add("failures", {9, 6, 5, 5}).add("dose", {-1.0, 0.0, 0.5, 1.5});
  constexpr std::uint64_t runs = 1000;
  std::uint64_t flagged = 0;
  for (std::uint64_t seed = 1; seed <= runs; ++seed) {
    Options options{.chains = 128, .draws = 100, .seed = seed, .backend = Backend::cpu, .threads = 1};
    options.prior_draws = false;
    const Regression regression{"cbind(successes, failures) ~ dose", Family::logistic, {"normal(0, 2)"}};
    flagged += fit(table, regression, options).converged() ? 0 : 1;
  }
  // The manual's 1%. With trajectories of one step it is 2.6%.
  EXPECT_LE(flagged, runs / 100);
}

TEST_P(RegressionPosterior, EachFamilyMatchesQuadrature) {
  const Table table = small_table();
  const std::vector<double>& y = table.column("y").values;
  const std::vector<double>& failures = table.column("n").values;
  const std::vector<double>& x = table.column("x").values;
  for (const Family family : all_families) {
    const bool is_identity = family == Family::gaussian || family == Family::student;
    // Student's has two parameters of its own, so it goes without a slope.
    const bool has_slope = family != Family::student;
    Regression regression{response_for(family) + (has_slope ? " ~ x" : " ~ 1"), family, {"normal(0, 2)"}};
    std::vector<Axis> axes{{"Intercept", is_identity ? -3.0 : -2.0, is_identity ? 7.0 : 2.5}};
    if (has_slope) axes.push_back({"x", -2, is_identity ? 8.5 : 6.0});
    if (is_identity) axes.push_back({"sigma", -1.5, 2.5, true});
    if (family == Family::student) axes.push_back({"nu", -2, 3.5, true});
    if (family == Family::negative_binomial) axes.push_back({"shape", -2, 3.5, true});
    const std::size_t coefficients = has_slope ? 2 : 1;
    for (std::size_t k = coefficients; k < axes.size(); ++k) {
      regression.priors.push_back(axes[k].variable + "=gamma(4, 1)");
    }

    const auto log_density = [&](const std::vector<double>& point) {
      double total = 0;
      for (std::size_t k = 0; k < point.size(); ++k) {
        total += k < coefficients ? log_normal(point[k], 0, 2) : 3 * std::log(point[k]) - point[k];
      }
      for (std::size_t row = 0; row < y.size(); ++row) {
        total += row_likelihood(family, y[row], failures[row], point[0] + (has_slope ? point[1] * x[row] : 0),
                                std::span(point).subspan(coefficients));
      }
      return total;
    };
    EXPECT_TRUE(converges_to(fit(table, regression, {.chains = 1024, .seed = 1, .backend = GetParam()}),
                             integrate(axes, log_density, 50)))
        << name(family);
  }
}

TEST(SeparableData, FailsTheVerdictUnderAFlatPrior) {
  Table table;
  table.add("y", {0, 0, 0, 0, 1, 1, 1, 1}).add("x", {-4, -3, -2, -1, 1, 2, 3, 4});
  for (const Move move : both_moves) {
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
      const Options options{.seed = seed, .backend = Backend::cpu, .move = move};
      EXPECT_THAT(fit(table, {"y ~ x", Family::logistic, {"flat"}}, options).verdict(),
                  testing::AllOf(testing::HasSubstr("Not converged"), testing::HasSubstr("prior")));
      EXPECT_TRUE(fit(table, {"y ~ x", Family::logistic}, options).converged());
    }
  }
  const Options walled_in{
      .seed = 1, .backend = Backend::cpu, .precision = Precision::float32, .move = Move::random_walk};
  EXPECT_THAT(fit(table, {"y ~ x", Family::logistic, {"flat"}}, walled_in).verdict(),
              testing::HasSubstr("reaches the largest number"));
}

}  // namespace
}  // namespace mc::test
