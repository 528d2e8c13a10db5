// Whole tempered runs on paths with closed forms.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "support/backends.hpp"
#include "support/posterior.hpp"
#include "tempering/paths.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;

ON_EACH_BACKEND(TemperedPath);

TEST_P(TemperedPath, GaussianLadderBarrierAndEvidenceHaveTheirClosedForms) {
  for (const auto& [dimension, barrier] : {std::pair{2, 1.1513}, {10, 2.8333}, {100, 9.1630}}) {
    if (on_cuda() && dimension == 100) continue;
    SCOPED_TRACE(dimension);
    const Fit fit = detail::run(path_program(Path::gaussian, dimension), {.chains = 256,
                                                                          .draws = on_cuda() ? 100 : 400,
                                                                          .seed = 1,
                                                                          .backend = GetParam(),
                                                                          .tempering = Tempering(),
                                                                          .evidence = true});
    EXPECT_TRUE(converges_to(fit, {{"x[1]", 0, std::sqrt(0.1)}}));
    EXPECT_NEAR(fit.run().log_evidence->estimate, -dimension / 2.0 * std::log(10),
                allowed_errors * fit.run().log_evidence->se);

    const TemperingResult& found = *fit.run().tempering;
    const auto gaps = static_cast<double>(found.swap_rates.size());
    // The estimate takes the log likelihood for normal. In two dimensions it is exponential, and then
    // a gap of 0.4 counts for 1.3% too little; 25,600 scans add an error of 0.5%.
    EXPECT_NEAR(found.barrier / barrier, 1, 0.013 + allowed_errors * 0.005);
    EXPECT_NEAR(gaps, 2 * barrier + 0.5, 1);
    EXPECT_GT(found.prior_draw_acceptance, dimension == 100 ? 0.8 : 0.95);
    // The precision is geometric. Warm-up measures each gap on 3072 draws, to about 3%, and the
    // errors of the gaps up to a rung add up like a random walk.
    for (std::size_t rung = 0; rung < found.ladder.size(); ++rung) {
      EXPECT_NEAR(std::log10(1 + 9 * found.ladder[rung]) * gaps, static_cast<double>(rung),
                  allowed_errors * 0.03 * std::sqrt(gaps) / 2);
    }
  }
}

/// The formulas are for moves that forget their start, which several iterations of HMC nearly do.
double trips_over_prediction(Backend backend, Swaps swaps, double& error) {
  const bool is_rare = swaps == Swaps::random_pair;
  const Tempering tempering{.ladder = {0, 0.05, 0.15, 0.3, 0.6, 1},
                            .swaps = swaps,
                            .moves_per_swap = backend == Backend::cuda ? 4 : 8};
  const std::int64_t draws = backend == Backend::cuda ? 1000 : is_rare ? 40'000 : 10'000;
  const Fit fit = detail::run(
      path_program(Path::gaussian, 2),
      {.chains = 32, .draws = draws, .seed = 1, .backend = backend, .keep = 100, .tempering = tempering});
  const TemperingResult& found = *fit.run().tempering;
  EXPECT_EQ(found.ladder, tempering.ladder);
  // All ladders share a random schedule, so then the trips of one are all the evidence that there is.
  error = 1 / std::sqrt(found.predicted_round_trips / (swaps == Swaps::even_odd ? 1 : 32));
  return static_cast<double>(found.round_trips) / found.predicted_round_trips;
}

TEST_P(TemperedPath, RoundTripsMatchTheFormulas) {
  for (const Swaps swaps : {Swaps::even_odd, Swaps::random_even_odd, Swaps::random_pair}) {
    double error = 0;
    const double ratio = trips_over_prediction(GetParam(), swaps, error);
    EXPECT_NEAR(ratio, 1, allowed_errors * error) << name(swaps);
  }
}

