// What might be misread gets a notice or an error, and what is plain gets neither.
#include <fmt/core.h>

#include <string>

#include <manychain/data.hpp>

#include "data/scratch_file.hpp"

namespace mc::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// Eight rows, in which y adds up to 38 and x to 36.
const std::string eight_rows = "name,y,x\na,2,1\nb,3,2\nc,5,3\nd,4,4\ne,6,5\nf,5,6\ng,6,7\nh,7,8\n";

TEST(LastRow, OfTotalsIsLeftOutWhateverItsLabel) {
  for (const char* label : {"", "Summe", "Gesamt", "All", "Total"}) {
    const Table table = table_of(eight_rows + label + ",38,36\n");
    EXPECT_EQ(table.rows(), 8) << label;
    EXPECT_THAT(table.notices(), ElementsAre(HasSubstr("Line 10"))) << label;
  }
  const Table plain = table_of("y,x\n2,1\n3,2\n5,3\n4,4\n6,5\n5,6\n6,7\n7,8\n38,36\n");
  EXPECT_EQ(std::tuple(plain.rows(), plain.column("y").values.back()), std::tuple(8, 7));
}

TEST(LastRow, ThatAddsUpOneColumnIsKeptWithANotice) {
  const Table table = table_of(eight_rows + "i,38,9\n");
  EXPECT_EQ(table.rows(), 9);
  EXPECT_THAT(table.notices(), ElementsAre(HasSubstr("but was kept")));
}

TEST(LastRow, ThatIsASumByChanceIsAnObservation) {
  for (const char* text :
       {"y,x\n1,1\n2,2\n3,3\n", "a,b,c\n1,1,0\n0,0,0\n0,0,0\n0,0,0\n0,0,0\n0,0,0\n0,0,0\n1,1,0\n"})
    EXPECT_THAT(table_of(text).notices(), IsEmpty()) << text;
}

TEST(StrayQuotes, ThatSwallowRowsGetANotice) {
  const Table table = table_of("y,x,note\n1,1,new\n2,2,\"\n3,3,old\n4,4,\"\n5,5,\n");
  EXPECT_THAT(table.notices(), ElementsAre(testing::AllOf(HasSubstr("line 3"), HasSubstr("3 lines"))));
  EXPECT_THAT(table_of("y,x,note\n1,1,\"two\nlines, in all\"\n").notices(), IsEmpty());
}

TEST(Thousands, MayBeMarkedByPointsUnderAnySeparator) {
  EXPECT_THAT(table_of("k\tx\n1\t985\n2\t1.022\n").notices(), ElementsAre(HasSubstr("--decimal")));
  EXPECT_THAT(table_of("k\tx\n985\t2.500\n2\t1.022\n").notices(), IsEmpty());
  EXPECT_THAT(table_of("k;x\n1;985\n2;1\u2019022\n").column("x").values, ElementsAre(985, 1022));
}

TEST(CodesForMissing, AreMissingOrGetANotice) {
  const auto data_with = [](const char* code) {
    return read_data(ScratchFile(fmt::format("y,g\n1,north\n2,{}\n3,south\n", code)).path());
  };
  for (const char* code : {"#NULL!", "#NV", "#N/D", "#N/B", "\\N"})
    EXPECT_THAT(data_with(code).at("g").values, ElementsAre(1, testing::IsNan(), 2)) << code;
  for (const char* code : {".a", "?", "-", "n.a.", "Missing", "#DIV/0!", "#NAME?"})
    EXPECT_THAT(data_with(code).notices(), ElementsAre(HasSubstr("write NA"))) << code;
  EXPECT_THAT(data_with("none").notices(), IsEmpty());
}

TEST(OtherFormats, AreNamedInTheError) {
  using namespace std::string_literals;
  for (const auto& [bytes, name] : {std::pair("<stata_dta><header>\0"s, "Stata"),
                                    {"r\2\1\0\3"s, "Stata"},
                                    {"$FL2@(#) SPSS\0"s, "SPSS"},
                                    {"X\n\0\0\0\3"s, "saveRDS"},
                                    {"# y x\n1 2\n3 4\n"s, "take the # off"}}) {
    const ScratchFile file(bytes);
    EXPECT_THAT(refusal_of([&] { read_data(file.path()); }), HasSubstr(name));
  }
}

}  // namespace
}  // namespace mc::test
