// A model's data, from Stan's JSON, from a table and from memory.
#include <cmath>

#include <manychain/data.hpp>

#include "data/scratch_file.hpp"

namespace mc::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::IsNan;

Data data_of(std::string_view bytes) { return read_data(ScratchFile(bytes).path()); }

TEST(Data, ReadsStanJson) {
  const Data data = data_of(
      "\xEF\xBB\xBF// saved by \"hand\r\n"
      R"({"N": 2, "X": [[1, 2, 3], [4, 5, -6e-1]], "none": [], "hollow": [[], []], "flag": true,
                                "odd": [NaN, "Inf", -Infinity, "-inf"], "NaN \" Inf": 1})");
  EXPECT_THAT(data.at("N").shape, IsEmpty());
  EXPECT_THAT(data.at("N").values, ElementsAre(2));
  EXPECT_THAT(data.at("X").shape, ElementsAre(2, 3));
  EXPECT_THAT(data.at("X").values, ElementsAre(1, 2, 3, 4, 5, -0.6));
  EXPECT_THAT(data.at("none").shape, ElementsAre(0));
  EXPECT_THAT(data.at("hollow").shape, ElementsAre(2, 0));
  EXPECT_THAT(data.at("flag").values, ElementsAre(1));
  EXPECT_THAT(data.at("odd").values, ElementsAre(IsNan(), HUGE_VAL, -HUGE_VAL, -HUGE_VAL));
  EXPECT_TRUE(data.contains("NaN \" Inf"));
  EXPECT_FALSE(data.contains("n"));
  EXPECT_THAT(refusal_of([&] { data.at("n"); }), HasSubstr("Did you mean 'N'?"));
}

TEST(Data, RefusesMalformedJsonByName) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {R"({"a": [[1, 2], [3]]})", "'a' .* is ragged"},
      {R"({"a": [1, [2]]})", "'a' .* is ragged"},
      {R"({"a": [[], 2]})", "'a' .* is ragged"},
      {R"({"a": 1, "a": 1})", "'a' .* appears twice"},
      {"{\"a\": " + std::string(100'000, '['), "'a' .* nested"},
      {"{\"a\":\n[1, 2", "not valid JSON.* line 2"},
      {"[1, 2]", "one object"}};
  for (const auto& each : cases) {
    EXPECT_THAT(refusal_of([&] { data_of(each.first); }), testing::ContainsRegex(each.second));
  }
}

TEST(Data, AnEntryThatIsNotNumbersMattersOnlyWhenAskedFor) {
  const Data json = data_of(R"({"about": {"a": [1, [2]]}, "a": [1, null], "b": "text", "c": [3]})");
  EXPECT_THAT(json.at("c").values, ElementsAre(3));
  EXPECT_THAT(refusal_of([&] { json.at("a"); }), HasSubstr("holds a null"));
  EXPECT_THAT(refusal_of([&] { json.at("b"); }), HasSubstr("the text 'text'"));
  const Data table = data_of("x,y\n1,1\n2,oops\n3,3\n");
  EXPECT_THAT(table.at("x").values, ElementsAre(1, 2, 3));
  EXPECT_THAT(refusal_of([&] { table.at("y"); }), HasSubstr("row 2 (line 3)"));
}

TEST(Data, ATableGivesAVectorForEachColumn) {
  const Data data = data_of("Y,ok,g\n1.5,yes,b\nNA,no,a\n3,yes,b\n");
  EXPECT_THAT(data.at("y").shape, ElementsAre(3));
  EXPECT_THAT(data.at("y").values, ElementsAre(1.5, IsNan(), 3));
  EXPECT_THAT(data.at("ok").values, ElementsAre(1, 0, 1));
  EXPECT_THAT(data.at("g").values, ElementsAre(2, 1, 2));
}

TEST(Data, ATableLosesItsRowNamesAndOwnsUpToTwinLevels) {
  const Data data = data_of(",g\n0,Bern\n1,BERN\n");
  EXPECT_THAT(data.names(), ElementsAre("g"));
  EXPECT_THAT(data.notices(), ElementsAre("'Bern' and 'BERN' count as different levels of 'g'."));
}

TEST(Data, ALoneWordIsNoCode) {
  const Data start = data_of("mu,tau\n#DIV/0!,2.25\n");
  EXPECT_THAT(refusal_of([&] { start.at("mu"); }), HasSubstr("'#DIV/0!' in row 1 (line 2)"));
  EXPECT_THAT(start.at("tau").values, ElementsAre(2.25));
}

TEST(Data, IsSetInMemory) {
  const float stand_in = 0;
  Data data;
  data.set("n", 2).set("m", {1, 2, 3, 4}, {2, 2}).set_on_device("d", &stand_in, {1});
  EXPECT_THAT(data.names(), ElementsAre("d", "m", "n"));
  EXPECT_THAT(data.at("m").shape, ElementsAre(2, 2));
  EXPECT_EQ(data.at("d").device_floats, &stand_in);
  EXPECT_THAT(refusal_of([&] { data.set("m", {1, 2, 3}, {2, 2}); }), HasSubstr("its shape needs 4"));
  EXPECT_THAT(refusal_of([&] { data.set_on_device("d", static_cast<float*>(nullptr), {1}); }),
              HasSubstr("is null"));
}

}  // namespace
}  // namespace mc::test
