// A batched likelihood under a model's prior: the staged moves are the fused ones.
#include <gmock/gmock.h>

#include "batched/schools.hpp"
#include "support/backends.hpp"
#include "support/posterior.hpp"

namespace mc::test {
namespace {

void evaluate_schools(const Batch& batch) {
  ASSERT_EQ(batch.parameters, 10);
  for (std::int64_t chain = 0; chain < batch.chains; ++chain) {
    const std::int64_t first = chain * batch.parameters + 2;
    batch.log_likelihoods[chain] = 0;
    for (int k = 0; k < 8; ++k) {
      const double standard = (effects.at(k) - batch.positions[first + k]) / errors.at(k);
      batch.log_likelihoods[chain] -= standard * standard / 2;
      if (batch.gradients != nullptr) batch.gradients[first + k] = standard / errors.at(k);
    }
  }
}

const BatchedLikelihood schools{evaluate_schools, true};

ON_EACH_BACKEND(BatchedModel);

TEST_P(BatchedModel, IsExactUnderALearnedMap) {
  const Fit found =
      sample_batched_schools(schools, {.chains = 256, .seed = 1, .backend = GetParam(), .until_ess = 2000});
  // By quadrature.
  EXPECT_TRUE(converges_to(found, {{"log_tau", 0.8021396, 1.171223}}));
  EXPECT_THAT(found.run().map, testing::HasSubstr("theta scales with tau"));
}

// It needs a longer warm-up, over which HMC's trajectories in the neck would magnify the rounding.
TEST_P(BatchedModel, MatchesFusedSimulatedTempering) {
  Options options{.chains = 37,
                  .draws = 5,
                  .warmup = 50,
                  .seed = 1,
                  .backend = Backend::cpu,
                  .precision = Precision::float64,
                  .move = Move::mala,
                  .tempering = Tempering{.rungs = 3, .simulated = true}};
  const Fit fused = sample_fused_schools(options);
  options.backend = GetParam();
  EXPECT_THAT(sample_batched_schools(schools, options).draws().values,
              testing::Pointwise(testing::DoubleNear(1e-4), fused.draws().values));
}

TEST_P(BatchedModel, MakesTheDrawsOfTheFusedKernel) {
  for (const Move move : {Move::hmc, Move::nuts, Move::mala, Move::random_walk}) {
    // The optimiser behind a fitted reference would magnify the rounding.
    const Tempering ladder{.rungs = 3, .reference = Tempering::Reference::prior};
    for (const auto& tempering : {std::optional<Tempering>(), std::optional(ladder)}) {
      if (tempering && on_cuda() && (move == Move::nuts || move == Move::mala)) continue;
      // So short that the two's different rounding has not grown, and with chains that fill no vector.
      Options options{.chains = 37,
                      .draws = 5,
                      .warmup = 8,
                      .seed = 1,
                      .backend = Backend::cpu,
                      .precision = Precision::float64,
                      .move = move};
      options.tempering = tempering;

      const Fit fused = sample_fused_schools(options);
      options.backend = GetParam();
      const Fit staged = sample_batched_schools(schools, options);
      SCOPED_TRACE(testing::Message() << name(move) << ' ' << tempering.has_value());
      EXPECT_THAT(staged.draws().values, testing::Pointwise(testing::DoubleNear(1e-4), fused.draws().values));
      EXPECT_NEAR(staged.summary()["tau"].mean, fused.summary()["tau"].mean, 1e-4);
      EXPECT_NEAR(staged.run().acceptance, fused.run().acceptance, 1e-4);
      EXPECT_GT(staged.run().acceptance, 0.05);
      EXPECT_EQ(staged.run().evaluations.sampling, fused.run().evaluations.sampling);
    }
  }
}

}  // namespace
}  // namespace mc::test
