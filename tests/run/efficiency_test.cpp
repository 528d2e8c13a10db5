// What a run spends, in counts that no clock moves, and where it runs.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "run/known_target.hpp"
#include "support/backends.hpp"
#include "support/posterior.hpp"

namespace mc::test {
namespace {

ON_EACH_BACKEND(Efficiency);

TEST_P(Efficiency, ANormalTakesOneGradientForAnIndependentDraw) {
  const Fit found = detail::run(program_of({.dimension = 10, .center = 3, .sd = 0.1}),
                                {.chains = 256, .draws = 40, .seed = 1, .backend = GetParam()});
  EXPECT_EQ(found.run().evaluations.sampling, 256 * 40);
  EXPECT_GT(found.run().acceptance, 0.999);
  EXPECT_TRUE(converges_to(found, {{"x1", 3, 0.1}, {"x10", 3, 0.1}}));
  // The squares keep a correlation of 0.05, for an ESS of 0.9 a draw. Its estimate has an error of 12%.
  for (const Estimate& row : found.summary().rows)
    EXPECT_GT(std::min(row.ess_mean, row.ess_sd), 0.9 * (1 - 4 * 0.12) * 256 * 40) << row.variable;
}

TEST_P(Efficiency, HmcWithASettingKeepsItsMetricAndItsTrajectoryTime) {
  // Only the fit to gradients whitens a normal so exactly that no proposal is rejected.
  const auto run_with = [](const MoveSettings& settings) {
    const Fit found = detail::run(
        program_of({.dimension = 10, .center = 3, .sd = 0.1}),
        {.chains = 256, .draws = 40, .seed = 1, .backend = GetParam(), .move_settings = settings});
    EXPECT_GT(found.run().acceptance, 0.999);
    EXPECT_TRUE(converges_to(found, {{"x1", 3, 0.1}, {"x10", 3, 0.1}}));
    return static_cast<double>(found.run().evaluations.sampling) / (256 * 40);
  };
  EXPECT_NEAR(run_with({.leapfrog_steps = 3}), 3.5, 0.2);
  // A time near the quarter period, which is 1.57, in steps of 0.25 that are rounded up.
  EXPECT_THAT(run_with({.step_size = 0.25}), testing::AllOf(testing::Gt(5), testing::Lt(10)));
}

TEST(ShortTrajectory, ASkewedTargetGetsMoreSteps) {
  const Fit found = detail::run(program_of({.dimension = 10, .is_skewed = true}),
                                {.chains = 256, .draws = 40, .seed = 1, .backend = Backend::cpu});
  EXPECT_GE(found.run().evaluations.sampling, 3 * 256 * 40);
  EXPECT_GT(found.run().acceptance, 0.8);
}

#if MANYCHAIN_HAS_CUDA
TEST(AutomaticBackend, LeavesOnlyLargeJobsToCuda) {
  detail::Program program = program_of({});
  const Options options{.chains = 32, .draws = 2, .warmup = 4, .seed = 1};
  const Fit small = detail::run(program, options);
  EXPECT_EQ(small.run().backend, Backend::cpu);
  EXPECT_THAT(small.run().notices, testing::Contains(testing::HasSubstr("The job is small")));

  for (const detail::Cost cost : {detail::Cost{.operations = 1e6}, detail::Cost{.is_known = false}}) {
    program.describe = [cost](detail::Storage& /*storage*/) {
      detail::Description description = description_of({});
      description.cost = cost;
      return description;
    };
    EXPECT_EQ(detail::run(program, options).run().backend, Backend::cuda);
  }
}
#endif

}  // namespace
}  // namespace mc::test
