// Selection among a regression's terms, against exact and outside answers.
#include <gmock/gmock.h>

#include "jump/enumeration.hpp"
#include "regression/small_data.hpp"
#include "support/backends.hpp"
#include "support/caesarean.hpp"

namespace mc::test {
namespace {

class Selection : public OnBackend {
 protected:
  static Options options(std::int64_t draws_on_cpu, std::int64_t draws_on_cuda) {
    return {.chains = on_cuda() ? 128 : 256,
            .draws = on_cuda() ? draws_on_cuda : draws_on_cpu,
            .warmup = on_cuda() ? std::optional(60) : std::nullopt,
            .seed = 1,
            .backend = GetParam(),
            .move = Move::reversible_jump,
            .keep = keep_all};
  }

  static void expect_agrees(const Enumeration& exact, const Options& options) {
    const Fit found = fit(exact.table, Enumeration::regression(), options);
    EXPECT_TRUE(found.converged()) << found.verdict();
    EXPECT_TRUE(has_probabilities(found, exact.probabilities));
    for (const auto& [name, mean] : exact.means) {
      EXPECT_NEAR(found.summary()[name].mean, mean, allowed_errors * found.summary()[name].mcse_mean) << name;
    }
  }
};
INSTANTIATE_TEST_SUITE_P(, Selection, testing::ValuesIn(built_backends()), backend_label);

/// By quadrature. The other four have under 1e-6 together.
Probabilities caesarean_models() {
  return {{"unplanned + risk_factors + antibiotics", 0.636021},
          {"risk_factors + antibiotics", 0.363918},
          {"unplanned + antibiotics", 0.000053},
          {"antibiotics", 0.000007},
          {"unplanned + risk_factors", 0},
          {"unplanned", 0},
          {"risk_factors", 0},
          {"1", 0}};
}

TEST_P(Selection, GivesTheExactCaesareanProbabilities) {
  const Fit found = fit_caesarean(options(4000, 200));
  EXPECT_TRUE(found.converged()) << found.verdict();
  EXPECT_TRUE(has_probabilities(found, caesarean_models()));
  // From every draw, the same error is worked out another way.
  const double error = found.summary()["included[unplanned]"].mcse_mean;
  EXPECT_NEAR(model_probabilities(found).front().se, error, 0.02 * error);

  Probabilities wrong = caesarean_models();
  wrong["risk_factors + antibiotics"] *= 1.1;
  EXPECT_FALSE(has_probabilities(found, normalised(wrong)));
}

TEST_P(Selection, AFactorsColumnsGoInAndOutTogether) { expect_agrees({3, 30, true}, options(200, 100)); }

class LongSelection : public Selection {};
SLOW_ON_CUDA(LongSelection);

TEST_P(LongSelection, KeepsItsProbabilitiesUnderTempering) {
  Options tempered = options(200, 50);
  tempered.chains = 128, tempered.warmup = on_cuda() ? 12 : 60;
  tempered.tempering = Tempering{.rungs = on_cuda() ? 3 : 8, .moves_per_swap = 1};
  EXPECT_TRUE(has_probabilities(fit_caesarean(tempered), caesarean_models()));
}

TEST_P(Selection, GivesThePriorOverModelsWithoutTheLikelihood) {
  Table table;
  const std::vector<double> no_trials(3);
  table.add("y", no_trials).add("n", no_trials).add("a", {1, 2, 4}).add("b", {3, 1, 0});
  Regression regression{"cbind(y, n) ~ a + b", Family::logistic, {"normal(1, 2)", "b=student(5, 0, 1)"}};
  EXPECT_TRUE(has_probabilities(fit(table, regression, options(100, 60)),
                                {{"1", 0.25}, {"a", 0.25}, {"b", 0.25}, {"a + b", 0.25}}));
  regression.inclusion = 0.2;
  EXPECT_TRUE(has_probabilities(fit(table, regression, options(100, 60)),
                                {{"1", 0.64}, {"a", 0.16}, {"b", 0.16}, {"a + b", 0.04}}));
}

TEST_P(LongSelection, OfTwelveTermsAgreesWithTheEnumerationOfAllModels) {
  expect_agrees({12, 60, false}, options(600, 400));
}

/// The probability of the term h, from the mean likelihood of draws from the priors.
Measurement inclusion_from_prior_draws(Family family, bool has_groups) {
  const int draws = family == Family::logistic || family == Family::probit ? 40'000 : 10'000;
  const Table table = small_table();
  const auto& y = table.column("y").values;
  const auto& n = table.column("n").values;
  const auto& h = table.column("h").values;
  const auto& g = table.column("g").values;
  Random random(detail::Stream<double>(1, 0, 0));
  double sums[2] = {};
  double squares[2] = {};
  for (int draw = 0; draw < 2 * draws; ++draw) {
    const double intercept = random.normal(0.8, 0.3);
    const double slope = draw % 2 == 0 ? 0 : random.student(4, 0, 0.3);
    const double own[] = {random.gamma(20, 6), random.gamma(20, 6)};
    const double sd = has_groups ? random.gamma(4, 12) : 0;
    const double effects[] = {sd * random.normal(), sd * random.normal(), sd * random.normal()};
    double total = 0;
    for (std::size_t row = 0; row < y.size(); ++row)
      total += row_likelihood(family, y[row], n[row],
                              intercept + slope * h[row] + effects[static_cast<int>(g[row])], own);
    sums[draw % 2] += std::exp(total), squares[draw % 2] += std::exp(2 * total);
  }
  const double p = sums[1] / (sums[0] + sums[1]);
  return {p, p * (1 - p) *
                 std::sqrt(squares[0] / sums[0] / sums[0] + squares[1] / sums[1] / sums[1] - 2.0 / draws)};
}

TEST(SelectionOnTheCpu, EachFamilyAgreesWithDrawsFromThePrior) {
  for (const Family family : all_families) {
    const bool has_groups = own_parameters(family) == 1 || family == Family::logistic;
    Regression regression{response_for(family) + " ~ h" + (has_groups ? " + (1 | g)" : ""),
                          family,
                          {"Intercept=normal(0.8, 0.3)", "h=student(4, 0, 0.3)"}};
    if (has_groups) regression.priors.emplace_back("sd_g=gamma(4, 12)");
    if (family == Family::student) regression.priors.emplace_back("nu=gamma(20, 6)");
    if (own_parameters(family) > 0)
      regression.priors.emplace_back(family == Family::negative_binomial ? "shape=gamma(20, 6)"
                                                                         : "sigma=gamma(20, 6)");
    const Estimate found =
        fit(small_table(), regression,
            {.chains = 256, .draws = 200, .seed = 1, .backend = Backend::cpu, .move = Move::reversible_jump})
            .summary()["included[h]"];
    const Measurement expected = inclusion_from_prior_draws(family, has_groups);
    EXPECT_NEAR(found.mean, expected.estimate, allowed_errors * std::hypot(found.mcse_mean, expected.se))
        << name(family);
    EXPECT_LT(expected.se, 0.01) << name(family);
  }
}

TEST(SelectionOnTheCpu, ATermThatIsAlwaysInIsNoFault) {
  Table table;
  table.add("y", {1.1, 1.9, 3.0, 4.1, 4.9, 6.0, 7.1, 7.9, 9.0, 10.1, 10.9, 12.0});
  table.add("x", {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12});
  const Fit found =
      fit(table, {"y ~ x"}, {.seed = 1, .backend = Backend::cpu, .move = Move::reversible_jump});
  EXPECT_EQ(found.summary()["included[x]"].mean, 1);
  EXPECT_TRUE(found.converged()) << found.verdict();
}

TEST(SelectionOnTheCpu, RefusesWhatHasNoAnswer) {
  const auto refusal = [](const Regression& regression, Move move = Move::reversible_jump) {
    return refusal_of([&] { fit(small_table(), regression, {.backend = Backend::cpu, .move = move}); });
  };
  EXPECT_THAT(refusal({"y ~ x", Family::poisson, {"x=flat"}}), testing::HasSubstr("that of x is flat"));
  EXPECT_THAT(refusal({"y ~ 1"}), testing::HasSubstr("this has none"));
  EXPECT_THAT(refusal({.formula = "y ~ x", .inclusion = 1}), testing::HasSubstr("between 0 and 1"));
  EXPECT_THAT(refusal({.formula = "y ~ x", .inclusion = 0.5}, Move::hmc), testing::HasSubstr("Add --move"));
}

}  // namespace
}  // namespace mc::test
