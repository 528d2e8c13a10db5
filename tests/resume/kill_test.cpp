// After kill -9 at a random moment, `resume` gives the files of an unbroken run.
#include <random>

#include "resume/runs.hpp"
#include "support/backends.hpp"
#include "support/gpu_form.hpp"

namespace mc::test {
namespace {

enum Moment { in_warmup, in_sampling, in_a_checkpoint, in_the_results };

bool is_writing(const Path& folder, std::string_view file) {
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    if (entry.path().filename().string().starts_with("." + std::string(file))) return true;
  }
  return false;
}

/// By what the folder shows, during a run or after its death.
bool is_at(int moment, const Path& folder) {
  if (!std::filesystem::exists(folder / "checkpoint.bin")) return false;
  if (moment == in_a_checkpoint) return is_writing(folder, "checkpoint");
  if (moment == in_the_results) return is_writing(folder, "summary");
  if (moment == in_warmup) return is_in(folder, "warmup/steps") || is_in(folder, "ladder_warmup/steps");
  return is_in(folder, "sampling") && !is_writing(folder, "summary");
}

/// Kills until each moment has been hit `hits` times.
void kill_and_resume(const Words& run, int hits, int last_moment = in_the_results) {
  const ScratchFolder scratch;
  const Words command = joined(run, {"--checkpoint-seconds", "0.005"});
  ASSERT_TRUE(has_ended(run_manychain(into(scratch / "whole", command))));
  const auto seconds = read_fit(scratch / "whole").run().seconds;
  const double lengths[] = {seconds.warmup, seconds.sampling, 0.0003, 0.002};
  std::mt19937_64 random(1);
  for (int moment = 0; moment <= last_moment; ++moment) {
    for (int hit = 0, tries = 0; hit < hits; ++tries) {
      ASSERT_LT(tries, 30 * hits) << "no kill lands at moment " << moment;
      const ScratchFolder killed;
      RunningCommand running(joined({manychain_command()}, into(killed.path(), command)));
      ASSERT_TRUE(eventually(
          [&] { return is_at(moment, killed.path()) || std::filesystem::exists(killed / "run.json"); }));
      std::this_thread::sleep_for(
          std::chrono::duration<double>(std::uniform_real_distribution(0.0, 0.9)(random) * lengths[moment]));
      running.send(SIGKILL);
      hit += running.finish().status == -SIGKILL && is_at(moment, killed.path()) ? 1 : 0;

      const std::string threads = std::to_string(1 + tries % 3);
      ASSERT_TRUE(has_ended(
          run_manychain({"resume", killed.path(), "--threads", threads, "--checkpoint-seconds", "60"})));
      ASSERT_TRUE(same_results(killed.path(), scratch / "whole")) << "moment " << moment;
      EXPECT_EQ(names_in(killed.path()), names_in(scratch / "whole"));
    }
  }
}

ON_EACH_BACKEND(Kill);

TEST_P(Kill, WithoutTempering) { kill_and_resume(small_run(GetParam(), false), 1); }
TEST_P(Kill, WithTempering) { kill_and_resume(small_run(GetParam(), true), 1); }
TEST(FewPilots, ServeASmallGoalOfACostlyFitAndOutlastAKill) {
  // Three in ten of 12,000 rows: under a flat prior the chance is beta(3600, 8400).
  std::string table = "y\n";
  for (int row = 0; row < 12'000; ++row) table += row % 10 < 3 ? "1\n" : "0\n";
  const ScratchFolder scratch;
  const Words command{"fit",
                      scratch.write("data.csv", table),
                      "y ~ 1",
                      "--family",
                      "logistic",
                      "--prior",
                      "Intercept=normal(0, 100)",
                      "--seed",
                      "1",
                      "--backend",
                      "cpu",
                      "--until-ess",
                      "1000"};
  ASSERT_TRUE(has_ended(run_manychain(into(scratch / "out", command))));
  const Fit found = read_fit(scratch / "out");
  EXPECT_EQ(found.run().superchains, 32);
  EXPECT_FALSE(found.trace().prior.values.empty());
  EXPECT_TRUE(
      converges_to(found, {{"Intercept", std::log(3599.5 / 8399.5), std::sqrt(1 / 3599.5 + 1 / 8399.5)}}));
  ASSERT_TRUE(has_ended(run_manychain({"resume", scratch / "out", "--until-ess", "20000"})));
  EXPECT_EQ(read_fit(scratch / "out").run().superchains, 32);
  kill_and_resume(command, 1, in_warmup);
}

#if MANYCHAIN_HAS_CUDA
TEST(CudaKill, InBlocksAndInTiles) {
  for (const char* name : {"warp", "tiles"}) {
    const GpuForm form(name);
    kill_and_resume(caesarean_with({"--backend", "cuda", "--seed", "7", "--precision", "single", "--chains",
                                    "40", "--warmup", "8", "--draws", "16", "--prior", "Intercept=flat"}),
                    1, in_sampling);
  }
}
#endif
// 208 over both back ends.
TEST_P(Kill, SlowlyWithoutTempering) { kill_and_resume(small_run(GetParam(), false), 13); }
TEST_P(Kill, SlowlyWithTempering) { kill_and_resume(small_run(GetParam(), true), 13); }

TEST(Signal, WritesACheckpointInWarmupAndInSampling) {
  const ScratchFolder scratch;
  const Words command = caesarean_with(
      {"--backend", "cpu", "--seed", "1", "--chains", "32", "--warmup", "40000", "--draws", "250000"});
  ASSERT_TRUE(has_ended(run_manychain(into(scratch / "whole", command))));
  const Path folder = scratch / "it's out";
  const auto stop = [&](const Words& words, const char* phase, int signal) {
    RunningCommand running(joined({manychain_command()}, words));
    ASSERT_TRUE(running.wait_for(phase));
    running.send(signal);
    const Outcome outcome = running.finish();
    EXPECT_EQ(outcome.status, 128 + signal) << outcome;
    EXPECT_THAT(outcome.err, HasSubstr("manychain resume '" + scratch.path().string() + "/it'\\''s out'"));
    EXPECT_THAT(names_in(folder), testing::ElementsAre("checkpoint.bin"));
  };
  stop(into(folder, command), "Warm", SIGINT);
  EXPECT_TRUE(is_in(folder, "warmup/steps"));
  EXPECT_THAT(run_manychain({"summary", folder}).err, HasSubstr("has not ended"));
  stop({"resume", folder}, "Sampling", SIGTERM);
  EXPECT_TRUE(is_in(folder, "sampling"));
  ASSERT_TRUE(has_ended(run_manychain({"resume", folder})));
  EXPECT_TRUE(same_results(folder, scratch / "whole"));
}

}  // namespace
}  // namespace mc::test
