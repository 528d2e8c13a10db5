// Funnels, hierarchies and curves are right on the defaults. Without the map they are right or flagged.
#include <gmock/gmock.h>

#include <array>
#include <cmath>
#include <cstdlib>
#include <manychain/error.hpp>
#include <numbers>

#include "model/curved_models.hpp"
#include "support/backends.hpp"
#include "support/gpu_form.hpp"
#include "support/posterior.hpp"
#include "support/scratch_folder.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;

/// The last is of the variable that is hardest to get right. Those of the schools are by quadrature.
std::vector<Expected> answers_of(Curved which) {
  switch (which) {
    case Curved::funnel: return {{"mu", 0, 1}, {"log_tau", 0, 1.5}};
    case Curved::mild_funnel: return {{"mu", 0, 1}, {"log_tau", 0, 0.5}};
    case Curved::banana: return {{"mu", 0, std::sqrt(19)}};
    case Curved::schools: return {{"log_tau", 0.8021396, 1.171223}};
    case Curved::step: {
      const double mean = 0.5 * std::sqrt(2 / std::numbers::pi) * std::tanh(0.5);
      return {{"log_tau", mean, std::sqrt(0.25 - mean * mean)}};
    }
    default: return {{"mu", 0, std::sqrt(2)}};
  }
}

Options on_cpu(std::uint64_t seed, Reparameterize reparameterize = Reparameterize::automatic) {
  return {.seed = seed, .backend = Backend::cpu, .keep = 2560, .reparameterize = reparameterize};
}

double ess_for_each_gradient(const Fit& found, const std::string& variable) {
  return found.summary()[variable].ess_mean / static_cast<double>(found.run().evaluations.sampling);
}

std::string label_of(const testing::TestParamInfo<Curved>& tested) {
  constexpr std::array labels{"Funnel", "MildFunnel", "Banana", "Schools"};
  return labels.at(tested.index);
}

class OverManySeeds : public testing::TestWithParam<Curved> {};
INSTANTIATE_TEST_SUITE_P(, OverManySeeds,
                         testing::Values(Curved::funnel, Curved::mild_funnel, Curved::banana,
                                         Curved::schools),
                         label_of);

TEST_P(OverManySeeds, ItIsRightAndItsErrorsCover) {
  constexpr int runs = 100;
  const Expected hardest = answers_of(GetParam()).back();
  int right = 0;
  int covered = 0;
  double sd_errors = 0;
  for (int seed = 1; seed <= runs; ++seed) {
    const Fit found = sample_curved(GetParam(), on_cpu(seed));
    const Estimate& estimate = found.summary()[hardest.variable];
    right += converges_to(found, answers_of(GetParam())) ? 1 : 0;
    covered += std::abs(estimate.mean - hardest.mean) < 1.98 * estimate.mcse_mean ? 1 : 0;
    sd_errors += (estimate.sd - hardest.sd) / estimate.mcse_sd;
  }
  EXPECT_GE(right, 97);
  EXPECT_GE(covered, 0.95 * runs - 4 * std::sqrt(0.95 * 0.05 * runs));
  EXPECT_NEAR(sd_errors / std::sqrt(runs), 0, allowed_errors) << "a bias that no single run shows";
}

ON_EACH_BACKEND(LearnedMap);

TEST_P(LearnedMap, UndoesAFunnelAndAHierarchyAndSaysSo) {
  for (const auto& [which, words] : {std::pair(Curved::funnel, "theta scales with tau"),
                                     {Curved::schools, "theta scales with tau, and follows mu"},
                                     {Curved::banana, "mu curves with theta"}}) {
    const Fit found =
        sample_curved(which, {.chains = 256, .seed = 1, .backend = GetParam(), .until_ess = 3000});
    EXPECT_TRUE(converges_to(found, answers_of(which)));
    EXPECT_THAT(found.run().map, HasSubstr(words));
    EXPECT_GT(ess_for_each_gradient(found, answers_of(which).back().variable), 0.05) << words;
  }
}

TEST_P(LearnedMap, ServesNutsWhoseDrawsDoNotDependOnWhereLaunchesEnd) {
  std::vector<double> means;
  // With one iteration a launch, no thread can run ahead of another.
  for (const char* seconds : {"1e-9", "1e6"}) {
    ::setenv("MANYCHAIN_LAUNCH_SECONDS", seconds, 1);
    const Fit found = sample_curved(
        Curved::schools, {.chains = 256, .draws = 80, .seed = 1, .backend = GetParam(), .move = Move::nuts});
    EXPECT_TRUE(converges_to(found, answers_of(Curved::schools)));
    EXPECT_THAT(found.run().map, HasSubstr("theta scales with tau"));
    means.push_back(found.summary()["log_tau"].mean);
  }
  ::unsetenv("MANYCHAIN_LAUNCH_SECONDS");
  EXPECT_EQ(means[0], means[1]);
}

TEST_P(LearnedMap, ServesALadder) {
  const Fit found = sample_curved(Curved::schools, {.chains = 256,
                                                    .seed = 1,
                                                    .backend = GetParam(),
                                                    .until_ess = 3000,
                                                    .tempering = Tempering{.rungs = 3}});
  EXPECT_TRUE(converges_to(found, answers_of(Curved::schools)));
  EXPECT_THAT(found.run().map, HasSubstr("theta scales with tau"));
}

