// The Caesarean evidence, through `fit`.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include <manychain/error.hpp>
#include <manychain/regression.hpp>

#include "regression/small_data.hpp"
#include "support/backends.hpp"
#include "support/caesarean.hpp"

namespace mc::test {
namespace {

/// Of the 251 births one by one, by quadrature.
constexpr double exact_evidence = -125.196609;
const char* const predictors = " ~ unplanned + risk_factors + antibiotics";

Table grouped() { return read_table(source_file("examples/caesarean.csv")); }

Table births() {
  const Table groups = grouped();
  Table table;
  for (const std::string name : {"infected", "unplanned", "risk_factors", "antibiotics"}) {
    std::vector<double> values;
    for (std::size_t row = 0; row < groups.rows(); ++row) {
      const double infected = groups.column("infected").values[row];
      for (int birth = 0; birth < infected + groups.column("healthy").values[row]; ++birth) {
        values.push_back(name == "infected" ? (birth < infected ? 1 : 0) : groups.column(name).values[row]);
      }
    }
    table.add(name, values);
  }
  return table;
}

Fit fit_grouped(const char* prior, const Options& options) {
  return fit(grouped(), {std::string("cbind(infected, healthy)") + predictors, Family::probit, {prior}},
             options);
}

ON_EACH_BACKEND(Evidence);

TEST_P(Evidence, OfEachBirthIsExact) {
  Options options{.seed = 1, .backend = GetParam(), .evidence = true};
  if (on_cuda()) options.chains = 64, options.draws = 100, options.warmup = 40;
  const Fit found =
      fit(births(), {std::string("infected") + predictors, Family::probit, {"normal(0, 3.162278)"}}, options);
  EXPECT_NEAR(found.run().log_evidence->estimate, exact_evidence,
              allowed_errors * found.run().log_evidence->se);
  EXPECT_LT(found.run().log_evidence->se, on_cuda() ? 0.1 : 0.02);
  EXPECT_TRUE(converges_to(found, {{"antibiotics", -1.907770, 0.266346}}));
}

TEST_P(Evidence, IsExactAroundEachMove) {
  for (const Move move : both_moves) {
    const Fit found = fit_grouped("normal(0, 3.162278)", {.chains = 128,
                                                          .draws = 300,
                                                          .seed = 1,
                                                          .backend = GetParam(),
                                                          .move = move,
                                                          .tempering = Tempering(),
                                                          .evidence = true});
    EXPECT_NEAR(found.run().log_evidence->estimate, caesarean_evidence(),
                allowed_errors * found.run().log_evidence->se)
        << name(move);
    EXPECT_TRUE(converges_to(found, {{"antibiotics", -1.907770, 0.266346}})) << name(move);
  }
}

TEST(EvidenceError, CoversAtItsNominalRate) {
  constexpr int seeds = 100;
  int covered = 0;
  double squares = 0;
  int flagged = 0;
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
    const Fit found =
        fit_grouped("normal(0, 3.162278)",
                    {.chains = 256, .seed = seed, .backend = Backend::cpu, .keep = 20, .evidence = true});
    const double errors =
        (found.run().log_evidence->estimate - caesarean_evidence()) / found.run().log_evidence->se;
    covered += std::abs(errors) < 1.96 ? 1 : 0;
    squares += errors * errors / seeds;
    flagged += found.converged() ? 0 : 1;
  }
  EXPECT_NEAR(covered, 0.95 * seeds, allowed_errors * std::sqrt(0.95 * 0.05 * seeds));
  EXPECT_NEAR(squares, 1, allowed_errors * std::sqrt(2.0 / seeds));
  EXPECT_LE(flagged, seeds / 100);
}

TEST(GroupEvidence, MatchesQuadrature) {
  Table table;
  table.add("y", {0.2, 1.1, 0.7, 3.4, 2.6, 2.9}).add("g", {1, 1, 1, 2, 2, 2});
  const std::vector<double>& y = table.column("y").values;
  double exact = 0;
  constexpr double step = 0.1;
  for (int node = 0; node < 160 * 160; ++node) {
    const int row = node / 160;
    const double sigma = std::exp(-12 + step * row);
    const double sd = std::exp(-12 + step * (node % 160));
    // The groups' sums and difference, and the residuals within them, are independent normals.
    const double first = (y[0] + y[1] + y[2]) / 3;
    const double second = (y[3] + y[4] + y[5]) / 3;
    double within = 0;
    for (int k = 0; k < 6; ++k) within += std::pow(y[k] - (k < 3 ? first : second), 2);
    const double variance = sigma * sigma + 3 * sd * sd;
    const double log_density =
        log_normal((first + second) * std::sqrt(1.5), 0, std::sqrt(variance + 6 * 25)) +
        log_normal((first - second) * std::sqrt(1.5), 0, std::sqrt(variance)) + 3 * log_normal(0, 0, sigma) +
        log_normal(std::sqrt(within), 0, sigma);
    exact += std::exp(log_density - sigma - sd) * sigma * sd * step * step;
  }
  const Fit found = fit(
      table,
      {"y ~ 1 + (1 | g)", Family::gaussian, {"normal(0, 5)", "sigma=exponential(1)", "sd_g=exponential(1)"}},
      {.chains = 512, .draws = 200, .seed = 1, .backend = Backend::cpu, .evidence = true});
  EXPECT_NEAR(found.run().log_evidence->estimate, std::log(exact),
              allowed_errors * found.run().log_evidence->se);
  EXPECT_GT(found.run().tempering->prior_draw_acceptance, 0.9);
}

/// One success, under any prior that is symmetric about 0.
Fit fit_one_success(const char* prior, const Options& options) {
  Table table;
  table.add("y", std::vector{1.0});
  return fit(table, {"y ~ 1", Family::logistic, {prior}}, options);
}

TEST(EvidenceError, IsHonestWithOneOrTwoLadders) {
  constexpr int seeds = 40;
  double squares = 0;
  for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
    const Fit found = fit_one_success("normal(0, 3)", {.chains = 1 + seed % 2,
                                                       .draws = 2000,
                                                       .seed = seed,
                                                       .backend = Backend::cpu,
                                                       .threads = 1,
                                                       .evidence = true});
    squares +=
        std::pow((found.run().log_evidence->estimate + std::log(2)) / found.run().log_evidence->se, 2) /
        seeds;
  }
  EXPECT_NEAR(squares, 1, allowed_errors * std::sqrt(2.0 / seeds));
}

