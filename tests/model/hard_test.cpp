// A hard posterior may fail the verdict, but must never pass it with a wrong answer. A verdict that fails
// names the real cause, and its advice works.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include <manychain/error.hpp>

#include "model/hard_models.hpp"
#include "support/posterior.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;

/// Of ten runs, those that pass must be right, and each of the others must give this advice.
void expect_right_or_advice(Hard which, const std::vector<Expected>& answers, const char* advice) {
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    const Fit found = sample_hard(which, {.seed = seed});
    if (found.converged()) {
      EXPECT_TRUE(agrees(found.summary(), answers)) << seed;
    } else {
      EXPECT_THAT(found.run().warnings, testing::Contains(HasSubstr(advice))) << seed;
    }
  }
}

TEST(StalledPilots, InAModeWithoutMassLeaveANoticeAndTheRightAnswer) {
  const Fit found = sample_hard(Hard::massless_mode, {.seed = 1});
  EXPECT_THAT(found.run().notices, testing::Contains(HasSubstr("too little mass to matter")));
  EXPECT_TRUE(converges_to(found, {{"x[1]", 1.5, 0.025}, {"x[2]", 0, 0.025}}));
}

TEST(Rosenbrock, IsRightOnTheDefaults) {
  EXPECT_TRUE(converges_to(sample_hard(Hard::rosenbrock, {.seed = 1}),
                           {{"x[1]", 1, std::sqrt(10)}, {"x[2]", 11, std::sqrt(240.1)}}));
}

TEST(RightOrFlagged, TwoModes) {
  expect_right_or_advice(Hard::two_modes, {{"x[1]", 0, std::sqrt(101)}}, "--tempering");
  EXPECT_TRUE(converges_to(sample_hard(Hard::two_modes, {.seed = 1, .tempering = Tempering()}),
                           {{"x[1]", 0, std::sqrt(101)}}));
}

TEST(RightOrFlagged, TwoModesWithTooFewChainsToShowThem) {
  for (const Hard which : {Hard::two_modes, Hard::distant_mode}) {
    for (std::uint64_t seed = 1; seed <= 10; ++seed) {
      EXPECT_THAT(sample_hard(which, {.chains = seed % 5 + 1, .draws = 1000, .seed = seed}).verdict(),
                  HasSubstr("stayed apart"));
    }
  }
}

TEST(RightOrFlagged, AWideModeFarBelowANarrowOneOfEqualMass) {
  std::vector<double> narrow(50, 0.025);
  std::vector<double> wide(50, 0.25);
  narrow[0] = 1.5, wide[0] = -1.5;
  const Fit found =
      sample_hard(Hard::lower_mode, {.seed = 1, .starts = {Data().set("x", narrow), Data().set("x", wide)}});
  EXPECT_THAT(found.verdict(), testing::AllOf(HasSubstr("Not converged"), HasSubstr("--tempering")));
}

TEST(Starts, FindAWideModeBesideATallOne) {
  // The wide mode is the higher at 37% of random starts, and 32 pilots keep their own. With four, 6 of 40
  // runs would miss it.
  int passed = 0;
  for (std::uint64_t seed = 1; seed <= 40; ++seed) {
    const Fit found = sample_hard(Hard::wide_mode, {.chains = 256, .draws = 100, .seed = seed});
    passed += found.converged() && found.summary()["x[1]"].mean > 0 ? 1 : 0;
  }
  EXPECT_LE(passed, 2);
}

TEST(RightOrFlagged, AModeFarFromEveryStart) {
  expect_right_or_advice(Hard::distant_mode, {{"x[1]", 20, std::sqrt(401)}}, "--tempering");
  EXPECT_TRUE(converges_to(
      sample_hard(Hard::distant_mode,
                  {.seed = 1, .tempering = Tempering{.ladder = {0.001, 0.004, 0.015, 0.06, 0.25, 1}}}),
      {{"x[1]", 20, std::sqrt(401)}}));
}

void expect_double_is_chosen(Hard which, const std::vector<Expected>& answers) {
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    const Fit found = sample_hard(which, {.seed = seed});
    EXPECT_EQ(found.run().precision, Precision::float64);
    EXPECT_TRUE(converges_to(found, answers));
    EXPECT_THAT(sample_hard(which, {.draws = 20, .seed = seed, .precision = Precision::float32}).verdict(),
                HasSubstr("Single precision is too coarse"));
  }
}

TEST(ModelPrecision, OfALargeConstantInTheDensity) {
  expect_double_is_chosen(Hard::large_constant, {{"x[1]", 3, 2}});
}

TEST(ModelPrecision, OfALargeLogLikelihoodIsSingle) {
  const Fit found = sample_hard(Hard::large_likelihood, {.seed = 1});
  EXPECT_EQ(found.run().precision, Precision::float32);
  EXPECT_TRUE(converges_to(found, {{"x[1]", 3, 2}}));
}

TEST(ModelPrecision, OfAResponseNear3e9FromStartsNearZero) {
  expect_double_is_chosen(Hard::large_response, {{"x[1]", 3e9, std::sqrt(0.25 / (response_count - 4))}});
}

TEST(StartingPoints, AreAskedForWithTheTermThatIsNotFinite) {
  EXPECT_THAT([] { sample_hard(Hard::narrow_support, {.seed = 1}); },
              testing::ThrowsMessage<InputError>(
                  testing::AllOf(HasSubstr("prior term at hard_models.cpp:"), HasSubstr("--start"))));
  const Fit found =
      sample_hard(Hard::narrow_support, {.seed = 1, .starts = {Data().set("x", {1e6 + 50, 0})}});
  EXPECT_TRUE(converges_to(found, {{"x[1]", 1e6, 2}, {"x[2]", 0, 1}}));
}

TEST(WithoutAGradient, TheRandomWalkRunsAndHmcIsRefused) {
  const Fit found = sample_hard(Hard::without_gradient, {.seed = 1});
  EXPECT_EQ(found.run().move, Move::random_walk);
  EXPECT_TRUE(converges_to(found, {{"x[1]", 1, 1}, {"x[2]", 0, 1}}));
  EXPECT_THROW(sample_hard(Hard::without_gradient, {.move = Move::hmc}), InputError);
}

TEST(PlainCpp, RefusesTheCudaBackEnd) {
  EXPECT_THROW(sample_hard(Hard::rosenbrock, {.backend = Backend::cuda}), InputError);
}

}  // namespace
}  // namespace mc::test
