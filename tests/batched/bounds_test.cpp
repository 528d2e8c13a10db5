// A batched likelihood within plain bounds: exact answers, the same bytes however it is shared or stopped,
// and what is refused.
#include <gmock/gmock.h>

#include <cmath>
#include <cstdlib>
#include <numbers>
#include <stdexcept>

#include <manychain/batched.hpp>
#include <manychain/devices.hpp>

#include "support/backends.hpp"
#include "support/posterior.hpp"
#include "support/refusal.hpp"
#include "support/scratch_folder.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;

/// p is beta(3, 5), rate is gamma(4, 2), and x is normal(1, 2).
const std::vector<ParameterRange> three_kinds{{"p", 0, 1}, {"rate", 0}, {.name = "x", .size = 1}};
const std::vector<Expected> their_answers{
    {"p", 0.375, std::sqrt(15 / 576.0)}, {"rate", 2, 1}, {"x[1]", 1, 2}};

void evaluate_three(const Batch& batch) {
  for (std::int64_t chain = 0; chain < batch.chains; ++chain) {
    const double* const at = batch.positions + 3 * chain;
    batch.log_likelihoods[chain] = 2 * std::log(at[0]) + 4 * std::log1p(-at[0]) + 3 * std::log(at[1]) -
                                   2 * at[1] - (at[2] - 1) * (at[2] - 1) / 8;
    if (batch.gradients == nullptr) continue;
    double* const gradient = batch.gradients + 3 * chain;
    gradient[0] = 2 / at[0] - 4 / (1 - at[0]);
    gradient[1] = 3 / at[1] - 2;
    gradient[2] = (1 - at[2]) / 4;
  }
}

/// A normalised mixture, with a quarter of its mass at -5 and the rest at 5, each with the sd 0.5.
void evaluate_modes(const Batch& batch) {
  for (std::int64_t chain = 0; chain < batch.chains; ++chain) {
    const double x = batch.positions[chain];
    const double distance = x - std::copysign(5, x);
    batch.log_likelihoods[chain] =
        std::log((x < 0 ? 0.25 : 0.75) * std::sqrt(2 / std::numbers::pi)) - 2 * distance * distance;
    if (batch.gradients != nullptr) batch.gradients[chain] = -4 * distance;
  }
}

ON_EACH_BACKEND(Batched);

TEST_P(Batched, EachMoveIsExact) {
  for (const Move move :
       {Move::hmc, Move::nuts, Move::mala, Move::random_walk, Move::stretch, Move::differential}) {
    const Fit found =
        sample_batched(three_kinds, {evaluate_three, true},
                       {.chains = 256, .seed = 1, .backend = GetParam(), .move = move, .until_ess = 3000});
    EXPECT_TRUE(converges_to(found, their_answers)) << name(move);
  }
}

TEST(BatchedOnCpu, ALikelihoodOfTheLastCallsPointsWouldBeNoticed) {
  std::vector<double> last;
  const auto lagging = [&](const Batch& batch) {
    const std::vector<double> now(batch.positions, batch.positions + 3 * batch.chains);
    Batch stale = batch;
    if (last.size() == now.size()) stale.positions = last.data();
    evaluate_three(stale);
    last = now;
  };
  EXPECT_FALSE(
      agrees(sample_batched(three_kinds, {lagging}, {.draws = 200, .seed = 1}).summary(), their_answers));
}

TEST_P(Batched, TemperingWeighsTheModesAndGivesTheEvidence) {
  // The interpreter has time for one run. Many show a bias that one could not.
  const int runs = on_cuda() ? 1 : 25;
  for (const bool has_gradient : {true, false}) {
    if (on_cuda() && !has_gradient) continue;
    double mean_errors = 0;
    double evidence_errors = 0;
    for (int seed = 1; seed <= runs; ++seed) {
      const Fit found = sample_batched({{"x", -10, 10}}, {evaluate_modes, has_gradient},
                                       {.chains = 128,
                                        .seed = seed,
                                        .backend = GetParam(),
                                        .until_ess = 1500,
                                        .tempering = Tempering{.rungs = 5},
                                        .evidence = true});
      EXPECT_EQ(found.run().move, has_gradient ? Move::hmc : Move::random_walk);
      const Evidence evidence = found.run().log_evidence.value_or(Evidence());
      EXPECT_LT(evidence.se, 0.05);
      EXPECT_LT(found.summary()["x"].mcse_mean, 0.2);
      mean_errors += (found.summary()["x"].mean - 2.5) / found.summary()["x"].mcse_mean;
      evidence_errors += (evidence.estimate + std::log(20)) / evidence.se;
    }
    EXPECT_NEAR(mean_errors / std::sqrt(runs), 0, allowed_errors);
    EXPECT_NEAR(evidence_errors / std::sqrt(runs), 0, allowed_errors);
  }
}

