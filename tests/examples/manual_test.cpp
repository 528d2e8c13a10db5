// The manual's samples are true: each file that a page shows is written out, and each command and program is
// run.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "examples/manual_pages.hpp"
#include "examples/markdown.hpp"
#include "examples/run_model.hpp"

namespace mc::test {
namespace {

/// It is where a user stands after scripts/quickstart, with manychain on the path.
class UsersFolder : public ScratchFolder {
 public:
  UsersFolder() {
    std::filesystem::create_directory_symlink(source_file("examples"), path() / "examples");
    std::filesystem::create_directory_symlink(std::filesystem::path(manychain_command()).parent_path(),
                                              path() / "build");
  }

  Outcome run(const std::string& script) const {
    return run_command({"bash", "-ec", "cd \"$0\"; PATH=$PWD/build:$PATH\n" + script, path()}, model_cache());
  }
};

const std::map<std::string, std::string> interpreters{
    {"sh", "source"},
    {"python",
     "PYTHONPATH='" MANYCHAIN_BINARY_DIR "/python' '" MANYCHAIN_BINARY_DIR "/python-venv/bin/python'"},
    {"r", "Rscript"}};

bool is_apart(const std::string& page, const Block& block) {
  return std::any_of(std::begin(blocks_apart), std::end(blocks_apart), [&](const BlockApart& apart) {
    return apart.file == page && block.text.starts_with(apart.opening);
  });
}

/// The examples have tests of their own.
bool is_excerpt(const Block& block) { return block.title.starts_with("examples/"); }

bool is_sampled(const Block& block, const std::vector<Block>& page) {
  if (block.title.empty()) return block.language == "cpp" || interpreters.contains(block.language);
  return is_excerpt(block) || std::any_of(page.begin(), page.end(), [&](const Block& other) {
           return other.title.empty() && other.text.find(block.title) != std::string::npos;
         });
}

Words untested_blocks(const std::string& page, const std::vector<Block>& blocks) {
  const bool has_test = std::any_of(std::begin(sampled_pages), std::end(sampled_pages),
                                    [&](const SampledPage& sampled) { return sampled.file == page; });
  Words untested;
  for (const Block& block : blocks) {
    if (!is_apart(page, block) && !(has_test && is_sampled(block, blocks))) untested.push_back(block.text);
  }
  return untested;
}

Block block_that_opens(const std::string& page, const std::string& opening) {
  for (const Block& block : blocks_of(page)) {
    if (block.text.starts_with(opening)) return block;
  }
  throw std::runtime_error(page + " has no block that opens with " + opening);
}

TEST(Manual, EveryBlockHasATest) {
  for (const std::string& page : manual_pages()) {
    EXPECT_THAT(untested_blocks(page, blocks_of(page)), testing::IsEmpty())
        << page << ": see manual_pages.hpp";
  }
  for (const BlockApart& apart : blocks_apart) {
    EXPECT_NO_THROW(block_that_opens(apart.file, apart.opening));
    EXPECT_TRUE(std::filesystem::exists(source_file(apart.tested_by))) << apart.tested_by;
  }
}

TEST(Manual, ANewBlockWouldBeNoticed) {
  const auto blocks = blocks_in("```julia\na\n```\n```cpp title=\"unused.hpp\"\nb\n```\nText\n\n    c\n");
  EXPECT_THAT(untested_blocks("docs/tutorial.md", blocks), testing::ElementsAre("a\n", "b\n"));
  EXPECT_THAT(untested_blocks("docs/new.md", blocks), testing::ElementsAre("a\n", "b\n", "c\n"));
}

class ManualPage : public testing::TestWithParam<SampledPage> {};
INSTANTIATE_TEST_SUITE_P(, ManualPage, testing::ValuesIn(sampled_pages),
                         [](const auto& page) { return page.param.test; });

TEST_P(ManualPage, HasSamplesThatRun) {
  const SampledPage& page = GetParam();
  const UsersFolder folder;
  const auto expect_success = [&](const std::string& script) {
    const Outcome outcome = folder.run(script);
    EXPECT_EQ(outcome.status, 0) << outcome;
  };
  expect_success(page.given);
  const std::vector<Block> blocks = blocks_of(page.file);
  ASSERT_FALSE(blocks.empty());
  std::string statements;
  for (const Block& block : blocks) {
    SCOPED_TRACE(block.text);
    if (is_apart(page.file, block)) continue;
    if (is_excerpt(block)) {
      EXPECT_THAT(read_file(source_file(block.title)), testing::HasSubstr(block.text));
    } else if (!block.title.empty()) {
      folder.write(block.title, block.text);
    } else if (block.language == "cpp") {
      statements += block.text;
    } else {
      folder.write("sample", block.text);
      expect_success(interpreters.at(block.language) + " ./sample");
    }
  }
  if (statements.empty()) return;
  folder.write("sample.cpp",
               "#include <iostream>\n#include <manychain/data.hpp>\n#include <manychain/diagnostics.hpp>\n"
               "int main() {\n" +
                   statements + "}\n");
  expect_success("library='" MANYCHAIN_LIBRARY "'; '" MANYCHAIN_CXX "' -std=c++20 -I '" MANYCHAIN_SOURCE_DIR
                 "/include' sample.cpp \"$library\" -Wl,-rpath,\"${library%/*}\"; ./a.out");
}

TEST(Manual, TheReadmeShowsWhatItsCommandGives) {
  const UsersFolder folder;
  const Outcome outcome = folder.run(block_that_opens("README.md", "build/manychain fit").text);
  ASSERT_EQ(outcome.status, 0) << outcome;
  const Words shown = lines_of(block_that_opens("README.md", "variable  ").text);
  const Summary summary = read_fit(folder / "out").summary();
  for (std::size_t row = 0; row < summary.rows.size(); ++row) {
    Expected read{"", 0, 0};
    std::istringstream(shown.at(1 + row)) >> read.variable >> read.mean >> read.sd >> read.error;
    EXPECT_TRUE(agrees(summary, {read}));
  }
}

TEST(Manual, TheSlurmScriptQueuesItselfAgainAndFinishes) {
  const ScratchFolder folder;
  for (const Block& block : blocks_of("docs/large-runs.md")) {
    if (!block.title.empty()) folder.write(block.title, block.text);
  }
  // The first job's time ends as soon as it has a checkpoint.
  const char* const cluster = R"(cd "$0"; PATH=$1:$PATH; export SLURM_JOB_ID=7
    srun() {
      shift; "$@" --backend cpu &
      if [ ! -e requeued ]; then until [ -e big/checkpoint.bin ]; do sleep 0.01; done; kill -TERM $$ $!; fi
      wait $!
    }
    scontrol() { echo "$@" >requeued; }
    export -f srun scontrol; bash job.sh; echo "first $?"; bash job.sh)";
  const Outcome outcome = run_command(
      {"bash", "-c", cluster, folder.path(), std::filesystem::path(manychain_command()).parent_path()});
  EXPECT_THAT(outcome.out, testing::StartsWith("first 143\n")) << outcome;
  EXPECT_EQ(read_file(folder / "requeued"), "requeue 7\n");
  EXPECT_EQ(read_fit(folder / "big").run().resumes, 1);
}

#if MANYCHAIN_HAS_CUDA && defined(MANYCHAIN_MPIRUN)
/// They need four GPUs and a cluster, so they are only planned.
TEST(Manual, SlowCudaAndMpiCommandsAreAccepted) {
  if (std::getenv("GPUEMU") == nullptr) GTEST_SKIP() << "the interpreter stands in for the four GPUs";
  const UsersFolder folder;
  folder.write("data.csv", block_that_opens("docs/large-runs.md", "height,age").text.replace(0, 6, "y"));
  const Outcome outcome = folder.run(R"(
    export GPUEMU_DEVICES=4 OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    manychain() { command manychain "$@" --dry-run; }
    mpirun() { ')" MANYCHAIN_MPIRUN R"(' --oversubscribe "$@" --dry-run; }
    )" + block_that_opens("docs/large-runs.md", "manychain fit data.csv").text);
  EXPECT_EQ(outcome.status, 0) << outcome;
  EXPECT_THAT(outcome.out, testing::ContainsRegex("4 GPUs.*400000.*8 GPUs.*800000"));
}
#endif

}  // namespace
}  // namespace mc::test
