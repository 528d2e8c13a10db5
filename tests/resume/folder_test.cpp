// What `resume` refuses, and that a refusal changes nothing.
#include <zlib.h>

#include <cstring>

#include "frontends/regression/describe.hpp"
#include "resume/runs.hpp"

namespace mc::test {
namespace {

/// A checkpoint with another value in one record, and a checksum that fits.
std::string with_integer(std::string bytes, const std::string& name, std::int64_t value) {
  // The value follows the name, its type and its length.
  const std::size_t at = bytes.find(name + 'i');
  if (at == std::string::npos) throw std::runtime_error("there is no record " + name);
  std::memcpy(&bytes[at + name.size() + 9], &value, sizeof value);
  const std::size_t body = bytes.size() - 4;
  const auto checksum =
      static_cast<std::uint32_t>(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), body));
  std::memcpy(&bytes[body], &checksum, 4);
  return bytes;
}

class Resume : public testing::Test {
 protected:
  void SetUp() override {
    scratch.write("data.csv", data);
    ASSERT_TRUE(has_ended(run_manychain(into(folder, command))));
  }

  void expect_refused(const Words& words, const std::string& cause) const {
    const auto before = contents_of(folder);
    const Outcome outcome = run_manychain(words);
    EXPECT_EQ(outcome.status, 2) << outcome;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
    EXPECT_TRUE(contents_of(folder) == before) << cause;
  }

  void change_byte(const char* file, std::size_t at) const {
    std::string bytes = read_file(folder / file);
    ++bytes.at(at);
    scratch.write(Path("out") / file, bytes);
  }

  const ScratchFolder scratch;
  const Path folder = scratch / "out";
  const std::string data = "y,x\n1.5,1\n2.5,2\n2.75,3\n4.5,4\n5,5\n";
  const Words command{"fit", scratch / "data.csv", "y ~ x", "--backend", "cpu", "--draws", "100", "--keep",
                      "all"};
};

TEST_F(Resume, RefusesChangedDataButNotTheSameSavedAnew) {
  scratch.write("data.csv", "y,x\n1.5,1\n2.5,2\n2.75,3\n4.5,4\n5.0000001,5\n");
  expect_refused({"resume", folder}, "the data are not the same");
  std::filesystem::remove(scratch / "data.csv");
  expect_refused({"resume", folder}, "--data");
  const std::string summary = read_file(folder / "summary.csv");
  const Path moved =
      scratch.write("moved.csv", "\xEF\xBB\xBFy;x\r\n1,5;1\r\n2,5;2\r\n2,75;3\r\n4,5;4\r\n5;5\r\n");
  ASSERT_TRUE(has_ended(run_manychain({"resume", folder, "--data", moved})));
  EXPECT_EQ(read_file(folder / "summary.csv"), summary);
}

TEST_F(Resume, WritesAFinishedRunInAnotherFormat) {
  ASSERT_TRUE(has_ended(run_manychain({"resume", folder, "--format", "stan"})));
  EXPECT_EQ(names_in(folder / "stan").size(), 1024);
  EXPECT_FALSE(std::filesystem::exists(folder / "draws.csv"));
}

TEST_F(Resume, RefusesADamagedOrNewerCheckpoint) {
  change_byte("draws.bin", 1000);
  expect_refused({"resume", folder}, "draws.bin' is missing or damaged");
  change_byte("checkpoint.bin", std::filesystem::file_size(folder / "checkpoint.bin") / 2);
  expect_refused({"resume", folder}, "checkpoint.bin' is damaged");
  change_byte("checkpoint.bin", std::string("manychain checkpoint\n").size());
  expect_refused({"resume", folder}, "has format 3");
  std::filesystem::remove(folder / "checkpoint.bin");
  expect_refused({"resume", folder}, "it has no checkpoint");
  expect_refused({"resume", scratch / "absent"}, "no such folder");
  EXPECT_FALSE(std::filesystem::exists(scratch / "absent"));
}

TEST_F(Resume, RefusesCountsThatCannotBeUnderAGoodChecksum) {
  const std::string sound = read_file(folder / "checkpoint.bin");
  for (const std::string name :
       {"tuned/sizes/chains", "tuned/sizes/keep", "tuned/sizes/stored_chains", "tuned/sizes/window",
        "sampling/stage", "sampling/population/recorded", "sampling/population/moments/batches/0/draws"}) {
    scratch.write("out/checkpoint.bin", with_integer(sound, name, -1));
    expect_refused({"resume", folder, "--draws", "200"}, "does not fit this run");
  }
}

