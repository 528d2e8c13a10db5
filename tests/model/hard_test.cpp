// A hard posterior may fail the verdict, but must never pass it with a wrong answer. A verdict that fails
// names the real cause, and its advice works.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include <manychain/error.hpp>

#include "model/hard_models.hpp"
#include "regression/quadrature.hpp"
#include "regression/small_data.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;

/// Of ten runs, how many pass. Those must be right, and each of the others must give this advice.
int right_runs(Hard which, const std::vector<Expected>& answers, const char* advice, Options options = {}) {
  int right = 0;
  for (options.seed = 1; options.seed <= 10; ++*options.seed) {
    const Fit found = sample_hard(which, options);
    SCOPED_TRACE(*options.seed);
    if (found.converged()) {
      EXPECT_TRUE(agrees(found.summary(), answers));
      ++right;
    } else {
      EXPECT_THAT(found.run().warnings, testing::Contains(testing::ContainsRegex(advice)));
    }
  }

  return right;
}

TEST(RightOrFlagged, NealsFunnel) {
  right_runs(Hard::funnel, {{"x[1]", 0, 3}}, "non-centre");
  EXPECT_TRUE(converges_to(sample_hard(Hard::non_centred_funnel, {.seed = 1}), {{"x[1]", 0, 3}}));
}

TEST(RightOrFlagged, NealsFunnelAtAFixedLength) {
  for (const std::int64_t draws : {5, 60}) {
    const Options options{.chains = 512, .draws = draws, .seed = 1};
    right_runs(Hard::funnel, {{"x[1]", 0, 3}}, "non-centre|more --draws", options);
    EXPECT_TRUE(converges_to(sample_hard(Hard::non_centred_funnel, options), {{"x[1]", 0, 3}})) << draws;
  }
}

TEST(Funnel, ThatNoLongerDivergesIsFlaggedByItsScale) {
  int named = 0;
  for (std::uint64_t seed = 1; seed <= 6; ++seed) {
    const Fit found = sample_hard(Hard::funnel, {.chains = 512, .draws = 60, .seed = seed});
    for (const std::string& warning : found.run().warnings) {
      if (warning.find("had to be cut") == std::string::npos) continue;
      EXPECT_THAT(warning, HasSubstr("and x[1] then mixes")) << "seed " << seed;
      ++named;
    }
  }
  EXPECT_GT(named, 0);
}

TEST(StalledPilots, InAModeWithoutMassLeaveANoticeAndTheRightAnswer) {
  const Fit found = sample_hard(Hard::massless_mode, {.seed = 1});
  EXPECT_THAT(found.run().notices, testing::Contains(HasSubstr("too little mass to matter")));
  EXPECT_TRUE(converges_to(found, {{"x[1]", 1.5, 0.025}, {"x[2]", 0, 0.025}}));
}

TEST(RightOrFlagged, Rosenbrock) {
  EXPECT_GE(right_runs(Hard::rosenbrock, {{"x[1]", 1, std::sqrt(10)}, {"x[2]", 11, std::sqrt(240.1)}},
                       "Reparameterise|longer --warmup"),
            5);
}

TEST(RightOrFlagged, CentredEightSchools) {
  const auto log_density = [](const std::vector<double>& point) {
    double total = log_normal(point[0], 0, 5) + log_student(point[1], 1, 0, 5);
    for (const auto& [y, sigma] :
         {std::pair{28, 15}, {8, 10}, {-3, 16}, {7, 11}, {-1, 9}, {1, 11}, {18, 10}, {12, 18}}) {
      total += log_normal(y, point[0], std::hypot(sigma, point[1]));
    }
    return total;
  };
  const std::vector<Expected> answers =
      integrate({{"x[1]", -25, 30}, {"scale", -14, 6, true}}, log_density, 120);
  right_runs(Hard::centred_schools, answers, "non-centre|longer --warmup");
  EXPECT_TRUE(converges_to(sample_hard(Hard::non_centred_schools, {.seed = 1}), answers));
}

TEST(RightOrFlagged, TwoModes) {
  right_runs(Hard::two_modes, {{"x[1]", 0, std::sqrt(101)}}, "--tempering");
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

TEST(Starts, FindAWideModeBesideATallOneAsOftenAsFourRandomOnesWould) {
  // The wide mode is the higher at 37% of random starts, so all of four miss it 16% of the time. That makes
  // 6.3 of 40 runs, with a standard error of 2.3.
  int passed = 0;
  for (std::uint64_t seed = 1; seed <= 40; ++seed) {
    const Fit found = sample_hard(Hard::wide_mode, {.chains = 256, .draws = 100, .seed = seed});
    passed += found.converged() && found.summary()["x[1]"].mean > 0 ? 1 : 0;
  }
  EXPECT_LE(passed, 6.3 + 3 * 2.3);
}

TEST(RightOrFlagged, AModeFarFromEveryStart) {
  right_runs(Hard::distant_mode, {{"x[1]", 20, std::sqrt(401)}}, "--tempering");
  EXPECT_TRUE(converges_to(
      sample_hard(Hard::distant_mode,
                  {.seed = 1, .tempering = Tempering{.ladder = {0.001, 0.004, 0.015, 0.06, 0.25, 1}}}),
      {{"x[1]", 20, std::sqrt(401)}}));
}

TEST(Funnel, ThatIsMildIsRight) {
  // One run in 200 is flagged, so two of ten are in one test of 900.
  EXPECT_GE(right_runs(Hard::mild_funnel, {{"x[1]", 0, 1}}, "non-centre"), 9);
}

TEST(Funnel, ThatIsMildIsSeldomFlagged) {
  // The rate is 1 in 200, so 100 runs have 0.5 with a standard error of 0.7.
  int flagged = 0;
  for (std::uint64_t seed = 1; seed <= 100; ++seed)
    flagged += sample_hard(Hard::mild_funnel, {.seed = seed}).converged() ? 0 : 1;
  EXPECT_LE(flagged, 0.5 + 4 * 0.7);
}

TEST(Divergences, AreRetriedWithASmallerStep) {
  const Fit found = sample_hard(Hard::funnel, {.seed = 1});
  EXPECT_THAT(found.run().notices, testing::Contains(HasSubstr("of the tuned step size")));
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
  EXPECT_THROW(sample_hard(Hard::funnel, {.backend = Backend::cuda}), InputError);
}

}  // namespace
}  // namespace mc::test
