// Each form of evaluating on a GPU makes the draws that the CPU does, and the same bytes however it is
// shared.
#include <gtest/gtest.h>

#include <cmath>

#include "resume/runs.hpp"
#include "support/gpu_form.hpp"

#if MANYCHAIN_HAS_CUDA
namespace mc::test {
namespace {

/// Two crossed groupings, with more levels than a dense metric takes.
Words fit_of(const ScratchFolder& scratch, const char* formula, int rows) {
  std::string table = "y,x,g,h\n";
  for (int row = 0; row < rows; ++row) {
    const double x = std::sin(1.0 * row * row);
    const double effects = std::sin(row % 20 * 7) + std::sin(row % 263 * 5);
    table += std::to_string(std::lround(std::exp(1 + x / 2 + effects + std::sin(row * 3) / 2))) + "," +
             std::to_string(x) + "," + std::to_string(row % 20) + "," + std::to_string(row % 263) + "\n";
  }
  return {"fit", scratch.write("data.csv", table), formula, "--family", "poisson", "--seed", "7"};
}

/// An improper prior spares the interpreter the report's draws from it.
const Words flat{"--prior", "Intercept=flat"};

/// Warms up on the CPU, and goes on for a few draws both there and in the form. Returns the run.
Run expect_the_cpus_draws(const char* name, const char* kernel, const Words& command) {
  const ScratchFolder scratch;
  const Words few{"--backend", "cpu", "--precision", "double", "--chains", "5", "--draws", "4"};
  EXPECT_TRUE(has_ended(run_manychain(into(scratch / "cpu", joined(command, few)))));
  std::filesystem::copy(scratch / "cpu", scratch / "cuda");
  EXPECT_TRUE(has_ended(run_manychain({"resume", scratch / "cpu", "--draws", "8"})));
  const GpuForm form(name);
  const Outcome outcome =
      run_manychain({"resume", scratch / "cuda", "--draws", "8", "--backend", "cuda"}, {"GPUEMU_REPORT=-"});
  EXPECT_TRUE(has_ended(outcome));
  if (std::getenv("GPUEMU") != nullptr) {
    EXPECT_THAT(outcome.err, HasSubstr(kernel));
  }
  const Fit exact = read_fit(scratch / "cpu");
  const Fit found = read_fit(scratch / "cuda");
  EXPECT_THAT(found.draws().values, testing::Pointwise(testing::DoubleNear(1e-6), exact.draws().values));
  EXPECT_NEAR(found.summary().rows.back().mean, exact.summary().rows.back().mean, 1e-6);
  EXPECT_NEAR(found.run().acceptance, exact.run().acceptance, 1e-6);
  // Under simulated tempering a chain may rest, and a vector's lanes count that differently.
  if (std::ranges::count(command, "--simulated-tempering") == 0) {
    EXPECT_EQ(found.run().evaluations.sampling, exact.run().evaluations.sampling);
  }
  return exact.run();
}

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

/// Its intercept and its scale are no part of the product.
constexpr const char* users_regression = R"(#include <manychain/model.hpp>
struct Regression {
  mc::DataMatrix design;
  mc::Column y;
  mc::Real intercept;
  mc::Positive sigma;
  mc::Vector w;
  explicit Regression(mc::Builder& b)
      : design(b.columns({"x", "g", "h", "x", "g", "h", "x", "g"})), y(b.column("y")), intercept(b.real("intercept")),
        sigma(b.positive("sigma")), w(b.vector("w", 8)) {}
  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::normal(at(w), 0, 1));
    at.likelihood(mc::student(y, 4, at(intercept) + design * at(w), at(sigma)));
  }
};
)";

TEST(CudaForms, AUsersMatrixProductReachesTheTiles) {
  const ScratchFolder scratch;
  const auto command = [&](int rows) {
    return Words{"run", scratch.write("model.hpp", users_regression), fit_of(scratch, "", rows)[1], "--seed",
                 "7"};
  };
  expect_the_cpus_draws("tiles", "evaluate_model_chunks", command(150));
  const auto plan_of = [&](int rows, const Words& options = {}) {
    return run_manychain(joined(joined(command(rows), options), {"--backend", "cuda", "--dry-run"})).out;
  };
  EXPECT_THAT(plan_of(130'000), HasSubstr("in tiles"));
  EXPECT_THAT(plan_of(130'000, {"--move", "random-walk"}), HasSubstr("a block"));
  EXPECT_THAT(plan_of(20'000), HasSubstr("a block"));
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