TEST(VaguePrior, GetsALadderThatReachesIt) {
  const Fit vague =
      fit_grouped("normal(0, 1e6)", {.chains = 256, .seed = 1, .backend = Backend::cpu, .evidence = true});
  const Fit less =
      fit_grouped("normal(0, 1e2)", {.chains = 256, .seed = 2, .backend = Backend::cpu, .evidence = true});
  EXPECT_TRUE(vague.converged()) << vague.verdict();
  EXPECT_THAT(vague.run().tempering->swap_rates, testing::Each(testing::Gt(0.4)));
  // Both are flat over the likelihood, so each of the four coefficients costs the log of the ratio.
  EXPECT_NEAR(less.run().log_evidence->estimate - vague.run().log_evidence->estimate, 4 * std::log(1e4),
              allowed_errors * std::hypot(less.run().log_evidence->se, vague.run().log_evidence->se));
}

TEST(DefaultPrior, GetsANoticeWithTheEvidence) {
  const Fit found =
      fit(births(), {"infected ~ 1", Family::probit},
          {.chains = 32, .draws = 2, .warmup = 2, .seed = 1, .backend = Backend::cpu, .evidence = true});
  EXPECT_THAT(found.run().notices, testing::Contains(testing::HasSubstr("uses the data twice")));
}

TEST(FlatPrior, HasNoEvidenceButCanBeTempered) {
  EXPECT_THAT([] { fit_grouped("flat", {.seed = 1, .backend = Backend::cpu, .evidence = true}); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("improper")));
  const Fit plain = fit_grouped("flat", {.seed = 1, .backend = Backend::cpu});
  const Fit tempered = fit_grouped("flat", {.seed = 2, .backend = Backend::cpu, .tempering = Tempering()});
  const Estimate& expected = plain.summary()["antibiotics"];
  EXPECT_TRUE(converges_to(tempered, {{"antibiotics", expected.mean, expected.sd, expected.mcse_mean}}));
}

}  // namespace
}  // namespace mc::test
