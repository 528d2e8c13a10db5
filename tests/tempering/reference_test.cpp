// The fitted reference: modes of unlike width, a spike on a slab, and the second estimate of the evidence.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "support/backends.hpp"
#include "support/refusal.hpp"
#include "tempering/coverage.hpp"

namespace mc::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

ON_EACH_BACKEND(FittedLeg);

Options short_run(Backend backend, std::uint64_t seed = 1) {
  return {.chains = 128,
          .draws = backend == Backend::cuda ? 60 : 200,
          .seed = seed,
          .backend = backend,
          .evidence = true};
}

TEST_P(FittedLeg, WeighsANarrowModeBesideAWideOne) {
  // A ladder from the prior weighs the first, creeps towards the second, and would never find the third.
  for (const double narrow : {0.5, 0.25, 0.07}) {
    if (on_cuda() && narrow != 0.07) continue;
    SCOPED_TRACE(narrow);
    const Fit fit = detail::run(path_program(Path::two_widths, 5, narrow), short_run(GetParam()));
    EXPECT_TRUE(converges_to(fit, {{"x[1]", 0, std::sqrt(9 + (0.49 + narrow * narrow) / 2)}}));
    EXPECT_TRUE(is_near(fit.run().log_evidence.value(), std::log(2)));
    const auto modes = fit.run().reference.value().modes;
    ASSERT_EQ(modes.size(), 2U);
    EXPECT_TRUE(is_near(modes[0].weight, 0.5));
    EXPECT_NEAR(std::abs(modes[0].location[0] - modes[1].location[0]), 6, 0.2);
  }
}

TEST(FittedLegOnCpu, FindsASpikeInThirtyDimensionsThatTheStonesMiss) {
  Options options = short_run(Backend::cpu);
  options.tempering = Tempering{.reference = Tempering::Reference::fitted};
  const Fit fit = detail::run(path_program(Path::spike, 30, 0.05), options);
  EXPECT_TRUE(converges_to(fit, {{"x[1]", 0, std::sqrt((0.25 + 0.0025) / 2)}}));
  EXPECT_TRUE(is_near(fit.run().log_evidence.value(), std::log(2)));
  EXPECT_EQ(fit.run().log_evidence->method, "bridge sampling");
  EXPECT_EQ(fit.run().evidence_check.value().method, "stepping stones");

  options.tempering = Tempering{.reference = Tempering::Reference::prior};
  const Fit without = detail::run(path_program(Path::spike, 30, 0.05), options);
  EXPECT_FALSE(is_near(without.run().log_evidence.value(), std::log(2)));
  EXPECT_THAT(without.run().warnings, Contains(HasSubstr("--reference fitted")));
}

TEST(FittedLegOnCpu, AStartShowsItAModeThatNoSearchWouldHit) {
  const Data narrow = Data().set("x", std::vector(24, 3.0));
  const Data wide = Data().set("x", std::vector(24, -3.0));
  const Fit fit =
      detail::run(path_program(Path::two_widths, 24, 0.1, {narrow, wide}), short_run(Backend::cpu));
  EXPECT_TRUE(converges_to(fit, {{"x[1]", 0, std::sqrt(9.25)}}));
  EXPECT_TRUE(is_near(fit.run().log_evidence.value(), std::log(2)));
}

TEST(FittedLegOnCpu, TheBridgeCoversAtItsNominalRateUnderAPriorThatLacksItsConstant) {
  expect_coverage("bridge sampling", 100, -std::log(10), [](std::uint64_t seed) {
    Options options = short_run(Backend::cpu, seed);
    options.draws = 40, options.threads = 1;
    options.tempering = Tempering{.reference = Tempering::Reference::fitted};
    return detail::run(path_program(Path::unnormalised, 2), options);
  });
}

TEST(FittedLegOnCpu, IsLeftOutOfASchemeThatWasChosenByHand) {
  const auto has_leg = [](const Tempering& tempering) {
    const Options options{
        .chains = 32, .draws = 4, .seed = 1, .backend = Backend::cpu, .tempering = tempering};
    return detail::run(path_program(Path::gaussian, 2), options).run().reference.has_value();
  };
  EXPECT_TRUE(has_leg({}));
  EXPECT_FALSE(has_leg({.swaps = Swaps::random_pair}));
  EXPECT_FALSE(has_leg({.reference = Tempering::Reference::prior}));
  EXPECT_TRUE(has_leg({.swaps = Swaps::random_pair, .reference = Tempering::Reference::fitted}));
  EXPECT_THAT(refusal_of([&] { has_leg({.simulated = true, .reference = Tempering::Reference::fitted}); }),
              HasSubstr("leave --simulated-tempering"));
}

TEST(TemperedVerdictOnCpu, SeesReplicasHeldUpAtOneGap) {
  Options options{.chains = 128,
                  .draws = 2000,
                  .seed = 1,
                  .backend = Backend::cpu,
                  .tempering = Tempering{.ladder = {0, 0.02, 0.1, 0.2, 0.35, 1}}};
  EXPECT_TRUE(detail::run(path_program(Path::gaussian, 12), options).converged());
  // With such short steps a replica keeps its log likelihood, as it does in a phase that it cannot leave.
  options.move_settings = {.step_size = 0.1, .leapfrog_steps = 1};
  EXPECT_THAT(detail::run(path_program(Path::gaussian, 12), options).run().warnings,
              Contains(HasSubstr("held up between the powers 0.35 and 1")));
}

TEST_P(FittedLeg, APeriodicParameterIsSampledAndSummarisedAcrossItsSeam) {
  // Von Mises's distribution about 0.1, with the concentration 25, under a uniform prior.
  const Fit fit = detail::run(path_program(Path::circle, 1), short_run(GetParam()));
  double mass = 0;
  double squares = 0;
  constexpr int nodes = 1000;
  for (int node = 0; node < nodes; ++node) {
    const double angle = 2 * pi * ((node + 0.5) / nodes - 0.5);
    mass += std::exp(25 * std::cos(angle)) / nodes;
    squares += angle * angle * std::exp(25 * std::cos(angle)) / nodes;
  }
  const Expected exact{"angle", 0.1, std::sqrt(squares / mass)};
  EXPECT_TRUE(converges_to(fit, {exact}));
  EXPECT_LT(fit.summary()["angle"].q5, 0);
  EXPECT_TRUE(is_near(fit.run().log_evidence.value(), std::log(mass)));
  const Options plain{.chains = 128, .seed = 1, .backend = GetParam(), .until_ess = 2000};
  EXPECT_TRUE(converges_to(detail::run(path_program(Path::circle, 1, 0, {Data().set("angle", 6.2)}), plain),
                           {exact}));
}

}  // namespace
}  // namespace mc::test
