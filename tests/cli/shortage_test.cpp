// The command under a limit on its memory.
#include <gmock/gmock.h>

#include "cli/caesarean.hpp"

namespace mc::test {
namespace {

Outcome run_limited(const std::string& limits, const Words& arguments) {
  return run_command(
      joined({"bash", "-c", limits + R"(; exec "$@")", "bash", manychain_command()}, arguments));
}

class Shortage : public testing::Test {
 protected:
  void SetUp() override {
    if (MANYCHAIN_IS_SANITIZED) GTEST_SKIP() << "a sanitizer cannot bear a cap on memory";
  }
};

TEST_F(Shortage, OfMemoryForTheDataDoesNotBlameTheChains) {
  const ScratchFolder scratch;
  std::string text = "y,x\n";
  for (int row = 0; row < 2'000'000; ++row) text += "1,2\n3,5\n";
  const std::string file = scratch.write("large.csv", text);
  for (const auto& [command, doing] :
       {std::pair(Words{"fit", file, "y ~ x", "--backend", "cpu"}, "reading the data"),
        std::pair(Words{"summary", file}, "summarising the draws")}) {
    const Outcome outcome = run_limited("ulimit -d 40000", joined(command, {"--threads", "1"}));
    EXPECT_EQ(outcome.status, 1) << outcome;
    EXPECT_THAT(outcome.err, testing::AllOf(testing::HasSubstr(doing),
                                            testing::HasSubstr("ulimit -d allows this process 41 MB"),
                                            testing::Not(testing::HasSubstr("--chains"))));
  }
}

TEST_F(Shortage, OfMemoryForTheChainsDoes) {
  const Outcome outcome = run_limited(
      "ulimit -d 40000",
      caesarean_with({"--backend", "cpu", "--threads", "1", "--chains", "1000000", "--draws", "2"}));
  EXPECT_EQ(outcome.status, 1) << outcome;
  EXPECT_THAT(outcome.err, testing::ContainsRegex("out of memory while sampling.*fewer --chains"));
}

TEST_F(Shortage, OfMemoryForAThreadNamesItsStack) {
  const Outcome outcome =
      run_limited("ulimit -s 8192 -v 400000",
                  caesarean_with({"--backend", "cpu", "--threads", "64", "--chains", "8192"}));
  EXPECT_EQ(outcome.status, 1) << outcome;
  EXPECT_THAT(outcome.err,
              testing::ContainsRegex(
                  "cannot start a thread.*stack of 8 MB.*ulimit -v allows this process 410 MB.*--threads"));
}

}  // namespace
}  // namespace mc::test