#if MANYCHAIN_HAS_CUDA
TEST(CudaSplitChain, MakesTheCpusDrawsUnderAMapAndHalving) {
  for (const auto& [move, reparameterize] : {std::pair(Move::hmc, Reparameterize::automatic),
                                             {Move::nuts, Reparameterize::automatic},
                                             {Move::hmc, Reparameterize::none}}) {
    const ScratchFolder scratch;
    Options options = on_cpu(1, reparameterize);
    options.chains = 8, options.draws = 4, options.move = move, options.precision = Precision::float64;
    options.output = scratch / "cpu";
    EXPECT_EQ(sample_curved(Curved::schools, options).run().map.empty(),
              reparameterize == Reparameterize::none);
    std::filesystem::copy(scratch / "cpu", scratch / "cuda");
    options.draws = 6, options.resume = true;
    const Fit exact = sample_curved(Curved::schools, options);
    const GpuForm form("block");
    options.output = scratch / "cuda", options.backend = Backend::cuda;
    const Fit found = sample_curved(Curved::schools, options);
    EXPECT_THAT(found.draws().values, testing::Pointwise(testing::DoubleNear(1e-5), exact.draws().values));
    EXPECT_EQ(found.run().evaluations.sampling, exact.run().evaluations.sampling);
  }
}
#endif

TEST(Nuts, TurnsBackAtAStepThatDividesThePeriod) {
  // Without the checks across its parts, no tree of this normal would be seen to turn.
  Options options = on_cpu(1);
  options.move = Move::nuts;
  options.draws = 20;
  options.move_settings.step_size = std::numbers::pi / 4;
  const Fit found = sample_curved(Curved::normal, options);
  EXPECT_LT(found.run().evaluations.sampling, 8 * found.run().chains * found.run().draws);
}

TEST(Nuts, TurnsBackWithinHalfAPeriodOfANormal) {
  Options options = on_cpu(1);
  options.move = Move::nuts;
  const Fit found = sample_curved(Curved::funnel, options);
  EXPECT_TRUE(converges_to(found, answers_of(Curved::funnel)));
  EXPECT_LT(found.run().evaluations.sampling, 7 * found.run().chains * found.run().draws);
}

TEST(CurvedWarmup, OfAFixedLengthHasRoomForAMap) {
  Options options = on_cpu(1);
  options.warmup = 300;
  const Fit found = sample_curved(Curved::funnel, options);
  EXPECT_TRUE(converges_to(found, answers_of(Curved::funnel)));
  EXPECT_EQ(found.run().warmup, 300);
}

TEST(CurvedWarmup, ResumesExactlyFromEachStage) {
  Options options = on_cpu(1);
  options.chains = 128, options.draws = 40, options.writing.report = false;
  for (const Reparameterize reparameterize : {Reparameterize::automatic, Reparameterize::none}) {
    options.reparameterize = reparameterize;
    const Fit unbroken = sample_curved(Curved::schools, options);
    const ScratchFolder folder;
    Options broken = options;
    broken.output = folder.path();
    int calls = 0;
    broken.progress = [&](const Progress& progress) {
      return progress.phase == Phase::summary || ++calls % 9 != 0;
    };
    ::setenv("MANYCHAIN_LAUNCH_SECONDS", "1e-9", 1);
    std::optional<Fit> resumed;
    for (; !resumed; broken.resume = true) {
      try {
        resumed = sample_curved(Curved::schools, broken);
      } catch (const Cancelled&) {
        ASSERT_LT(calls, 10'000);
      }
    }
    ::unsetenv("MANYCHAIN_LAUNCH_SECONDS");
    EXPECT_GT(resumed->run().resumes, 10);
    EXPECT_EQ(resumed->summary()["log_tau"].mean, unbroken.summary()["log_tau"].mean);
    EXPECT_EQ(resumed->run().warnings, unbroken.run().warnings);
  }
}

TEST(Halving, AloneGetsDownANeck) {
  for (const Curved which : {Curved::mild_funnel, Curved::banana, Curved::ring}) {
    const Fit found = sample_curved(which, on_cpu(1, Reparameterize::none));
    EXPECT_TRUE(converges_to(found, answers_of(which)));
    EXPECT_EQ(found.run().map, "");
    EXPECT_EQ(found.run().divergences, 0);
  }
}

TEST(RightOrFlagged, ADeepNeckWithoutTheMap) {
  for (const Curved which : {Curved::funnel, Curved::schools}) {
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
      Options options = on_cpu(seed, Reparameterize::none);
      options.chains = 256, options.draws = 300;
      const Fit found = sample_curved(which, options);
      if (found.converged()) {
        EXPECT_TRUE(agrees(found.summary(), answers_of(which))) << seed;
      } else {
        EXPECT_THAT(found.verdict(), testing::ContainsRegex("non-centre|more --draws")) << seed;
      }
    }
  }
}

TEST(Necks, ThatAStepCannotEnterShowInTheGradients) {
  // A given step is never halved, and this warm-up is too short for the map that would show the pilots the
  // neck.
  int shown = 0;
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    Options options = on_cpu(seed);
    options.draws = 2000;
    options.warmup = 200;
    options.move_settings = {.step_size = 0.25, .leapfrog_steps = 4};
    const Fit found = sample_curved(Curved::schools, options);
    EXPECT_FALSE(found.converged()) << seed;
    if (found.verdict().find("The gradient in tau") != std::string::npos) ++shown;
  }
  // In the others a chain is stuck in the neck, which swamps the gradients and fails other tests.
  EXPECT_GT(shown, 0);
}

TEST(Necks, AreNotSeenInAJumpOfTheDensity) {
  EXPECT_TRUE(converges_to(sample_curved(Curved::step, on_cpu(1)), answers_of(Curved::step)));
}

}  // namespace
}  // namespace mc::test
