// The ways in which people save one table all read the same, and damaged files are refused.
#include <cstdio>
#include <string>
#include <vector>

#include <manychain/data.hpp>

#include "data/gzipped.hpp"
#include "data/scratch_file.hpp"

namespace mc::test {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr std::string_view clean_table = "y,x,town\n1.5,10,Zürich\n-2.25,20,Bern\n1234.5,30,Bern\n";

void expect_clean(const Table& table) {
  EXPECT_THAT(table.column("y").values, ElementsAre(1.5, -2.25, 1234.5));
  EXPECT_THAT(table.column("x").values, ElementsAre(10, 20, 30));
  EXPECT_THAT(table.column("town").values, ElementsAre(1, 0, 0));
  EXPECT_THAT(table.column("town").levels, ElementsAre("Bern", "Zürich"));
}

std::string to_utf16(std::string_view latin1, bool big_endian) {
  std::string bytes;
  for (const char letter : latin1) {
    bytes += big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
  }
  return bytes;
}

TEST(FileForms, AllReadAsTheCleanFile) {
  const std::string latin1 = "y\tx\ttown\r\n1,5\t10\tZ\xFCrich\r\n-2,25\t20\tBern\r\n1234,5\t30\tBern\r\n";
  const std::string clean(clean_table);
  const std::vector<std::string> forms{
      clean,
      "\xEF\xBB\xBF" + clean,
      latin1,
      "```csv\n" + clean + "```\n",
      "\xFF\xFE" + to_utf16(latin1, false),
      "\xFE\xFF" + to_utf16(latin1, true),
      to_utf16(latin1, false),
      "A survey, of towns\n\n" + clean + "\n  \n,,\n",
      "Survey,,\nExported,2024,\n" + clean,
      "# a, long, comment, here\n" + clean + "# the end\n",
      clean + "1233.75,60,Total\n",
      "y,x,town\r1.5,10,Zürich\r-2.25,20,Bern\r1234.5,30,Bern",
      "y;x;town\n1,5;10;Zürich\n\u22122,25;20;Bern\n1.234,5;30;Bern\n",
      "y,x,town\n１．５,１０,Zu\u0308rich\n－２．２５,20,Bern\n1234.5,30,Bern\n",
      "sep=:\ny:x:town\n1.5:10:Zürich\n-2.25:20:Bern\n1234.5:30:Bern\n",
      "Three towns of the Swiss plateau\n  y   x town\n 1.5 10 Zürich\n-2.25\t20 Bern \n1234.5 30 Bern\n",
      "Y , X , \"Town\" \n +1.5 , 1e1 , \"Zürich\" \n\n-2.25, 20.0, Bern\n\"1,234.5\", 30, Bern\n",
      "y,x,town\n\"1,5\",10,Zürich\n\"-2,25\",20,Bern\n\"1234,5\",30,Bern\n",
      ",y,,x,town,\n,1.5,,10,Zürich,\n,-2.25,,20,Bern,\n,1234.5,,30,Bern,\n",
      "y,x,town\n1.5,10,Zürich,\n-2.25,20,Bern,\n1234.5,30,Bern,\n",
      "\"\",y,x,town\n\"1\",1.5,10,Zürich\n\"2\",-2.25,20,Bern\n\"3\",1234.5,30,Bern\n",
      "\"y\" \"x\" \"town\"\n\"1\" 1.5 10 \"Zürich\"\n\"2\" -2.25 20 \"Bern\"\n\"3\" 1234.5 30 \"Bern\"\n"};
  for (const std::string& form : forms) {
    SCOPED_TRACE(form);
    const Table table = table_of(form);
    expect_clean(table);
    EXPECT_EQ(table.columns().size(), table.columns().front().holds_row_names ? 4 : 3);
  }
}

TEST(FileForms, GzipIsKnownByItsContent) {
  const std::string packed = gzipped(clean_table);
  expect_clean(table_of(packed));
  expect_clean(table_of(gzipped(clean_table.substr(0, 9)) + gzipped(clean_table.substr(9)) + "\0\0"s));
  EXPECT_THAT(refusal_of([&] { table_of(packed.substr(0, packed.size() - 12)); }), HasSubstr("cut short"));
  EXPECT_THAT(refusal_of([&] { table_of(packed + "5,6,Bern\n"); }), HasSubstr("damaged"));
}

TEST(FileForms, ADashIsStandardInput) {
  const ScratchFile file(clean_table);
  ASSERT_NE(std::freopen(file.path().c_str(), "r", stdin), nullptr);
  const Table table = read_table("-");
  expect_clean(table);
  EXPECT_EQ(table.source(), "standard input");
}

TEST(FileForms, OneColumnMayHaveDecimalCommas) {
  EXPECT_THAT(table_of("y\n1,5\n2,25\n3,5\n").column("y").values, ElementsAre(1.5, 2.25, 3.5));
  EXPECT_THAT(table_of("Weights\n\nmy y\n1\n2\n3\n").column("my y").values, ElementsAre(1, 2, 3));
}

TEST(FileForms, TheHeaderIsFoundAmongTitlesAndSparseRows) {
  for (const char* form :
       {"Table 2\ny\tx\n1\t5\n2\t6\n", "Results\n\ny,\n1,\n2,\n", "# one, two\ny,x\n1,5\n2,6\n",
        "Results\n\ny\n1,0\n2,0\n", ",,y,x,z\n,0,1,,7\n,1,2,6,8\n", "Two words\ny x z\n1 5 \"\"\n2 \"\" 8\n",
        "\"\" y x z\n0 1,0 -5,0 a\n1 2,0 100,0 b\n", "y x\nfirst 1 NA\nsecond 2 6\n"}) {
    EXPECT_THAT(table_of(form).column("y").values, ElementsAre(1, 2)) << form;
  }
}

TEST(FileForms, ATitleAsWideAsTheTableIsRefusedWithTheOptionThatSettlesIt) {
  const ScratchFile file("Two words\ny x\n1 5\n2 6\n");
  EXPECT_THAT(refusal_of([&] { read_table(file.path()).column("y"); }), HasSubstr("--header-line"));
  EXPECT_THAT(refusal_of([&] { read_data(file.path()).at("y"); }), HasSubstr("--header-line"));
  EXPECT_THAT(refusal_of([&] { read_data(file.path()).at("Two"); }), HasSubstr("--header-line"));
  EXPECT_THAT(read_data(file.path(), {.header_line = 2}).at("y").values, ElementsAre(1, 2));
}

TEST(FileForms, TheHeadersLineCanBeNamed) {
  for (const char* form :
       {"a,b\nc,d\ny,x\n1,5\n2,6\n", "sep=;\r\n\"open\r\ny;x\r\n1;5\r\n2;6", "1,2\r\ry\r1\r2\r"}) {
    const Table table = table_of(form, {.header_line = 3});
    EXPECT_THAT(table.column("y").values, ElementsAre(1, 2)) << form;
    EXPECT_THAT(table.locate(1), HasSubstr("line 5")) << form;
    EXPECT_THAT(table.notices(), ElementsAre()) << form;
  }
  constexpr std::string_view years = "2020,2021\n1,5\n";
  EXPECT_THAT(refusal_of([&] { table_of(years); }), HasSubstr("--header-line"));
  EXPECT_THAT(table_of(years, {.header_line = 1}).column("2021").values, ElementsAre(5));

  const auto refusal_at = [](int line) {
    return refusal_of([=] { table_of("t\n\ny\n1\n", {.header_line = line}); });
  };
  EXPECT_THAT(refusal_at(0), HasSubstr("1 or more"));
  EXPECT_THAT(refusal_at(2), HasSubstr("is empty; the next text is on line 3"));
  EXPECT_THAT(refusal_at(5), HasSubstr("ends before line 5"));
  EXPECT_THAT(refusal_at(2'000'000'000), HasSubstr("ends before line"));
}

TEST(FileForms, OptionsSettleWhatIsAmbiguous) {
  constexpr std::string_view doubtful = "y;x\n1,234;1\n2,500;2\n";
  EXPECT_THAT(table_of(doubtful).column("y").problem, HasSubstr("--decimal"));
  EXPECT_THAT(table_of(doubtful, {.decimal = ','}).column("y").values, ElementsAre(1.234, 2.5));
  EXPECT_THAT(table_of(doubtful, {.decimal = '.'}).column("y").values, ElementsAre(1234, 2500));
  EXPECT_THAT(table_of("y;x\n1.234;1\n").notices(), ElementsAre(HasSubstr("--decimal")));

  constexpr std::string_view cyrillic = "y,g\n1,\xCE\xEC\xF1\xEA\n";
  EXPECT_THAT(refusal_of([&] { table_of(cyrillic); }), HasSubstr("--encoding"));
  EXPECT_THAT(table_of(cyrillic, {.encoding = "windows-1251"}).column("g").levels, ElementsAre("Омск"));
  EXPECT_THAT(table_of("a;b,c\nu;v,1\n", {.separator = ','}).names(), ElementsAre("a;b", "c"));
}

TEST(FileForms, DamagedFilesAreRefusedWithTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "is empty"},
      {"y,x\n", "no rows of data"},
      {"1,2\n3,4\n", "Add a header"},
      {"y,x\n1,2\n3,4\n5\n", "Line 4"},
      {"y,x\n1,2\n3,4,5\n6,7\n", "has 3 cells, but the header has 2"},
      {"y,x\n7,5,1\n2,5,2\n", "has 3 cells, but the header has 2"},
      {"y,x\n1,\"a\n2,b\n", "quote that opens on line 2"},
      {"y,x\n1,a\0\n"s, "NUL"},
      {"y,g\n1,é\n2,\xE9\n", "Line 3"},
      {"y,g\n1,\xE9\n2,é\n", "Line 2"},
      {"PK\x03\x04....", "Save the data as CSV"},
      {"y" + std::string(100'000, ',') + "\n1\n", "more than 100000 columns"}};
  for (const auto& each : cases) {
    EXPECT_THAT(refusal_of([&] { table_of(each.first); }), HasSubstr(each.second))
        << each.first.substr(0, 40);
  }
}

TEST(FileForms, AMissingFileSuggestsItsNeighbour) {
  EXPECT_THAT(refusal_of([] { read_table(MANYCHAIN_SOURCE_DIR "/examples/cesarean.csv"); }),
              HasSubstr("Did you mean 'caesarean.csv'?"));
}

}  // namespace
}  // namespace mc::test
