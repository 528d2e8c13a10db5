// The Caesarean evidence, through `fit`.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include <manychain/error.hpp>
#include <manychain/regression.hpp>

#include "support/backends.hpp"
#include "support/posterior.hpp"
#include "support/reference_data.hpp"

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

/// Counts carry their binomial coefficients.
double exact_grouped_evidence() {
  const Table groups = grouped();
  double total = exact_evidence;
  for (std::size_t row = 0; row < groups.rows(); ++row) {
    const double infected = groups.column("infected").values[row];
    const double healthy = groups.column("healthy").values[row];
    total += std::lgamma(infected + healthy + 1) - std::lgamma(infected + 1) - std::lgamma(healthy + 1);
  }
  return total;
}

Fit fit_grouped(const char* prior, const Options& options) {
  return fit(grouped(), {std::string("cbind(infected, healthy)") + predictors, Family::probit, {prior}},
             options);
}

ON_EACH_BACKEND(Evidence);

TEST_P(Evidence, OfEachBirthIsExact) {
  Options options{.seed = 1, .backend = GetParam(), .evidence = true};
  if (on_cuda()) options.chains = 64, options.draws = 60, options.warmup = 40;
  const Fit found =
      fit(births(), {std::string("infected") + predictors, Family::probit, {"normal(0, 3.162278)"}}, options);
  EXPECT_NEAR(found.run().log_evidence->estimate, exact_evidence,
              allowed_errors * found.run().log_evidence->se);
  EXPECT_LT(found.run().log_evidence->se, on_cuda() ? 0.1 : 0.02);
  EXPECT_TRUE(converges_to(found, {{"antibiotics", -1.907770, 0.266346}}));
}

TEST_P(Evidence, IsExactAroundEachMove) {
  for (const Move move : both_moves) {
    const Fit found = fit_grouped(
        "normal(0, 3.162278)",
        {.chains = 128, .draws = 300, .seed = 1, .backend = GetParam(), .move = move, .evidence = true});
    EXPECT_NEAR(found.run().log_evidence->estimate, exact_grouped_evidence(),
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
        (found.run().log_evidence->estimate - exact_grouped_evidence()) / found.run().log_evidence->se;
    covered += std::abs(errors) < 1.96 ? 1 : 0;
    squares += errors * errors / seeds;
    flagged += found.converged() ? 0 : 1;
  }
  EXPECT_NEAR(covered, 0.95 * seeds, allowed_errors * std::sqrt(0.95 * 0.05 * seeds));
  EXPECT_NEAR(squares, 1, allowed_errors * std::sqrt(2.0 / seeds));
  EXPECT_LE(flagged, seeds / 100);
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
