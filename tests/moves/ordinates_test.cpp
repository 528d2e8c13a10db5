// Chib's and Chib and Jeliazkov's evidence, and the conjugate Gaussian sampler, against exact answers.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "moves/programs.hpp"
#include "regression/small_data.hpp"
#include "support/backends.hpp"

namespace mc::test {
namespace {

/// y ~ 1 + x on the small table, under normal(1, 2) and exponential(0.5), on a grid.
struct GaussianAnswers {
  std::vector<Expected> posterior;
  double log_evidence = 0, sigma_density = 0;
  static constexpr double at_sigma = 1.5;

  GaussianAnswers() {
    const Table table = small_table();
    const auto weight_at = [&](double a, double b, double sigma) {
      double level = log_normal(a, 1, 2) + log_normal(b, 1, 2) + std::log(0.5) - 0.5 * sigma;
      for (std::size_t row = 0; row < table.rows(); ++row) {
        level += log_normal(table.column("y").values[row], a + b * table.column("x").values[row], sigma);
      }
      return std::exp(level);
    };
    constexpr int nodes = 36;
    constexpr double step = 0.3;
    constexpr double log_step = 0.08;
    double total = 0;
    double sums[3][2] = {};
    for (int i = 0; i < nodes; ++i) {
      for (int j = 0; j < nodes; ++j) {
        sigma_density += weight_at(-2 + step * i, -2 + step * j, at_sigma) / log_step;
        for (int k = 0; k < nodes; ++k) {
          const double point[] = {-2 + step * i, -2 + step * j, std::exp(-0.5 + log_step * k)};
          const double weight = weight_at(point[0], point[1], point[2]) * point[2];
          total += weight;
          for (int v = 0; v < 3; ++v)
            sums[v][0] += weight * point[v], sums[v][1] += weight * point[v] * point[v];
        }
      }
    }
    for (const char* variable : {"Intercept", "x", "sigma"}) {
      const double* const sum = sums[posterior.size()];
      posterior.push_back(
          {variable, sum[0] / total, std::sqrt(sum[1] / total - std::pow(sum[0] / total, 2))});
    }
    log_evidence = std::log(total * step * step * log_step);
    sigma_density /= total;
  }
};

testing::AssertionResult measures(const std::optional<Measurement>& found, double exact,
                                  double largest_error) {
  if (!found) return testing::AssertionFailure() << "it was not measured";
  if (std::abs(found->estimate - exact) < allowed_errors * found->se && found->se < largest_error)
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << found->estimate << " for " << exact << ", with the error "
                                     << found->se;
}

ON_EACH_BACKEND(Ordinates);

TEST_P(Ordinates, GiveTheCaesareanEvidence) {
  for (const Move move :
       {Move::gibbs, Move::tailored, Move::independence, Move::random_walk, Move::mala, Move::pcn}) {
    if (on_cuda() && move == Move::pcn)
      continue;  // its reduced runs alone take the interpreter half a minute
    // Albert and Chib's latent responses are dear on the interpreter.
    const bool is_short = on_cuda() && move == Move::gibbs;
    const Fit found = fit_caesarean({.chains = 128,
                                     .draws = is_short ? 40 : 200,
                                     .warmup = is_short ? 80 : 320,
                                     .seed = 1,
                                     .backend = GetParam(),
                                     .move = move,
                                     .evidence = true});
    EXPECT_TRUE(measures(found.run().log_evidence, caesarean_evidence(), 0.05)) << name(move);
    EXPECT_EQ(found.run().log_evidence.value_or(Evidence()).method,
              move == Move::gibbs ? "Chib" : "Chib-Jeliazkov");
    EXPECT_TRUE(measures(found.run().evidence_check, caesarean_evidence(), 0.1)) << name(move);
    EXPECT_FALSE(found.run().tempering);
  }
}

TEST_P(Ordinates, TheConjugateSamplerIsExactWithItsReducedRuns) {
  const GaussianAnswers exact;
  const Fit found =
      fit(small_table(), {"y ~ x", Family::gaussian, {"normal(1, 2)", "sigma=exponential(0.5)"}},
          {.chains = 256,
           .draws = 200,
           .seed = 1,
           .backend = GetParam(),
           .move = Move::gibbs,
           .evidence = true,
           .densities = {{"sigma", exact.at_sigma}},
           .gibbs_checks = true});
  EXPECT_TRUE(converges_to(found, exact.posterior));
  EXPECT_TRUE(measures(found.run().log_evidence, exact.log_evidence, 0.02));
  EXPECT_TRUE(measures(found.run().densities.at(0).chen, exact.sigma_density, 0.01));
  const GibbsChecks checks = found.run().gibbs_checks.value();
  EXPECT_TRUE(measures(checks.zellner_min, 0, 0.03));
  EXPECT_NEAR(checks.ritter_tanner_median, exact.log_evidence, checks.ritter_tanner_sd);
  EXPECT_LT(checks.ritter_tanner_sd, 0.5);
}

TEST(OrdinatesOnCpu, EachKindOfStepHasItsOwnDensity) {
  for (const Steps steps : {Steps::student, Steps::uniform}) {
    const Fit found = fit_caesarean({.seed = 1,
                                     .backend = Backend::cpu,
                                     .move = Move::random_walk,
                                     .move_settings = {.steps = steps},
                                     .evidence = true});
    EXPECT_TRUE(measures(found.run().log_evidence, caesarean_evidence(), 0.05)) << name(steps);
  }
}

TEST(OrdinatesOnCpu, TheErrorHasItsNominalSize) {
  constexpr int seeds = 60;
  for (const Move move : {Move::tailored, Move::random_walk}) {
    double sum = 0;
    double squares = 0;
    for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
      const Fit found = fit_caesarean({.chains = 128,
                                       .draws = 100,
                                       .seed = seed,
                                       .backend = Backend::cpu,
                                       .move = move,
                                       .threads = 1,
                                       .keep = 20,
                                       .evidence = true});
      const double errors =
          (found.run().log_evidence->estimate - caesarean_evidence()) / found.run().log_evidence->se;
      sum += errors, squares += errors * errors;
    }
    EXPECT_NEAR(sum / seeds, 0, allowed_errors / std::sqrt(seeds)) << name(move);
    EXPECT_NEAR(squares / seeds, 1, allowed_errors * std::sqrt(2.0 / seeds)) << name(move);
  }
}

TEST(OrdinatesOnCpu, WhereNeitherAppliesTemperingComesOnAndSaysSo) {
  const Fit found = fit_caesarean({.chains = 32,
                                   .draws = 10,
                                   .warmup = 8,
                                   .seed = 1,
                                   .backend = Backend::cpu,
                                   .move = Move::slice,
                                   .evidence = true});
  EXPECT_THAT((std::vector{found.run().log_evidence.value_or(Evidence()).method,
                           found.run().evidence_check.value_or(Evidence()).method}),
              testing::UnorderedElementsAre("stepping stones", "bridge sampling"));
  EXPECT_THAT(found.run().notices, testing::Contains(testing::HasSubstr("Tempering is on")));
}

TEST(OrdinatesOnCpu, RequestsThatCannotBeMetAreRefused) {
  const auto refusal = [](const Options& options) { return refusal_of([&] { fit_caesarean(options); }); };
  EXPECT_THAT(refusal({.densities = {{"unplaned", 1}}}), testing::HasSubstr("unplanned"));
  EXPECT_THAT(refusal({.tempering = Tempering(), .densities = {{"unplanned", 1}}}),
              testing::HasSubstr("without tempering"));
  EXPECT_THAT(refusal({.gibbs_checks = true}), testing::HasSubstr("Gibbs steps"));
}

}  // namespace
}  // namespace mc::test
