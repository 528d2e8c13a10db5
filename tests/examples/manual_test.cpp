// The manual's samples are true: each file that a page shows is written out, and each command is run.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <sstream>

#include "examples/run_model.hpp"

namespace mc::test {
namespace {

struct Block {
  std::string language, title, text;
};

/// A fence such as ```cpp title="coin.hpp" names a file.
std::vector<Block> blocks_of(const std::string& page) {
  std::vector<Block> blocks;
  std::istringstream lines(read_file(source_file(page)));
  bool is_open = false;
  for (std::string line; std::getline(lines, line);) {
    if (!line.starts_with("```")) {
      if (is_open) blocks.back().text += line + '\n';
      continue;
    }
    is_open = !is_open;
    const std::size_t quote = line.find('"');
    if (is_open) {
      blocks.push_back({line.substr(3, line.find(' ') - 3),
                        quote == std::string::npos ? "" : line.substr(quote + 1, line.size() - quote - 2),
                        ""});
    }
  }
  return blocks;
}

void expect_samples_run(const std::string& page) {
  const ScratchFolder folder;
  const std::string commands = std::filesystem::path(manychain_command()).parent_path();
  int checked = 0;
  for (const Block& block : blocks_of(page)) {
    SCOPED_TRACE(block.text);
    if (block.title.starts_with("examples/")) {
      EXPECT_THAT(read_file(source_file(block.title)), testing::HasSubstr(block.text));
      ++checked;
    } else if (!block.title.empty()) {
      folder.write(block.title, block.text);
    } else if (block.language == "sh") {
      const Outcome outcome = run_command(
          {"bash", "-ec", "cd \"$0\"; PATH=$1:$PATH\n" + block.text, folder.path(), commands}, model_cache());
      EXPECT_EQ(outcome.status, 0) << outcome;
      ++checked;
    } else {
      EXPECT_NE(block.language, "cpp") << "a sample that nothing compiles";
    }
  }
  EXPECT_GT(checked, 0);
}

TEST(Manual, Tutorial) { expect_samples_run("docs/tutorial.md"); }
TEST(Manual, ModelReference) { expect_samples_run("docs/models.md"); }
TEST(Manual, Tempering) { expect_samples_run("docs/tempering.md"); }
TEST(Manual, Moves) { expect_samples_run("docs/moves.md"); }
TEST(Manual, SlowPerfect) { expect_samples_run("docs/perfect.md"); }
TEST(Manual, SlowReversibleJump) { expect_samples_run("docs/reversible-jump.md"); }
TEST(Manual, LargeRuns) { expect_samples_run("docs/large-runs.md"); }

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

TEST(Manual, Library) { expect_samples_run("docs/library.md"); }

}  // namespace
}  // namespace mc::test
