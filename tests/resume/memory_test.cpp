// The plan of a run, what does not fit, and draws that stream to the disk.
#include <sys/resource.h>

#include <fstream>

#include "files/folder.hpp"
#include "resume/runs.hpp"

namespace mc::test {
namespace {

double planned_bytes(const Outcome& plan, const std::string& label) {
  return std::stod(plan.out.substr(plan.out.find("\n" + label) + label.size() + 1));
}

/// What a refusal says would fit.
Words advice_in(const Outcome& refusal) {
  std::istringstream words(refusal.err.substr(refusal.err.find("Use --chains")));
  std::string skipped, chains, keep;
  words >> skipped >> skipped >> chains >> skipped >> skipped >> keep;
  return {"--chains", chains, "--keep", keep.substr(0, keep.size() - 1)};
}

TEST(DryRun, WritesNothingAndBoundsTheFiles) {
  const ScratchFolder scratch;
  const Words command =
      into(scratch / "out",
           caesarean_with({"--backend", "cpu", "--chains", "2000", "--draws", "150", "--keep", "all"}));
  const Outcome plan = run_manychain(joined(command, {"--dry-run"}));
  ASSERT_EQ(plan.status, 0) << plan;
  EXPECT_THAT(plan.out,
              testing::AllOf(HasSubstr("Backend  cpu"), HasSubstr("Chains   2000"), HasSubstr("streamed")));
  EXPECT_THAT(names_in(scratch.path()), testing::IsEmpty());
  ASSERT_TRUE(has_ended(run_manychain(command)));
  double bytes = 0;
  for (const auto& [name, content] : contents_of(scratch / "out"))
    bytes += static_cast<double>(content.size());
  EXPECT_GT(planned_bytes(plan, "Disk"), bytes);
  EXPECT_LT(planned_bytes(plan, "Disk"), 3 * bytes);
}

TEST(DryRun, CountsTheMemoryThatReadingTakes) {
  const auto peak_of_children = [] {
    rusage usage{};
    getrusage(RUSAGE_CHILDREN, &usage);
    return 1024 * static_cast<double>(usage.ru_maxrss);
  };
  const ScratchFolder scratch;
  std::ofstream file(scratch / "large.csv");
  file << "y";
  for (int column = 0; column < 20; ++column) file << ",x" << column;
  for (std::uint64_t row = 0; row < 400'000; ++row) {
    file << '\n' << row % 2;
    for (int column = 0; column < 20; ++column) file << ',' << row * (row + column) % (23 + column);
  }
  file.close();
  const double before = peak_of_children();
  const Outcome plan = run_manychain({"fit", scratch / "large.csv", "y ~ .", "--family", "logistic",
                                      "--chains", "32", "--backend", "cpu", "--dry-run"});
  ASSERT_EQ(plan.status, 0) << plan;
  if (peak_of_children() == before) GTEST_SKIP() << "an earlier test's command took more";
  EXPECT_GT(planned_bytes(plan, "Host"), peak_of_children());
}

TEST(TooLarge, ForTheHostOrTheDiskIsRefusedWithWhatFits) {
  const ScratchFolder scratch;
  for (const auto& [sizes, place] :
       {std::pair(Words{"--chains", "1e9", "--tempering", "200"}, "this machine's memory"),
        std::pair(Words{"--chains", "1e6", "--keep", "all"}, "the disk")}) {
    const Words command = into(scratch / "out", caesarean_with({"--backend", "cpu", "--draws", "1e10"}));
    const Outcome refusal = run_manychain(joined(command, sizes));
    ASSERT_EQ(refusal.status, 2) << refusal;
    EXPECT_THAT(refusal.err, HasSubstr(place));
    EXPECT_THAT(names_in(scratch.path()), testing::IsEmpty());
    EXPECT_EQ(run_manychain(joined(joined(command, advice_in(refusal)), {"--dry-run"})).status, 0);
  }
}

#if MANYCHAIN_HAS_CUDA
TEST(CudaDryRun, BoundsTheDevicesMemory) {
  if (std::getenv("GPUEMU") == nullptr) GTEST_SKIP() << "only the interpreter reports its peak";
  const Words command = caesarean_with({"--backend", "cuda", "--move", "random-walk", "--warmup", "0",
                                        "--draws", "2", "--precision", "double"});
  const Words small{"GPUEMU_MEMORY_MB=4", "GPUEMU_REPORT=-"};
  const Outcome refusal = run_manychain(joined(command, {"--chains", "100000"}), small);
  ASSERT_EQ(refusal.status, 2) << refusal;
  const Words fitting = joined(command, advice_in(refusal));
  const Outcome outcome = run_manychain(fitting, small);
  ASSERT_TRUE(has_ended(outcome));
  const double peak = std::stod(outcome.err.substr(outcome.err.find("peak_device_bytes=") + 18));
  const double planned = planned_bytes(run_manychain(joined(fitting, {"--dry-run"}), small), "Device");
  EXPECT_GE(planned, peak);
  EXPECT_LT(planned, 1.5 * peak);
}
#endif

TEST(Streaming, WritesTheFilesOfARunThatKeptAllInMemory) {
  // Many short chains go to the writers whole, and few long ones in stretches.
  for (const auto& [chains, draws] : {std::pair(301, 400), std::pair(2, 60'001)}) {
    const ScratchFolder scratch;
    Options options{.chains = chains, .draws = draws, .seed = 1, .backend = Backend::cpu, .keep = keep_all};
    options.writing = {.formats = {Format::csv, Format::stan, Format::netcdf}, .report = false};
    if (refusal_of([&] { detail::check_output(scratch / "memory", options.writing); }) !=
        "nothing was refused")
      options.writing.formats.pop_back();
    const Fit in_memory = fit_caesarean(options);
    in_memory.write(scratch / "memory", options.writing);
    options.output = scratch / "disk";
    const Fit streamed = fit_caesarean(options);

    EXPECT_TRUE(read_file(scratch / "disk/draws.csv") == read_file(scratch / "memory/draws.csv"));
    const auto rows = [&](const char* folder) {
      const std::string text = read_file(scratch / folder / "stan" /
                                         ("chain_" + std::to_string(options.chains.value_or(0)) + ".csv"));
      return text.substr(0, text.find("Elapsed Time"));
    };
    EXPECT_TRUE(rows("disk") == rows("memory"));
    EXPECT_TRUE(read_file(scratch / "disk/draws.nc") == read_file(scratch / "memory/draws.nc"));

    // What stays in memory is what a run on the default --keep has.
    options.keep.reset(), options.output.reset();
    const Fit usual = fit_caesarean(options);
    EXPECT_TRUE(streamed.run().streamed);
    EXPECT_TRUE(streamed.draws().values == usual.draws().values);
    EXPECT_TRUE(streamed.trace().statistics.values == usual.trace().statistics.values);
    EXPECT_TRUE(read_fit(scratch / "disk").draws().values == usual.draws().values);
  }
}

TEST(PlannedChains, MayBeFewerAfterWarmup) {
  const Words words = caesarean_with({"--backend", "cpu", "--move", "hmc", "--dry-run"});
  EXPECT_THAT(run_manychain(words).out, HasSubstr("Chains   1024, or 256 if warm-up"));
  EXPECT_THAT(run_manychain(joined(words, {"--draws", "100"})).out, HasSubstr("Chains   1024\n"));
}

}  // namespace
}  // namespace mc::test
