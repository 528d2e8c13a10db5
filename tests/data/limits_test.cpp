// A file past a limit is refused before it can exhaust the memory or the time.
#include <manychain/data.hpp>

#include "data/capped.hpp"
#include "data/gzipped.hpp"
#include "data/scratch_file.hpp"

namespace mc::test {
namespace {

void expect_file_refused(const std::string& bytes, const std::string& cause) {
  const ScratchFile file(bytes);
  expect_quick_refusal([&] { read_data(file.path()); }, cause);
}

TEST(DataLimits, OfSize) {
  const ScratchFile file("y\n1\n");
  std::filesystem::resize_file(file.path(), std::uintmax_t{3} << 30U);
  expect_quick_refusal([&] { read_table(file.path()); }, "more than 2 GiB");
}

TEST(DataLimits, OfAGzipFileThatWouldGrowToMoreThanTheMemory) {
  expect_file_refused(gzipped("y\n") + repeated(gzipped(std::string(1 << 20, '1')), 700),
                      "decompress it first");
}

TEST(DataLimits, OfColumns) {
  EXPECT_EQ(table_of(numbered("x", ",", 100'000) + "\n" + numbered("", ",", 100'000)).columns().size(),
            100'000);
  expect_file_refused("y" + repeated(std::string(1000, ','), 30'000) + "\n1\n", "more than 100000 columns");
}

TEST(DataLimits, OfCells) {
  // Unnamed columns at the right need no cell in a row, so a small file can have so many.
  const std::string header = "y,x" + std::string(99'000, ',') + "\n", rows = repeated("1,2\n", 6000);
  expect_file_refused(header + rows + std::string(99'000, ',') + "3\n", "more than 500000000 cells");
  const ScratchFile unused(header + rows);
  expect_quick_refusal([&] { read_table(unused.path()).column("z"); }, "The names are 'y', 'x'.");
}

TEST(DataLimits, OfJson) {
  const auto nested = [](int depth) {
    return "{\"a\": " + repeated("[", depth) + repeated("]", depth) + "}";
  };
  EXPECT_EQ(read_data(ScratchFile(nested(32)).path()).at("a").shape.size(), 32);
  expect_file_refused(nested(33), "nested more than 32 deep");
  expect_file_refused(nested(1'000'000), "nested more than 32 deep");
  expect_file_refused(repeated("{\"a\": ", 1'000'000), "nested more than 32 deep");
  expect_file_refused("{" + numbered("\"", "\": 1,", 100'001) + "\": 1}", "limit of 100000 names");
}

}  // namespace
}  // namespace mc::test
