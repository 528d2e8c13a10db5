// Each fault ends in a clear message and status 1, and leaves a folder that resumes.
#include "resume/runs.hpp"

namespace mc::test {
namespace {

class Fault : public testing::Test {
 protected:
  void expect_survived(const Outcome& outcome, const std::string& cause) const {
    EXPECT_EQ(outcome.status, 1) << outcome;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
    EXPECT_THAT(outcome.err, HasSubstr("manychain resume "));
    expect_resumes();
  }
  void expect_resumes(const Words& environment = {"GPUEMU_DEVICES=2"}) const {
    ASSERT_TRUE(has_ended(run_manychain({"resume", folder, "--checkpoint-seconds", "60"}, environment)));
    EXPECT_TRUE(same_results(folder, whole));
    std::filesystem::remove_all(folder);
  }

  const ScratchFolder scratch;
  const Path whole = scratch / "whole", folder = scratch / "out";
};

TEST_F(Fault, AFullDisk) {
  const Words command =
      caesarean_with({"--backend", "cpu", "--seed", "1", "--draws", "200", "--keep", "all"});
  ASSERT_TRUE(has_ended(run_manychain(into(whole, command))));
  const auto limited = [&](std::uintmax_t bytes, const Words& more) {
    return run_command(joined({"prlimit", "--fsize=" + std::to_string(bytes), manychain_command()},
                              into(folder, joined(command, more))));
  };
  expect_survived(limited(100'000, {"--checkpoint-seconds", "0"}), "checkpoint.bin': File too large");
  expect_survived(limited(5'000'000, {}), "draws.bin': File too large");
  const Outcome outcome =
      limited(std::filesystem::file_size(whole / "draws.bin"), {"--format", "csv,netcdf"});
  if (outcome.status == 2 && outcome.err.find("netCDF") != std::string::npos) GTEST_SKIP() << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("\nantibiotics ")) << "the table is not lost";
  expect_survived(outcome, "cannot write");
}

#if MANYCHAIN_HAS_CUDA
class CudaFault : public Fault {
 protected:
  void SetUp() override {
    if (std::getenv("GPUEMU") == nullptr) GTEST_SKIP() << "only the interpreter fails on request";
  }

  const Words command = joined(small_run(Backend::cuda, false), {"--checkpoint-seconds", "0"});
};

TEST_F(CudaFault, AFailedLaunch) {
  launches_of(into(whole, command));
  for (const auto& [launch, scope] : {std::pair("12", "warmup/steps"), std::pair("60", "sampling")}) {
    const Outcome outcome = run_manychain(into(folder, joined(command, {"--devices", "0,1"})),
                                          {"GPUEMU_DEVICES=2", std::string("GPUEMU_FAIL_LAUNCH=") + launch});
    EXPECT_TRUE(is_in(folder, scope)) << scope;
    expect_survived(outcome, "launch fail");
  }
}

TEST_F(CudaFault, AFullDevice) {
  launches_of(into(whole, command));
  const auto failing_at = [&](int allocation) {
    std::filesystem::remove_all(folder);
    return run_manychain(into(folder, command), {"GPUEMU_FAIL_MALLOC=" + std::to_string(allocation)});
  };
  // The run's last allocation comes after a checkpoint.
  int last = 16;
  while (last < 100 && !has_ended(failing_at(last + 1))) ++last;
  const Outcome outcome = failing_at(last);
  EXPECT_TRUE(is_in(folder, "sampling"));
  expect_survived(outcome, "the GPU has no room");
}

TEST_F(CudaFault, AWatchdogGetsShortLaunchesAndTheSameBytes) {
  // More chains than fill the device, and one iteration, so that only the chains can be split.
  const Words many =
      caesarean_with({"--backend", "cuda", "--seed", "1", "--move", "random-walk", "--precision", "single",
                      "--chains", "20513", "--warmup", "0", "--draws", "1", "--keep", "all"});
  EXPECT_EQ(launches_of(into(folder, many), {"GPUEMU_WATCHDOG=1"}), launches_of(into(whole, many)) + 1);
  EXPECT_TRUE(same_results(folder, whole));
}
#endif

#ifdef MANYCHAIN_MPIRUN
class RankFault : public Fault {
 protected:
  enum class Aim { worker, watcher };

  static constexpr std::chrono::minutes patience{2};

  /// False for a process that has gone.
  static bool has_status(const Path& process, const std::string& wanted) {
    std::ifstream status(process / "status");
    for (std::string line; std::getline(status, line);) {
      if (line == wanted) return true;
    }
    return false;
  }

  static pid_t child_of(pid_t parent) {
    for (const auto& entry : std::filesystem::directory_iterator("/proc")) {
      if (has_status(entry.path(), "PPid:\t" + std::to_string(parent)))
        return std::stoi(entry.path().filename());
    }
    throw std::runtime_error("the rank has no worker");
  }

  /// Three ranks, with rank_holds.cpp in each. `hold` is one of its variables, as NAME=value.
  RunningCommand start(const std::string& hold) const {
    const std::string script =
        R"(echo $$ >"$0/$OMPI_COMM_WORLD_RANK"; export LD_PRELOAD="$RANK_HOLDS"; exec "$@")";
    const Words shell{"sh", "-c", script, scratch.path(), manychain_command()};
    return RunningCommand(on_ranks(3, joined(shell, into(folder, command))),
                          {"MANYCHAIN_RANK_TIMEOUT=2", "RANK_HOLDS=" MANYCHAIN_RANK_HOLDS, hold});
  }

  /// Signals one rank while the leader is held at its first checkpoint of sampling.
  Outcome strike(int rank, int signal, Aim aim = Aim::worker) const {
    const Path hold = scratch / "hold";
    RunningCommand job = start("HOLD_FILE=" + hold.string());
    if (eventually([&] { return std::filesystem::exists(hold); })) {
      const pid_t watcher = std::stoi(read_file(scratch / std::to_string(rank)));
      ::kill(aim == Aim::watcher ? watcher : child_of(watcher), signal);
      // A watcher has passed its signal on once it sleeps again.
      EXPECT_TRUE(eventually(
          [&] { return !has_status(Path("/proc") / std::to_string(watcher), "State:\tR (running)"); }));
      std::filesystem::remove(hold);
    } else {
      ADD_FAILURE() << "the ranks did not start sampling";
    }
    return job.finish_within(patience);
  }
  void SetUp() override { ASSERT_TRUE(has_ended(run_manychain(into(whole, command)))); }

  const Words command = caesarean_with({"--backend", "cpu", "--seed", "1", "--chains", "1001", "--draws",
                                        "6000", "--checkpoint-seconds", "0"});
};

TEST_F(RankFault, AKilledRank) {
  expect_survived(strike(1, SIGKILL), "rank 1 died of signal 9");
  expect_survived(strike(0, SIGKILL), "rank 0 died of signal 9");
}

TEST_F(RankFault, AKilledWatcherEndsTheJobToo) {
  // mpirun gives the signal as its status.
  EXPECT_EQ(strike(1, SIGKILL, Aim::watcher).status, 128 + SIGKILL);
  expect_resumes();
}

TEST_F(RankFault, ARankThatFallsSilent) {
  expect_survived(strike(2, SIGSTOP), "rank 2 has stopped answering");
  expect_survived(strike(0, SIGSTOP), "rank 0 has stopped answering");
}

TEST_F(RankFault, ARankThatFallsSilentAsMpiShutsDown) {
  for (const std::string rank : {"2", "0"}) {
    const Outcome outcome = start("STOPS_AT_END=" + rank).finish_within(patience);
    EXPECT_EQ(outcome.status, 1) << outcome;
    EXPECT_THAT(outcome.err, HasSubstr("stopped answering while MPI was shutting down"));
    EXPECT_TRUE(same_results(folder, whole));
    std::filesystem::remove_all(folder);
  }
}

TEST_F(RankFault, ASignalToOneRankStopsAllAtACheckpoint) {
  const Outcome outcome = strike(2, SIGTERM, Aim::watcher);
  EXPECT_EQ(outcome.status, 128 + SIGTERM) << outcome;
  expect_resumes();
}
#endif

}  // namespace
}  // namespace mc::test
