// Numerical trouble, a start that is not forgotten, cancelling, and options that cannot be met.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <manychain/error.hpp>

#include "run/known_target.hpp"
#include "support/backends.hpp"
#include "support/posterior.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

ON_EACH_BACKEND(Trouble);

TEST_P(Trouble, ANanInOneChainIsCountedAndHarmless) {
  for (const Move move : both_moves) {
    const Options options{.chains = 4096, .draws = 40, .seed = 1, .backend = GetParam(), .move = move};
    const Fit clean = detail::run(program_of({}), options);
    // Chain 7 is one of the pilots too.
    const Fit poisoned = detail::run(program_of({.poisoned_chain = 7}), options);
    EXPECT_EQ(clean.run().nan_rejections, 0);
    EXPECT_EQ(poisoned.run().nan_rejections, 4);
    EXPECT_TRUE(converges_to(poisoned, {{"x1", 0, 1}, {"x2", 0, 1}, {"x3", 0, 1}}));
    EXPECT_NEAR(poisoned.run().step_size / clean.run().step_size, 1, 0.1);
  }
}

TEST_P(Trouble, TheCallbackSeesProgressAndCanCancel) {
  std::vector<Phase> phases;
  const auto until_sampling = [&](const Progress& progress) {
    phases.push_back(progress.phase);
    return progress.phase != Phase::sampling;
  };
  EXPECT_THROW(detail::run(program_of({}), {.chains = 64,
                                            .draws = 1'000'000'000,
                                            .seed = 1,
                                            .backend = GetParam(),
                                            .progress = until_sampling}),
               Cancelled);
  EXPECT_EQ(phases.front(), Phase::warmup);
  EXPECT_EQ(std::count(phases.begin(), phases.end(), Phase::sampling), 1);
}

TEST_P(Trouble, ARunThatCannotFitIsRefusedWithWhatWould) {
  EXPECT_THAT(
      [] { detail::run(program_of({.dimension = 2000}), {.chains = 1'000'000'000, .backend = GetParam()}); },
      ThrowsMessage<InputError>(HasSubstr("Use --chains")));
}

TEST(Verdict, ALargeEssDoesNotPassChainsThatRememberTheirStart) {
  const Fit fit = detail::run(program_of({.center = 5}), {.chains = 16384,
                                                          .draws = 4,
                                                          .warmup = 8,
                                                          .seed = 1,
                                                          .backend = Backend::cpu,
                                                          .move = Move::random_walk});
  EXPECT_FALSE(agrees(fit.summary(), {{"x2", 5, 1}}));
  EXPECT_THAT(fit.verdict(), testing::AllOf(HasSubstr("disagree"), HasSubstr("--warmup")));
}

TEST(Verdict, OneChainThatIsStillClimbingDrifts) {
  const Fit fit = detail::run(program_of({.center = 3000}), {.chains = 1,
                                                             .draws = 2000,
                                                             .warmup = 0,
                                                             .seed = 1,
                                                             .backend = Backend::cpu,
                                                             .move = Move::random_walk});
  EXPECT_THAT(fit.verdict(), HasSubstr("drifts"));
}

TEST(Warmup, UsesALowRankMetricInManyDimensions) {
  const Fit fit = detail::run(program_of({.dimension = 400, .correlation = 0.9F}),
                              {.chains = 256, .seed = 1, .backend = Backend::cpu});
  EXPECT_THAT(fit.run().metric, HasSubstr("diagonal + rank"));
  EXPECT_TRUE(converges_to(fit, {{"x1", 0, 1}, {"x200", 0, 1}, {"x400", 0, 1}}));
}

TEST(Warmup, TunesTheRandomWalkToItsBestAcceptance) {
  for (const auto& [dimension, best] : {std::pair{1, 0.44}, std::pair{30, 0.245}}) {
    const Fit fit =
        detail::run(program_of({.dimension = dimension}),
                    {.draws = 200, .seed = 1, .backend = Backend::cpu, .move = Move::random_walk});
    EXPECT_NEAR(fit.run().acceptance, best, 0.02);
  }
}

}  // namespace
}  // namespace mc::test
