// Tables and data, from files and from memory.
#include <manychain/data.hpp>

#include "answers.hpp"
#include "support/scratch_folder.hpp"

namespace promised {
namespace {

using testing::ElementsAre;

TEST(Promise, ATableFromAFile) {
  const mc::test::ScratchFolder folder;
  const auto file = folder.write("trial.csv", "dose;site;treated\n1,5;south;yes\nNA;north;no\n");
  const mc::Table table =
      mc::read_table(file, mc::TableFormat{.separator = ';', .decimal = ',', .encoding = "utf-8"});
  using Kind = mc::Table::Column::Kind;
  EXPECT_EQ(std::tuple(table.rows(), table.source(), table.notices().size()),
            std::tuple(2, file.string(), 0));
  EXPECT_THAT(table.names(), ElementsAre("dose", "site", "treated"));
  EXPECT_THAT(table.column("dose").values, ElementsAre(1.5, testing::IsNan()));
  EXPECT_THAT(table.column("site").values, ElementsAre(1, 0));
  EXPECT_THAT(table.column("site").levels, ElementsAre("north", "south"));
  EXPECT_EQ(std::tuple(table.columns()[0].kind, table.columns()[1].kind, table.columns()[2].kind),
            std::tuple(Kind::numeric, Kind::text, Kind::logical));
  EXPECT_THROW(table.column("age"), mc::InputError);
  EXPECT_THAT(mc::read_data(file, {.decimal = ','}).at("site").values, ElementsAre(2, 1));
  EXPECT_THAT(mc::read_table(folder.write("titled.csv", "a,b\nc,d\n1,2\n"), {.header_line = 2}).names(),
              ElementsAre("c", "d"));
}

TEST(Promise, ATableFromMemory) {
  mc::Table table;
  table.add("zeros", {0, 0}).add("two", {"a", "b"});
  table.add("numbers", std::vector<double>{1, 2}).add("texts", std::vector<std::string>{"c", ""});
  EXPECT_THAT(table.column("zeros").values, ElementsAre(0, 0));
  EXPECT_THAT(table.column("two").levels, ElementsAre("a", "b"));
  EXPECT_THAT(table.column("texts").values, ElementsAre(0, testing::IsNan()));
}

TEST(Promise, DataFromJsonAndFromMemory) {
  const mc::test::ScratchFolder folder;
  const auto file = folder.write("data.json", R"({"N": 2, "X": [[1, 2, 3], [4, 5, 6]]})");
  mc::Data data = mc::read_data(file);
  EXPECT_EQ(std::tuple(data.source(), data.notices().size()), std::tuple(file.string(), 0));
  EXPECT_THAT(data.names(), testing::UnorderedElementsAre("N", "X"));
  const mc::Data::Entry& matrix = data.at("X");
  EXPECT_THAT(matrix.shape, ElementsAre(2, 3));
  EXPECT_THAT(matrix.values, ElementsAre(1, 2, 3, 4, 5, 6));
  EXPECT_TRUE(data.contains("N") && !data.contains("n"));
  EXPECT_THROW(data.at("y"), mc::InputError);

  data.set("number", 1).set("one", {1}).set("none", {});
  EXPECT_THAT(data.at("number").shape, ElementsAre());
  EXPECT_THAT(data.at("one").shape, ElementsAre(1));
  EXPECT_THAT(data.at("none").shape, ElementsAre(0));
}

}  // namespace
}  // namespace promised
