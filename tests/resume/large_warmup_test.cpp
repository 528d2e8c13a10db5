// The warm-up of a large model keeps its draws on the GPU, and tunes as the host would.
#include "resume/forms.hpp"

#if MANYCHAIN_HAS_CUDA
namespace mc::test {
namespace {

Words large_fit(const ScratchFolder& scratch, const Words& options) {
  return joined(joined(joined(fit_of(scratch, "y ~ x + (1 | h)", 263), flat), options),
                {"--precision", "double", "--chains", "2", "--draws", "4"});
}

TEST(CudaLargeWarmup, TunesAsTheCpuDoes) {
  const ScratchFolder scratch;
  for (const Words& options : {Words{"--warmup", "20"}, Words{"--warmup", "8", "--tempering", "2"}}) {
    std::vector<Fit> fits;
    for (const char* backend : {"cpu", "cuda"}) {
      const ScratchFolder out;
      ASSERT_TRUE(has_ended(
          run_manychain(into(out.path(), large_fit(scratch, joined(options, {"--backend", backend}))))));
      fits.push_back(read_fit(out.path()));
    }
    EXPECT_EQ(fits[1].run().metric, fits[0].run().metric);
    EXPECT_EQ(fits[1].run().evaluations.warmup, fits[0].run().evaluations.warmup);
    EXPECT_THAT(fits[1].draws().values,
                testing::Pointwise(testing::DoubleNear(1e-6), fits[0].draws().values));
  }
}

TEST(CudaLargeWarmup, GivesTheSameBytesWhenSharedStoppedAndResumed) {
  if (!has_three_gpus()) GTEST_SKIP() << "it needs three GPUs";
  const ScratchFolder scratch;
  const Words command = large_fit(scratch, {"--backend", "cuda", "--warmup", "20"});
  ASSERT_TRUE(has_ended(run_manychain(into(scratch / "whole", command))));
  const Path folder = scratch / "broken";
  RunningCommand running(
      joined({manychain_command()}, into(folder, joined(command, {"--checkpoint-seconds", "0.005"}))));
  ASSERT_TRUE(eventually(
      [&] { return is_in(folder, "tune/strays") || std::filesystem::exists(folder / "run.json"); }));
  running.send(SIGKILL);
  running.finish();
  ASSERT_TRUE(has_ended(
      run_manychain({"resume", folder, "--devices", "0,1,2"}, joined(three_gpus, {"GPUEMU_REVERSE=1"}))));
  EXPECT_TRUE(same_results(folder, scratch / "whole"));
}

}  // namespace
}  // namespace mc::test
#endif
