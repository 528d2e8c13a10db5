// A run's folder opens after its tables were saved again, and is refused if it nests without end.
#include <manychain/fit.hpp>

#include "data/capped.hpp"
#include "draws/reading.hpp"

namespace mc::test {
namespace {

class SavedAgain : public testing::Test {
 protected:
  void SetUp() override {
    folder.write("run.json", R"({"format": 1, "warnings": []})");
    folder.write("summary.csv", "variable,mean,ess_mean\na,0.5,1234.5\n");
    folder.write("draws.csv", "chain,draw,a\n1,1,0.5\n1,2,1234.5\n");
  }
  ScratchFolder folder;
};

TEST_F(SavedAgain, DrawsReadAlike) {
  for (const char* text :
       {"Draws, 2024\n\nChain,Draw,a\n1,1,0.5\n1,2,\"1,234.5\"\n",
        "a\tdraw\tchain\n1234.5\t2\t1\n0.5\t1\t1\n", "sep=;\nchain;draw;a;\n1;1;0,5;\n1;2;1.234,5;\n",
        "\"\",\"chain\",\"draw\",\"a\"\n\"1\",1,1,0.5\n\"2\",1,2,1234.5\n"}) {
    folder.write("draws.csv", text);
    const Draws draws = read_fit(folder.path()).draws();
    EXPECT_THAT(draws.variables, testing::ElementsAre("a")) << text;
    EXPECT_THAT(draws.values, testing::ElementsAre(0.5, 1234.5)) << text;
  }
}

TEST_F(SavedAgain, SummariesReadAlike) {
  for (const char* text :
       {"A fit;;\nESS Mean;Variable;Mean\n1.234;a;0,5\n", "variable,ess_mean,mean\na,\"1,234\",0.5\n"}) {
    folder.write("summary.csv", text);
    const Summary summary = read_fit(folder.path()).summary();
    EXPECT_EQ(summary["a"].mean, 0.5) << text;
    EXPECT_EQ(summary["a"].ess_mean, 1234) << text;
  }
}

TEST_F(SavedAgain, DrawsTakeTheOrderOfTheSummary) {
  folder.write("summary.csv", "variable\na\nb\n");
  folder.write("draws.csv", "b,chain,draw,a\n3,1,1,1\n4,1,2,2\n");
  const Draws draws = read_fit(folder.path()).draws();
  EXPECT_THAT(draws.variables, testing::ElementsAre("a", "b"));
  EXPECT_THAT(draws.values, testing::ElementsAre(1, 2, 3, 4));
}

TEST_F(SavedAgain, ARunMayHaveMoreVariablesThanATableHasColumns) {
  folder.write("draws.csv",
               "chain,draw," + numbered("g", ",", 120'000) + "\n1,1," + numbered("", ",", 120'000));
  EXPECT_EQ(read_fit(folder.path()).draws()["g120000"].values[0], 120'000);
}

TEST_F(SavedAgain, EndlessNestingIsRefused) {
  const auto read = [&] { read_fit(folder.path()); };
  for (const char* list : {"\x81", "\x9F"}) {
    folder.write("trace.cbor", repeated(list, 1'000'000));
    expect_quick_refusal(read, "is damaged");
  }
  folder.write("run.json", "{\"a\": " + repeated("[", 1'000'000) + repeated("]", 1'000'000) + ", \"b\": 1}");
  expect_quick_refusal(read, "nested more than 32 deep");
}

}  // namespace
}  // namespace mc::test