TEST_P(TemperedPath, ALikelihoodOfZeroOnHalfThePriorGivesMinusLogTwo) {
  const Fit fit = detail::run(
      path_program(Path::half, 1),
      {.chains = 256, .draws = 100, .warmup = 80, .seed = 1, .backend = GetParam(), .evidence = true});
  EXPECT_NEAR(fit.run().log_evidence->estimate, -std::log(2), allowed_errors * fit.run().log_evidence->se);
  EXPECT_LT(fit.run().log_evidence->se, 0.01);
  EXPECT_TRUE(agrees(fit.summary(), {{"x[1]", std::sqrt(2 / pi), std::sqrt(1 - 2 / pi)}}));
  EXPECT_EQ(fit.run().nan_rejections, 0);
  EXPECT_GT(fit.run().tempering->prior_draw_acceptance, 0.95);
  EXPECT_THAT(fit.run().tempering->swap_rates, testing::Each(testing::Gt(0.4)));
}

TEST_P(TemperedPath, SixSigmaIsWithinTwoPercent) {
  const Fit fit =
      detail::run(path_program(Path::tail, 1),
                  {.chains = 512, .seed = 1, .backend = GetParam(), .tempering = Tempering{.tail_above = 6}});
  ASSERT_TRUE(fit.converged()) << fit.verdict();
  const Measurement found = *fit.run().tail_probability;
  EXPECT_NEAR(found.estimate, 9.865876e-10, allowed_errors * found.se);
  EXPECT_LE(allowed_errors * found.se / found.estimate, 0.02);
}

TEST_P(TemperedPath, AnImproperPriorFallsBackOnTheWholeDensity) {
  Options options{.chains = 256, .seed = 1, .backend = GetParam(), .tempering = Tempering()};
  const Fit fit = detail::run(path_program(Path::flat_prior, 1), options);
  EXPECT_TRUE(converges_to(fit, {{"x[1]", 4, 7}}));
  EXPECT_EQ(fit.run().tempering->tempered, Tempered::density);
  EXPECT_THAT(fit.run().notices, testing::Contains(HasSubstr("the prior is improper")));
  options.evidence = true;
  EXPECT_THAT([&] { detail::run(path_program(Path::flat_prior, 1), options); },
              testing::ThrowsMessage<InputError>(HasSubstr("the prior is improper")));
}

TEST_P(TemperedPath, SimulatedTemperingFindsTheWeightsAndVisitsEachRungAlike) {
  const Fit fit = detail::run(path_program(Path::flat_prior, 1), {.chains = 256,
                                                                  .draws = 200,
                                                                  .seed = 1,
                                                                  .backend = GetParam(),
                                                                  .tempering = Tempering{.simulated = true}});
  EXPECT_TRUE(converges_to(fit, {{"x[1]", 4, 7}}));
  const std::vector<double>& visits = fit.run().tempering->visits;
  // Each weight comes from 3072 draws of warm-up, so its log has an error of about 0.03.
  for (const double share : visits) {
    EXPECT_NEAR(std::log(share * static_cast<double>(visits.size())), 0, allowed_errors * 0.03);
  }
}

TEST(TemperedPrior, IsDrawnFromEvenWhereItIsNarrowHeavyAndFarAway) {
  const Fit fit =
      detail::run(path_program(Path::heavy_prior, 1),
                  {.chains = 256, .draws = 50, .seed = 1, .backend = Backend::cpu, .evidence = true});
  EXPECT_GT(fit.run().tempering->prior_draw_acceptance, 0.9);
  // The Voigt profile at its center.
  const double exact = std::log(std::erfc(0.01 / std::sqrt(2)) / std::sqrt(2 * pi)) + 0.01 * 0.01 / 2;
  EXPECT_NEAR(fit.run().log_evidence->estimate, exact, allowed_errors * fit.run().log_evidence->se);
}

TEST(TemperedSeed, GivesTheSameBitsOnAnyNumberOfThreads) {
  for (const bool simulated : {false, true}) {
    Options options{.chains = 33,
                    .draws = 30,
                    .seed = 1,
                    .backend = Backend::cpu,
                    .threads = 1,
                    .tempering = Tempering{.simulated = simulated}};
    const Fit alone = detail::run(path_program(Path::gaussian, 3), options);
    options.threads = 3;
    EXPECT_EQ(detail::run(path_program(Path::gaussian, 3), options).draws().values, alone.draws().values);
  }
}

}  // namespace
}  // namespace mc::test
