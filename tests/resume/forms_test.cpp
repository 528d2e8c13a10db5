// Each form of evaluating on a GPU makes the draws that the CPU does, and the same bytes however it is
// shared.
#include <gtest/gtest.h>

#include "resume/forms.hpp"

#if MANYCHAIN_HAS_CUDA
namespace mc::test {
namespace {

const std::vector<Words> samplers{flat, joined(flat, {"--move", "nuts"}), joined(flat, {"--tempering", "3"}),
                                  joined(flat, {"--tempering", "3", "--simulated-tempering"})};
// It tempers the likelihood alone, and draws afresh on the hottest rung.
const Words evidence{"--tempering", "3", "--evidence"};
constexpr const char* split_advance = "split_kernel<mc::detail::Advance";

TEST(CudaForms, ABlockMakesTheCpusDrawsWithEachSampler) {
  const ScratchFolder scratch;
  const Words command = fit_of(scratch, "y ~ x + (1 | g)", 60);
  for (const Words& sampler : samplers)
    expect_the_cpus_draws("block", split_advance, joined(command, sampler));
  expect_the_cpus_draws("warp", split_advance, joined(joined(command, flat), {"--move", "random-walk"}));
  expect_the_cpus_draws("warp", split_advance, joined(command, evidence));
}

TEST(CudaForms, ABlockMakesThemUnderALowRankMetric) {
  const ScratchFolder scratch;
  for (const char* form : {"warp", "block"}) {
    const mc::Run run = expect_the_cpus_draws(
        form, split_advance, joined(fit_of(scratch, "y ~ x + (1 | g) + (1 | h)", 800), flat));
    EXPECT_THAT(run.metric, testing::ContainsRegex("rank [1-9]"));
  }
}

TEST(CudaForms, TilesMakeTheCpusDrawsWithEachSampler) {
  const ScratchFolder scratch;
  for (const Words& sampler : samplers)
    expect_the_cpus_draws("tiles", "evaluate_chunks", joined(fit_of(scratch, "y ~ x", 60), sampler));
  expect_the_cpus_draws("tiles", "evaluate_chunks", joined(fit_of(scratch, "y ~ x", 60), evidence));
}

TEST(CudaForms, TilesCarryOnARunWhoseLikelihoodHadAnOffset) {
  const ScratchFolder scratch;
  const Words few{"--backend", "cpu", "--precision", "single", "--chains", "32", "--draws", "4"};
  ASSERT_TRUE(has_ended(
      run_manychain(into(scratch / "out", joined(joined(fit_of(scratch, "y ~ x", 5000), flat), few)))));
  const Fit before = read_fit(scratch / "out");
  const GpuForm form("tiles");
  ASSERT_TRUE(has_ended(run_manychain({"resume", scratch / "out", "--draws", "20", "--backend", "cuda"})));
  // Each of the first 128 iterations has an acceptance with an sd of at most a half.
  EXPECT_NEAR(read_fit(scratch / "out").run().acceptance, before.run().acceptance,
              allowed_errors * 0.5 / std::sqrt(128));
}

TEST(CudaForms, GiveTheSameBytesOnAnyDevicesAndRanksAndWhenResumed) {
  if (!has_three_gpus()) GTEST_SKIP() << "it needs three GPUs";
  for (const auto& [name, formula] : {std::pair("block", "y ~ x + (1 | g)"), {"tiles", "y ~ x"}}) {
    const GpuForm form(name);
    const ScratchFolder scratch;
    const Words command =
        joined(joined(fit_of(scratch, formula, 270), flat),
               {"--backend", "cuda", "--precision", "single", "--chains", "70", "--warmup", "4"});
    const Words whole = joined(command, {"--draws", "6"});
    ASSERT_TRUE(has_ended(run_manychain(into(scratch / "one", whole))));
    EXPECT_GT(read_fit(scratch / "one").run().acceptance, 0.1);
    const Words reversed = joined(three_gpus, {"GPUEMU_REVERSE=1", "GPUEMU_WATCHDOG=1"});
    ASSERT_TRUE(has_ended(run_manychain(
        into(scratch / "three", joined(command, {"--draws", "4", "--devices", "0,1,2"})), reversed)));
    ASSERT_TRUE(has_ended(
        run_manychain({"resume", scratch / "three", "--draws", "6", "--devices", "2,0"}, reversed)));
    EXPECT_EQ(read_file(scratch / "three/draws.csv"), read_file(scratch / "one/draws.csv")) << name;
#ifdef MANYCHAIN_MPIRUN
    ASSERT_TRUE(has_ended(
        run_command(on_ranks(2, joined({manychain_command()}, into(scratch / "ranks", whole))), three_gpus)));
    EXPECT_TRUE(same_results(scratch / "ranks", scratch / "one")) << name;
#endif
  }
}

TEST(CudaForms, PauseAfterEachEvaluationUnderAWatchdogAndGiveTheSameBytes) {
  if (std::getenv("GPUEMU") == nullptr) GTEST_SKIP() << "only the interpreter can be given a watchdog";
  for (const auto& [name, sampler] : {std::pair("thread", samplers[0]),
                                      {"thread", samplers[1]},
                                      {"thread", samplers[2]},
                                      {"warp", samplers[0]},
                                      {"warp", samplers[1]}}) {
    const ScratchFolder scratch;
    const Words few{"--backend", "cpu", "--precision", "single", "--chains", "5", "--draws", "4"};
    const Words command = joined(joined(fit_of(scratch, "y ~ x + (1 | g)", 270), sampler), few);
    ASSERT_TRUE(has_ended(run_manychain(into(scratch / "whole", command))));
    const std::int64_t before = read_fit(scratch / "whole").run().evaluations.sampling;
    std::filesystem::copy(scratch / "whole", scratch / "paused");
    const GpuForm form(name);
    const auto resume = [&](const char* folder, const Words& settings) {
      return launches_of({"resume", scratch / folder, "--draws", "8", "--backend", "cuda"}, settings);
    };
    const std::int64_t usual = resume("whole", {});
    const std::int64_t paused = resume("paused", {"GPUEMU_WATCHDOG=1", "MANYCHAIN_LAUNCH_SECONDS=1e-9"});
    EXPECT_EQ(read_file(scratch / "paused/draws.csv"), read_file(scratch / "whole/draws.csv")) << name;
    const std::int64_t evaluations = read_fit(scratch / "whole").run().evaluations.sampling - before;
    EXPECT_GE(paused - usual, evaluations / (sampler == samplers[2] ? 15 : 5) - 4) << name;
  }
}

TEST(CudaForms, HaveTheCaesareanPosterior) {
  for (const char* name : {"warp", "tiles"}) {
    const GpuForm form(name);
    const Fit found =
        fit_caesarean({.chains = 128, .draws = 40, .warmup = 60, .seed = 1, .backend = Backend::cuda});
    EXPECT_TRUE(converges_to(found, caesarean_posterior())) << name;
  }
}

TEST(CudaForms, AreChosenByTheModelsSizeAndTheChains) {
  const ScratchFolder scratch;
  const auto plan_of = [&](const char* formula, int rows, const Words& options = {}) {
    return run_manychain(
               joined(joined(fit_of(scratch, formula, rows), options), {"--backend", "cuda", "--dry-run"}))
        .out;
  };
  EXPECT_THAT(plan_of("y ~ x", 100), HasSubstr("a thread for each chain\n"));
  EXPECT_THAT(plan_of("y ~ x + (1 | h)", 20'000), HasSubstr("a block of 256 threads for each chain"));
  EXPECT_THAT(plan_of("y ~ x + (1 | h)", 20'000, {"--chains", "50000"}), HasSubstr("in warm-up a block"));
  EXPECT_THAT(plan_of("y ~ x * factor(h)", 30'000), HasSubstr("a block"));
  EXPECT_THAT(plan_of("y ~ x * g * h", 130'000), HasSubstr("in tiles"));
  EXPECT_THAT(plan_of("y ~ x * g * h", 130'000, {"--move", "slice"}), HasSubstr("a thread for each chain\n"));
  const GpuForm form("blocks");
  EXPECT_THAT(run_manychain(caesarean_with({"--backend", "cuda"})).err,
              HasSubstr("MANYCHAIN_GPU_FORM is 'blocks'"));
}

}  // namespace
}  // namespace mc::test
#endif
