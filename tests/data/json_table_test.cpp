// A table or a null in JSON gets advice that suits it.
#include <manychain/data.hpp>

#include "data/scratch_file.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;

TEST(JsonTable, GetsTheConversionForItsShape) {
  for (const auto& [text, advice] :
       {std::pair(R"([{"y": 1, "x": 2}, {"y": 3, "x": null}])", "pandas.json_normalize(j).to_csv"),
        {"{\"y\": 1}\n{\"y\": 3}\n", "json.loads(line)"},
        {R"({"count": 2, "rows": [{"y": 1}, {"y": 3}]})", R"(json_normalize(j["rows"]))"},
        {R"({"y": {"0": 1, "1": 3}, "x": {"0": 2, "1": 4}})", "DataFrame(j)."},
        {R"({"0": {"y": 1, "x": 2}, "1": {"y": 3, "x": 4}})", "DataFrame(j.values())"},
        {R"({"columns": ["y", "x"], "data": [[1, 2], [3, 4]]})", "DataFrame(**j)"},
        {R"([["y", "x"], [1, 2], [3, 4]])", "DataFrame(j[1:], columns=j[0])"}}) {
    const ScratchFile file(text);
    EXPECT_THAT(refusal_of([&] { read_table(file.path()); }), HasSubstr(advice));
    EXPECT_THAT(refusal_of([&] { read_data(file.path()).at("y"); }), HasSubstr(advice));
  }
}

TEST(JsonTable, OfColumnsIsForModelsOnly) {
  const ScratchFile file(R"({"y": [1, 3], "x": [2, null]})");
  EXPECT_THAT(refusal_of([&] { read_table(file.path()); }), HasSubstr("DataFrame(j)."));
  const Data data = read_data(file.path());
  EXPECT_THAT(data.at("y").values, testing::ElementsAre(1, 3));
  EXPECT_THAT(refusal_of([&] { data.at("x"); }),
              testing::AllOf(HasSubstr("Fill it in"), testing::Not(HasSubstr("NaN"))));
}

}  // namespace
}  // namespace mc::test
