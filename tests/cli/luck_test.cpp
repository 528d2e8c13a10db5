// The tests' own main function forgives an unlucky seed, and nothing else.
#include <gtest/gtest.h>

#include <stdexcept>

#include "support/command.hpp"

namespace mc::test {
namespace {

/// A test that fails in the turns that are listed, or in the way that is named.
void act_out(const std::string& script) {
  const std::string turn = script == "unseeded" ? "0" : std::to_string(reseeded(0) >> 32U);
  const bool is_first_try = std::getenv(try_variable) == nullptr;
  if (script == "throws" && turn == "0") throw std::runtime_error("thrown");
  EXPECT_FALSE(script == "race" && is_first_try);
  EXPECT_FALSE(script == "unseeded" && (is_first_try || std::getenv(try_variable) == turn));
  EXPECT_EQ(script.find(turn), std::string::npos);
}

TEST(Luck, IsDecidedByTheBestOfThreeSeeds) {
  if (const char* const script = std::getenv("MANYCHAIN_TEST_SCRIPT")) return act_out(script);
  const auto status_of = [](const std::string& script) {
    return run_command({"env", "-u", try_variable, "-u", reseeding_variable,
                        std::filesystem::read_symlink("/proc/self/exe"),
                        "--gtest_filter=Luck.IsDecidedByTheBestOfThreeSeeds"},
                       {"MANYCHAIN_TEST_SCRIPT=" + script})
        .status;
  };
  for (const char* script : {"none", "0"}) EXPECT_EQ(status_of(script), 0) << script;
  for (const char* script : {"01", "02", "012", "race", "throws", "unseeded"})
    EXPECT_EQ(status_of(script), 1) << script;
}

TEST(Luck, ReachesTheSeedOfACommand) {
  if (reseeded(0) != 0) GTEST_SKIP() << "it sets the variables itself";
  const Words command{"echo", "--seed", "5", "--chains", "5"};
  EXPECT_EQ(run_command(command).out, "--seed 5 --chains 5\n");
  ::setenv(try_variable, "1", 1);
  EXPECT_EQ(run_command(command).out, "--seed 4294967301 --chains 5\n");
  ::setenv(reseeding_variable, "1", 1);
  EXPECT_EQ(run_command(command).out, "--seed 17179869189 --chains 5\n");
  ::unsetenv(try_variable);
  ::unsetenv(reseeding_variable);
}

}  // namespace
}  // namespace mc::test
