// What the cells of a table become, and how its columns are found.
#include "data/scratch_file.hpp"

namespace mc::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsNan;

TEST(Table, ReadsLogicalWordsInAnyCase) {
  const Table table = table_of("a,b,c,d,sex\nTRUE,Yes,YES,T,F\nfalse,No,no,F,F\nTrue,NA,yes,T,F\n");
  EXPECT_THAT(table.column("a").values, ElementsAre(1, 0, 1));
  EXPECT_THAT(table.column("a").levels, ElementsAre("FALSE", "TRUE"));
  EXPECT_THAT(table.column("b").values, ElementsAre(1, 0, IsNan()));
  EXPECT_THAT(table.column("b").levels, ElementsAre("No", "Yes"));
  EXPECT_THAT(table.column("c").values, ElementsAre(1, 0, 1));
  EXPECT_EQ(table.column("d").kind, Table::Column::Kind::logical);
  EXPECT_EQ(table.column("sex").kind, Table::Column::Kind::text);
}

TEST(Table, LabelsThatDifferOnlyInSpacingAreOneLevel) {
  const Table table = table_of("i,city\n1,New York\n2,New\u00A0York\n3,New  York\n");
  EXPECT_THAT(table.column("city").levels, ElementsAre("New York"));
  EXPECT_THAT(table.column("city").values, ElementsAre(0, 0, 0));
}

TEST(Table, KnowsMissingValues) {
  EXPECT_THAT(table_of("i,x\n1,\n2,NA\n3,.\n4,#N/A\n5,NaN\n6,7\n").column("x").values,
              ElementsAre(IsNan(), IsNan(), IsNan(), IsNan(), IsNan(), 7));
}

TEST(Table, AStrayWordIsNamedWithItsRowAndLine) {
  const Table table = table_of("x,note\n1,\"two\nlines\"\n\noops,b\n3,c\n");
  EXPECT_THAT(table.column("x").problem,
              AllOf(HasSubstr("'x'"), HasSubstr("row 2 (line 5)"), HasSubstr("'oops'")));
  EXPECT_EQ(table.column("note").problem, "");
  EXPECT_THAT(table_of("i,w\n1,12 kg\n2,14 kg\n3,9 kg\n").column("w").problem, HasSubstr("'12 kg'"));
  EXPECT_EQ(table_of("i,id\n1,A1\n2,A2\n3,A3\n").column("id").problem, "");
}

TEST(Table, FindsAColumnOrSaysWhyNot) {
  const Table table = table_of("height,age,AGE,z,z\n1,2,3,4,5\n");
  EXPECT_EQ(table.column("Height").name, "height");
  EXPECT_THAT(table.column("AGE").values, ElementsAre(3));
  EXPECT_THAT(refusal_of([&] { table.column("Age"); }), HasSubstr("'age' or 'AGE'"));
  EXPECT_THAT(refusal_of([&] { table.column("z"); }), HasSubstr("More than one column"));
  EXPECT_THAT(refusal_of([&] { table.column("hieght"); }), HasSubstr("Did you mean 'height'?"));
  EXPECT_THAT(refusal_of([&] { table.column("q"); }), HasSubstr("The names are 'height', 'age'"));
}

TEST(Table, IsBuiltInMemory) {
  Table table;
  table.add("y", {1, 2, 3, 4}).add("g", {"b", "", "C", "a"});
  EXPECT_THAT(table.column("g").levels, ElementsAre("a", "b", "C"));
  EXPECT_THAT(table.column("g").values, ElementsAre(1, IsNan(), 2, 0));
  EXPECT_EQ(table.locate(2), "row 3");
  EXPECT_THAT(refusal_of([&] {
                table.add("x", {1, 2, 3});
              }),
              HasSubstr("has 3 values, but the table has 4 rows"));
  EXPECT_THAT(refusal_of([&] { table.add("y", {1, 2, 3, 4}); }), HasSubstr("already has"));
}

TEST(Table, FindsANameInAnotherCaseInAnyScript) {
  const Table table = table_of("Âge,ВЕС,Gro\u0308ße\n1,2,3\n");
  EXPECT_THAT(table.column("âge").values, ElementsAre(1));
  EXPECT_THAT(table.column("вес").values, ElementsAre(2));
  EXPECT_THAT(table.column("GRÖSSE").values, ElementsAre(3));
}

TEST(Table, AnAccentThatWasSavedApartJoinsItsLetter) {
  EXPECT_THAT(table_of("i,g\n1,café\n2,cafe\u0301\n").column("g").levels, ElementsAre("café"));
}

TEST(Table, QuotesHoldLineBreaksTabsAndQuotes) {
  EXPECT_THAT(table_of("i\tg\r1\t\"two\rlines\"\r2\t\"tab\there\"\r3\t\"x\"\" nail\"\r").column("g").levels,
              ElementsAre("tab here", "two lines", "x\" nail"));
}

}  // namespace
}  // namespace mc::test
