// Plain CSV draws, as R, Python, spreadsheets and our own writer save them.
#include "draws/reading.hpp"
#include "files/csv.hpp"

namespace mc::test {
namespace {

using testing::ElementsAre;

TEST(PlainDraws, ReadAlikeInEveryForm) {
  const std::vector<std::vector<std::string>> forms{
      {"chain,draw,a,b\n1,1,0.5,5\n1,2,2,6\n2,1,3,7\n2,2,4,8\n"},
      {"Iteration,Chain,a,b\n20,0,2,6\n10,1,3,7\n10,0,0.5,5\n20,1,4,8\n"},
      {"\"\",\"a\",\"b\",\".chain\",\".iteration\",\".draw\"\n\"1\",0.5,5,1,1,1\n\"2\",2,6,1,2,2\n\"3\",3,7,"
       "2,1,3\n\"4\",4,8,2,2,4\n"},
      {"\xEF\xBB\xBF"
       "chain;a;b\r\nfirst;0,5;5\r\nsecond;3;7\r\nfirst;2;6\r\nsecond;4;8\r\n;;\r\n"},
      {"a,b\n0.5,5\n2,6\n", "b,a\n7,3\n8,4\n"},
      {"# a b\n0.5 5\n2 6\n", "# a b\n3 7\n4 8\n"},
      {"# a,b\n0.5,5\n2,6\n", "# a,b\n3,7\n4,8\n"},
  };
  for (const auto& form : forms) {
    SCOPED_TRACE(form.front());
    const Draws draws = saved_as(form).draws;
    EXPECT_THAT(draws.variables, ElementsAre("a", "b"));
    EXPECT_EQ(draws.chains, 2);
    EXPECT_THAT(draws.values, ElementsAre(0.5, 2, 3, 4, 5, 6, 7, 8));
  }
}

TEST(PlainDraws, TakeAFoldersFilesInNumericOrder) {
  std::vector<std::string> texts;
  for (int chain = 1; chain <= 11; ++chain) texts.push_back("x\n0\n" + std::to_string(chain) + "\n");
  EXPECT_THAT(saved_as(texts, 1).draws.values, ElementsAre(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11));
}

TEST(PlainDraws, GiveBackTheNamesThatWeWrote) {
  const std::vector<std::string> names{"<b>x", "=1+1", "a,\"b\"", "-x",  "+a  \"b\"", "@x",  "\tx",
                                       "'=x",  "'tis", "x.1",     "x__", "chain",     "draw"};
  std::string header = "chain,draw", row = "1,1";
  for (const std::string& name : names) {
    header += "," + detail::csv_text(name);
    row += ",2";
  }
  EXPECT_EQ(saved_as({header + "\n" + row + "\n"}).draws.variables, names);
}

TEST(PlainDraws, MayHaveNoRowsOrATextColumn) {
  const Summary summary = summarize(saved_as({"chain,draw,a\n"}).draws);
  EXPECT_EQ(summary["a"].status, "too few draws");
  const detail::SavedDraws saved = saved_as({"sampler,a,b\ngibbs,1,TRUE\ngibbs,2,FALSE\n"});
  EXPECT_THAT(saved.draws.values, ElementsAre(1, 2, 1, 0));
  EXPECT_THAT(saved.notices, ElementsAre(testing::HasSubstr("'sampler'")));
}

TEST(PlainDraws, AreRefusedWithTheCause) {
  expect_refused({"chain,a\n1,1\n1,2\n2,3\n"}, "differ in length: chain 1 of .* has 2 draws, but chain 2");
  expect_refused({"draw,a\n1,1\n2,2\n1,3\n2,4\n"}, "line 2.*line 4.*'chain'");
  expect_refused({"chain,a\n1,1\n,2\n"}, "chain of row 2");
  expect_refused({"a,b\n1,1\n2,1..5\n3,2\n"}, "'b'.*line 3");
  expect_refused({"a,a\n1,2\n"}, "More than one column");
  expect_refused({"a,b\n1,2\n", "a\n1\n"}, "chain_1.csv has the variable 'b'");
  expect_refused({"a\n1\n", "a,b\n1,2\n"}, "chain_2.csv has the variable 'b'");
  expect_refused({"chain,draw\n1,1\n"}, "holds no draws");
  expect_refused({}, "no CSV file");
  const ScratchFolder folder;
  EXPECT_THAT(
      [&] {
        read_draws({folder.write("a.csv", "a\n1\n"), folder.path()});
      },
      testing::ThrowsMessage<InputError>(testing::HasSubstr("twice")));
}

TEST(Summarise, RefusesWhatDoesNotFitTheDraws) {
  EXPECT_THROW(summarize({{"a"}, 2, 2, {1, 2, 3}}), InputError);
  EXPECT_THROW(summarize({{"a"}, 2, 1, {1, 2}}, {.superchains = 3}), InputError);
  EXPECT_THROW(summarize({{"a"}, 2, 1, {1, 2}}, {.threads = 0}), InputError);
}

}  // namespace
}  // namespace mc::test