TEST_P(Batched, ParticlesWeighTheModesAndGiveTheEvidenceWithoutAGradient) {
  for (const Algorithm algorithm : {Algorithm::nested, Algorithm::smc}) {
    const Fit found = sample_batched({{"x", -10, 10}}, {evaluate_modes},
                                     {.chains = 128,
                                      .draws = 20,
                                      .warmup = 24,
                                      .seed = 1,
                                      .backend = GetParam(),
                                      .algorithm = algorithm,
                                      .particles = 8});
    const Evidence evidence = found.run().log_evidence.value_or(Evidence());
    EXPECT_NEAR(evidence.estimate, -std::log(20), allowed_errors * evidence.se) << name(algorithm);
    EXPECT_TRUE(agrees(found.summary(), {{"x", 2.5, std::sqrt(19.0)}})) << name(algorithm);
  }
}

TEST_P(Batched, AnExceptionLeavesAFolderThatResumesExactly) {
  Options options{.chains = 64, .draws = 30, .warmup = 24, .seed = 1, .backend = GetParam()};
  const Fit unbroken = sample_batched(three_kinds, {evaluate_three, true}, options);
  const ScratchFolder folder;
  options.output = folder.path();
  options.checkpoint_seconds = 1e-9;
  ::setenv("MANYCHAIN_LAUNCH_SECONDS", "1e-9", 1);
  int calls = 0;
  const auto failing = [&](const Batch& batch) {
    if (++calls % 60 == 0) throw std::domain_error("the user's own");
    evaluate_three(batch);
  };
  std::optional<Fit> resumed;
  for (; !resumed; options.resume = true) {
    try {
      resumed = sample_batched(three_kinds, {failing, true}, options);
    } catch (const std::domain_error&) {
      ASSERT_LT(calls, 6000);
    }
  }
  ::unsetenv("MANYCHAIN_LAUNCH_SECONDS");
  EXPECT_GE(resumed->run().resumes, 2);
  EXPECT_EQ(resumed->draws().values, unbroken.draws().values);
}

#if MANYCHAIN_HAS_CUDA
TEST(BatchedOnCuda, GivesTheSameBytesOnAnyNumberOfGpus) {
  ::setenv("GPUEMU_DEVICES", "3", 1);
  ::setenv("GPUEMU_REVERSE", "1", 1);
  if (devices().size() < 4) GTEST_SKIP() << "it needs three GPUs";
  Options options{.chains = 101, .draws = 6, .warmup = 12, .seed = 1, .move = Move::nuts, .devices = {0}};
  const Fit alone = sample_batched(three_kinds, {evaluate_three, true}, options);
  for (const std::vector<int>& gpus : {std::vector{2, 0}, {0, 1, 2}}) {
    options.devices = gpus;
    EXPECT_EQ(sample_batched(three_kinds, {evaluate_three, true}, options).draws().values,
              alone.draws().values);
  }
}
#endif

TEST(BatchedOnCpu, AWrongGradientIsRefusedAndOneInSinglePrecisionIsNot) {
  const auto with_factor = [](double factor) {
    const auto rounded = [=](const Batch& batch) {
      evaluate_three(batch);
      for (std::int64_t chain = 0; chain < batch.chains; ++chain) {
        batch.log_likelihoods[chain] = static_cast<float>(batch.log_likelihoods[chain] - 1000);
        batch.gradients[3 * chain + 1] *= factor;
      }
    };
    return [=] {
      sample_batched(three_kinds, {rounded, true}, {.chains = 32, .draws = 2, .warmup = 8, .seed = 1});
    };
  };
  EXPECT_EQ(refusal_of(with_factor(1)), "nothing was refused");
  EXPECT_THAT(refusal_of(with_factor(-1)), HasSubstr("gradient is wrong at or after element 1 of 'rate'"));
}

TEST(BatchedOnCpu, WhatCannotRunIsRefusedWithAWayOut) {
  const auto refusal = [](const BatchedLikelihood& likelihood, const Options& options) {
    return refusal_of([&] { sample_batched(three_kinds, likelihood, options); });
  };
  EXPECT_THAT(refusal({}, {}), HasSubstr("has no function"));
  EXPECT_THAT(refusal({evaluate_three}, {.move = Move::nuts}), HasSubstr("needs a gradient"));
  EXPECT_THAT(refusal({evaluate_three}, {.move = Move::slice}), HasSubstr("Use hmc, nuts"));
  EXPECT_THAT(refusal({evaluate_three}, {.precision = Precision::float32}), HasSubstr("double precision"));
  EXPECT_THAT(refusal({evaluate_three, true, BatchedLikelihood::Memory::device}, {.backend = Backend::cpu}),
              HasSubstr("device memory"));
  EXPECT_THAT(refusal({[](const Batch& /*unwritten*/) {}}, {}), HasSubstr("the batched likelihood"));
  EXPECT_THAT(refusal({evaluate_three, true}, {.evidence = true}), HasSubstr("proper"));
  EXPECT_THAT(refusal_of([] { sample_batched({{"x", 1, 0}}, {evaluate_modes}); }), HasSubstr("is not below"));
}

}  // namespace
}  // namespace mc::test
