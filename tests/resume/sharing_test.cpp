// The same bytes on any number of GPUs and of MPI ranks.
#include <fstream>

#include "resume/runs.hpp"

namespace mc::test {
namespace {

#if MANYCHAIN_HAS_CUDA

TEST(CudaDevices, GiveTheSameBytes) {
  if (!has_three_gpus()) GTEST_SKIP() << "it needs three GPUs";
  for (const bool is_tempered : {false, true}) {
    const ScratchFolder scratch;
    const Words command = small_run(Backend::cuda, is_tempered);
    ASSERT_TRUE(has_ended(run_manychain(into(scratch / "one", command))));
    for (const auto& [devices, order] : {std::pair("2,0", "0"), std::pair("0,1,2", "1")}) {
      const Outcome outcome = run_manychain(into(scratch / devices, joined(command, {"--devices", devices})),
                                            joined(three_gpus, {std::string("GPUEMU_REVERSE=") + order}));
      ASSERT_TRUE(has_ended(outcome));
      EXPECT_TRUE(same_results(scratch / devices, scratch / "one")) << devices;
    }
    EXPECT_EQ(read_fit(scratch / "0,1,2").run().devices, 3);
  }
}

TEST(CudaDevices, TakeOverARunFromAnotherNumber) {
  if (!has_three_gpus()) GTEST_SKIP() << "it needs three GPUs";
  const ScratchFolder scratch;
  const Words command = caesarean_with(
      {"--chains", "101", "--seed", "7", "--backend", "cuda", "--warmup", "12", "--keep", "all"});
  ASSERT_TRUE(has_ended(run_manychain(into(scratch / "whole", joined(command, {"--draws", "12"})))));
  const Path folder = scratch / "broken";
  ASSERT_TRUE(has_ended(
      run_manychain(into(folder, joined(command, {"--draws", "4", "--devices", "0,1,2"})), three_gpus)));
  ASSERT_TRUE(has_ended(run_manychain({"resume", folder, "--draws", "8", "--devices", "1"}, three_gpus)));
  ASSERT_TRUE(has_ended(run_manychain({"resume", folder, "--draws", "12", "--devices", "2,1"}, three_gpus)));
  EXPECT_TRUE(same_results(folder, scratch / "whole"));
  EXPECT_THAT(run_manychain({"resume", folder, "--draws", "13", "--backend", "cpu"}).err,
              HasSubstr("began on the cuda back end"));
  EXPECT_EQ(read_fit(folder).run().draws, 13);
}
#endif

#ifdef MANYCHAIN_MPIRUN
Outcome run_on_ranks(int ranks, const Words& arguments, const Words& environment = {}) {
  return run_command(on_ranks(ranks, joined({manychain_command()}, arguments)), environment);
}

TEST(Ranks, GiveTheSameBytesAndOneTable) {
  for (const Words& command : {caesarean_with({"--chains", "1001", "--seed", "7", "--backend", "cpu"}),
                               small_run(Backend::cpu, true)}) {
    const ScratchFolder scratch;
    ASSERT_TRUE(has_ended(run_manychain(into(scratch / "alone", command))));
    for (const int ranks : {1, 2, 3}) {
      const Path folder = scratch / std::to_string(ranks);
      const Outcome outcome = run_on_ranks(ranks, into(folder, command));
      ASSERT_TRUE(has_ended(outcome));
      EXPECT_TRUE(same_results(folder, scratch / "alone")) << ranks;
      EXPECT_EQ(read_fit(folder).run().ranks, ranks);
      EXPECT_NE(outcome.out.find("\nantibiotics "), std::string::npos);
      EXPECT_EQ(outcome.out.find("\nantibiotics "), outcome.out.rfind("\nantibiotics "));
    }
  }
}

TEST(Ranks, SendOnlySumsAndKeptDraws) {
  std::vector<std::int64_t> bytes;
  for (const char* chains : {"1000", "50000"}) {
    const Outcome outcome =
        run_command(on_ranks(2, {MANYCHAIN_MPI_CALLER, source_file("examples/caesarean.csv"), chains, "2"}));
    ASSERT_EQ(outcome.status, 0) << outcome;
    bytes.push_back(std::stoll(outcome.out.substr(outcome.out.find("bytes ") + 6)));
  }
  // The 49,000 more chains have 10 MB of state.
  EXPECT_LT(bytes[1] - bytes[0], 10'000);
}

TEST(Ranks, OfACallersCommunicatorAllGetTheTable) {
  // Three ranks make teams of two and of one.
  const Outcome outcome =
      run_command(on_ranks(3, {MANYCHAIN_MPI_CALLER, source_file("examples/caesarean.csv"), "101", "2"}));
  ASSERT_EQ(outcome.status, 0) << outcome;
  const Fit alone = fit_caesarean(
      {.chains = 101, .draws = 16, .warmup = 60, .seed = 1, .backend = Backend::cpu, .keep = 400});
  std::ostringstream row;
  row << std::hexfloat << alone.summary()["unplanned"].mean << ' ' << alone.summary()["unplanned"].median;
  for (const char* line :
       {"rank 0 of 2, 400 draws, ", "rank 1 of 2, 0 draws, ", "rank 2 of 1, 400 draws, "}) {
    EXPECT_THAT(outcome.out, HasSubstr(line + row.str()));
  }
  for (const char* rank : {"0", "1", "2"})
    EXPECT_THAT(outcome.out, HasSubstr(std::string("batched on rank ") + rank + " as if alone"));
}

TEST(Ranks, AreRefusedDataThatDiffersOrIsMissingOnOne) {
  const ScratchFolder scratch;
  scratch.write("0.csv", "y\n1\n2\n4\n"), scratch.write("1.csv", "y\n1\n2\n5\n");
  const auto fit_own = [&] {
    return run_command(on_ranks(
        2, {"sh", "-c",
            R"(exec "$0" fit "$1/$OMPI_COMM_WORLD_RANK.csv" 'y ~ 1' --backend cpu --output "$1/out")",
            manychain_command(), scratch.path()}));
  };
  Outcome outcome = fit_own();
  EXPECT_EQ(outcome.status, 2) << outcome;
  EXPECT_THAT(outcome.err, HasSubstr("on rank 1, the data are not the same as rank 0's"));
  std::filesystem::remove(scratch / "1.csv");
  outcome = fit_own();
  EXPECT_EQ(outcome.status, 2) << outcome;
  EXPECT_THAT(outcome.err, testing::ContainsRegex("on rank 1, .*1.csv"));
  EXPECT_FALSE(std::filesystem::exists(scratch / "out"));
}

TEST(Ranks, AreRefusedCheckpointsThatDiffer) {
  const ScratchFolder scratch;
  for (const auto& [folder, draws] : {std::pair("0", "20"), std::pair("1", "10")}) {
    run_manychain(
        into(scratch / folder, caesarean_with({"--backend", "cpu", "--seed", "1", "--draws", draws})));
  }
  const Outcome outcome =
      run_command(on_ranks(2, {"sh", "-c", R"(exec "$0" resume "$1/$OMPI_COMM_WORLD_RANK")",
                               manychain_command(), scratch.path()}));
  EXPECT_EQ(outcome.status, 2) << outcome;
  EXPECT_THAT(outcome.err, HasSubstr("another checkpoint than on rank 0"));
}

TEST(Ranks, ThatMpiHasNotJoinedAreEachRefused) {
  const ScratchFolder scratch;
  const std::string sessions = "OMPI_MCA_orte_tmpdir_base=" + scratch.path().string();
  for (const Words& launcher :
       {Words{"PMI_SIZE=2", "PMI_RANK=0"}, Words{"PMI_SIZE=2", "PMI_RANK=1"}, Words{"PMI_SIZE=2"},
        Words{"MV2_COMM_WORLD_SIZE=2", "MV2_COMM_WORLD_RANK=1"}}) {
    const Outcome outcome =
        run_manychain(into(scratch / "out", small_run(Backend::cpu, false)), joined(launcher, {sessions}));
    EXPECT_EQ(outcome.status, 2) << outcome;
    EXPECT_THAT(outcome.err, HasSubstr("started 2 processes (" + launcher.front() + "), but MPI joined 1"));
    EXPECT_FALSE(std::filesystem::exists(scratch / "out"));
  }
  EXPECT_THAT(run_command({MANYCHAIN_MPI_CALLER, source_file("examples/caesarean.csv"), "101", "2"},
                          {"PMI_SIZE=2", "PMI_RANK=0", sessions})
                  .err,
              HasSubstr("but MPI joined 1"));
  // A scheduler's variables are still there under an mpirun that it started.
  EXPECT_TRUE(has_ended(run_on_ranks(1, small_run(Backend::cpu, false), {"PMI_SIZE=2", "PMI_RANK=0"})));
}

#if MANYCHAIN_HAS_CUDA
TEST(CudaRanks, TakeTheirOwnGpus) {
  if (!has_three_gpus()) GTEST_SKIP() << "it needs three GPUs";
  const ScratchFolder scratch;
  const Words command = small_run(Backend::cuda, true);
  ASSERT_TRUE(has_ended(run_manychain(into(scratch / "alone", command))));
  ASSERT_TRUE(has_ended(run_on_ranks(3, into(scratch / "ranks", command), three_gpus)));
  EXPECT_TRUE(same_results(scratch / "ranks", scratch / "alone"));
  EXPECT_THAT(run_on_ranks(2, joined(command, {"--devices", "0,99"})).err,
              HasSubstr("on rank 1, there is no GPU 99"));
}
#endif
#else
TEST(Ranks, NeedABuildWithMpi) {
  EXPECT_THAT(run_manychain(caesarean_with({}), {"OMPI_COMM_WORLD_RANK=0", "OMPI_COMM_WORLD_SIZE=2"}).err,
              HasSubstr("no MPI"));
  GTEST_SKIP() << "this build has no MPI";
}
#endif

TEST(Mpi, IsNotLoadedWithoutALauncher) {
  const Outcome outcome =
      run_manychain(caesarean_with({"--backend", "cpu", "--draws", "10"}), {"LD_DEBUG=files"});
  EXPECT_THAT(outcome.err, HasSubstr("libmanychain.so"));
  EXPECT_THAT(outcome.err, testing::Not(HasSubstr("libmpi")));
}

}  // namespace
}  // namespace mc::test
