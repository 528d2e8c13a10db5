// GPUs that are old, busy, shared or broken, as the interpreter plays them, and `devices --test`.
#include <gmock/gmock.h>

#include "support/command.hpp"

#if MANYCHAIN_HAS_CUDA
namespace mc::test {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

class CudaTrouble : public testing::Test {
 protected:
  void SetUp() override {
    if (std::getenv("GPUEMU") == nullptr) GTEST_SKIP() << "only the interpreter can play such a GPU";
  }

  static Outcome fit(const Words& options, const Words& environment) {
    return run_manychain(
        joined({"fit", source_file("examples/caesarean.csv"), "cbind(infected, healthy) ~ unplanned",
                "--family", "logistic", "--seed", "1"},
               options),
        environment);
  }
};

TEST_F(CudaTrouble, AGpuThatCannotLoadTheKernelsIsExplainedAndPassedOver) {
  for (const auto& [setting, cause] : {std::pair("GPUEMU_CAPABILITY=70", "need a build with CUDA 12"),
                                       std::pair("GPUEMU_BUSY=0", "another process")}) {
    EXPECT_THAT(run_manychain({"devices"}, {setting}).out,
                AllOf(HasSubstr("cuda 0  not usable"), HasSubstr(cause)));
    // A job of no set length is never too small for the GPU.
    const Outcome fallen = fit({"--max-seconds", "60"}, {setting});
    EXPECT_THAT(fallen.out, ContainsRegex("Device +cpu")) << fallen;
    EXPECT_THAT(fallen.err, AllOf(HasSubstr("It ran on the CPU"), HasSubstr(cause)));
    const Outcome refused = fit({"--backend", "cuda"}, {setting});
    EXPECT_EQ(refused.status, 2);
    EXPECT_THAT(refused.err, HasSubstr(cause));
  }
  EXPECT_THAT(fit({"--max-seconds", "60"}, {"GPUEMU_DEVICES=0"}).err, Not(HasSubstr("It ran on the CPU")));
}

TEST_F(CudaTrouble, ARunMakesContextsOnlyOnItsOwnGpus) {
  for (const auto& [devices, contexts] : {std::pair("1", "contexts=2\n"), std::pair("1,2", "contexts=6\n")}) {
    const Outcome outcome = fit({"--devices", devices, "--chains", "64", "--draws", "4", "--warmup", "4"},
                                {"GPUEMU_DEVICES=3", "GPUEMU_REPORT=-"});
    EXPECT_THAT(outcome.err, HasSubstr(contexts));
  }
}

TEST_F(CudaTrouble, TheDefaultChainCountIgnoresOtherProcesses) {
  const auto chains_with = [](const char* memory, const char* taken) {
    const Outcome plan = fit({"--backend", "cuda", "--dry-run", "--keep", "100"}, {memory, taken});
    EXPECT_EQ(plan.status, 0) << plan;
    return std::stoi(plan.out.substr(plan.out.find("\nChains") + 7));
  };
  const int alone = chains_with("GPUEMU_MEMORY_MB=8", "GPUEMU_TAKEN_MB=0");
  EXPECT_EQ(chains_with("GPUEMU_MEMORY_MB=8", "GPUEMU_TAKEN_MB=2"), alone);
  EXPECT_NE(chains_with("GPUEMU_MEMORY_MB=6", "GPUEMU_TAKEN_MB=0"), alone) << "memory is what limits them";
}

TEST(CudaDevicesTest, FindsEveryKindOfKernelRight) {
  const ScratchFolder folder;
  const Outcome outcome = run_manychain({"devices", "--test", "--chains", "64", "--max-seconds", "600"},
                                        {"GPUEMU_REPORT=" + (folder / "counts").string()});
  EXPECT_EQ(outcome.status, 0) << outcome;
  EXPECT_THAT(outcome.out, AllOf(HasSubstr("```text\nmanychain "), Not(HasSubstr("skipped"))));
  if (std::getenv("GPUEMU") == nullptr) return;
  const std::string counts = read_file(folder / "counts");
  for (const char* kernel :
       {"chain_kernel.*BinaryTarget", "split_kernel.*RegressionTarget", "split_kernel.*Rows", "RandomWalk",
        "evaluate_chunks", "Tick<", "NoUTurn", "RegressionGibbs", "AnyMove", "SelectionSampler", "Swap<",
        "::Jump", "ProposeByMixture", "SwapOnLeg", "FanOut", "SumSuperchains", "OwnSampler<Composed>",
        "PerfectTarget"}) {
    EXPECT_THAT(counts, ContainsRegex(kernel));
  }
}

TEST_F(CudaTrouble, TheTestFailsAGpuThatComputesWronglyFaultsOrHangs) {
  const auto test_with = [](const char* setting, const char* seconds = "600") {
    const Outcome outcome = run_manychain({"devices", "--test", "--chains", "32", "--max-seconds", seconds},
                                          {setting, "CUDACXX=no-such-nvcc"});
    EXPECT_EQ(outcome.status, 1) << outcome;
    return outcome.out;
  };
  // That widens the normal variates of single precision.
  EXPECT_THAT(test_with("GPUEMU_SKEW=sqrt"),
              AllOf(ContainsRegex("hmc, single[^\n]*FAILED: the sd of"),
                    ContainsRegex("hmc, double[^\n]*right"), ContainsRegex("perfect[^\n]*skipped")));
  EXPECT_THAT(test_with("GPUEMU_FAIL_LAUNCH=3"), HasSubstr("cudaErrorLaunchFailure"));
  EXPECT_THAT(test_with("GPUEMU_HANG_LAUNCH=3", "0.5"), HasSubstr("did not end in 0.5 s"));
  EXPECT_THAT(test_with("GPUEMU_CAPABILITY=70"), HasSubstr("cannot load the kernels"));
  EXPECT_EQ(test_with("GPUEMU_DEVICES=0"), "");
}

}  // namespace
}  // namespace mc::test
#endif