TEST(ResumeOfAStoppedRun, RefusesCountsThatCannotBeUnderAGoodChecksum) {
  const ScratchFolder scratch;
  const Path stored = source_file("tests/resume");
  std::filesystem::create_directory(scratch / "run");
  for (const auto& [run, name, value] :
       {std::tuple("format_2/in_warmup", "run/log/thin", 0),
        {"format_2/in_warmup", "warmup/random/used", -1},
        {"format_2/in_warmup", "climb/rounds", 1 << 30},
        {"format_2/tempered", "tuned/engine/effort/iterations", 0},
        {"format_2/tempered", "tuned/ladder/moves", 0},
        {"format_2/tempered", "sampling/population/advancing_since/0", 1 << 30},
        {"format_1/tempered", "tuned/engine/count", 0},
        {"format_1/tempered", "tuned/pilot_count", 7},
        {"format_1/tempered", "tuned/ladder/moves", 0}}) {
    scratch.write("run/checkpoint.bin",
                  with_integer(read_file(stored / run / "checkpoint.bin"), name, value));
    const Outcome outcome =
        run_manychain({"resume", scratch / "run", "--data", stored / "format_1/data.csv"});
    EXPECT_EQ(outcome.status, 2) << run << name;
    EXPECT_THAT(outcome.err, HasSubstr("does not fit this run")) << run << name;
  }
}

TEST_F(Resume, RefusesAFolderThatAnotherRunIsUsing) {
  RunningCommand other({manychain_command(), "resume", folder, "--draws", "20000", "--threads", "1"});
  ASSERT_TRUE(other.wait_for("Sampling"));
  other.suspend();
  expect_refused({"resume", folder}, "another run is using");
  expect_refused(into(folder, joined(command, {"--force"})), "another run is using");
}

TEST_F(Resume, FindsARunThatForceFailedToReplace) {
  // This is found out in warm-up, after the first checkpoint.
  expect_refused(into(folder, joined(command, {"--force", "--prior", "flat", "--evidence"})), "improper");
  EXPECT_TRUE(has_ended(run_manychain({"resume", folder})));
}

TEST(ResumeInTheLibrary, RefusesAnotherModelOrOtherSettings) {
  const ScratchFolder folder;
  Options options{.chains = 40, .draws = 10, .warmup = 20, .backend = Backend::cpu, .output = folder.path()};
  const Fit first = fit_caesarean(options);
  const auto before = contents_of(folder.path());
  EXPECT_THAT(refusal_of([&] { fit_caesarean(options); }), HasSubstr("already holds a run"));
  options.resume = true;
  EXPECT_THAT(refusal_of([&] { fit_caesarean(options, "normal(0, 3)"); }),
              HasSubstr("the model is not the same"));
  Options other = options;
  other.tempering.emplace();
  EXPECT_THAT(refusal_of([&] { fit_caesarean(other); }), HasSubstr("--tempering is auto"));
  EXPECT_THAT(run_manychain({"resume", folder.path()}).err, HasSubstr("Options::resume"));
  EXPECT_TRUE(contents_of(folder.path()) == before);
  // The seed was random, and is the checkpoint's.
  EXPECT_EQ(fit_caesarean(options).run().seed, first.run().seed);
}

TEST(ResumeInTheLibrary, RefusesAModelThatDiffersOnlyInItsDensity) {
  const ScratchFolder folder;
  Options options{.chains = 40, .draws = 10, .warmup = 20, .backend = Backend::cpu, .output = folder.path()};
  const Table table = read_table(source_file("examples/caesarean.csv"));
  // As a program's own model, whose text the library never sees.
  const auto run_with = [&](const char* prior) {
    const Regression regression{"cbind(infected, healthy) ~ unplanned", Family::probit, {prior}};
    detail::Program program = detail::regression_program(table, regression, options);
    program.inputs = {};
    detail::run(program, options);
  };
  run_with("normal(0, 3)");
  options.resume = true;
  EXPECT_THAT(refusal_of([&] { run_with("normal(0, 3.00001)"); }), HasSubstr("the model's density"));
  EXPECT_EQ(refusal_of([&] { run_with("normal(0, 3)"); }), "nothing was refused");
}

}  // namespace
}  // namespace mc::test
