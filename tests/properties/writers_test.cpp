// What a run writes reads back the same, and no name in it becomes a spreadsheet's formula.
#include <set>

#include <manychain/fit.hpp>

#include "archive/archive.hpp"
#include "base/terminal_text.hpp"
#include "data/numbers.hpp"
#include "properties/generators.hpp"
#include "support/scratch_folder.hpp"

namespace mc::test {
namespace {

Fit any_fit() {
  std::set<std::string> names;
  for (int count = from_to(1, 4); count > 0; --count) names.insert(awkward_text());
  Draws draws{{names.begin(), names.end()}, 0, 0, {}};
  draws.chains = from_to(1, 2), draws.draws = from_to(1, 3);
  draws.values = any_doubles(names.size() * draws.chains * draws.draws);
  Summary summary;
  for (const std::string& name : names) {
    Estimate& row = summary.rows.emplace_back();
    row.variable = name, row.mean = any_double(), row.status = awkward_text();
  }
  Run run;
  run.seed = *rc::gen::arbitrary<std::uint64_t>();
  run.draws = static_cast<std::int64_t>(draws.draws);
  run.model = {{awkward_text(), awkward_text()}};
  run.warnings = {awkward_text()};
  run.proposal_center = any_doubles(3);
  std::erase_if(run.proposal_center, [](double value) { return std::isinf(value); });  // JSON has none
  RC_LOG() << rc::toString(draws.variables) << rc::toString(draws.values);
  return {run, summary, draws};
}

/// A spreadsheet runs a cell that starts with a sign, quoted or not.
bool has_formula(const std::string& content) {
  const detail::Text text{"", content, {}};
  detail::Records records(text, ',', detail::Records::Writer::run);
  for (detail::Record record; records.next(record);) {
    for (const std::string_view cell : record.cells) {
      if (cell.find_first_of("=+-@\t") == 0 && !detail::is_number(cell)) return true;
    }
  }
  return false;
}

RC_GTEST_PROP(AnyRun, ReadsBackFromItsFolder, ()) {
  const Fit fit = any_fit();
  const ScratchFolder folder;
  fit.write(folder.path(), {.report = false});
  const Fit read = read_fit(folder.path());
  RC_ASSERT(read.draws().variables == fit.draws().variables);
  RC_ASSERT(read.draws().chains == fit.draws().chains);
  RC_ASSERT(same_numbers(read.draws().values, fit.draws().values));
  for (const Estimate& row : fit.summary().rows) {
    RC_ASSERT(same_numbers({read.summary()[row.variable].mean}, {row.mean}));
    RC_ASSERT(read.summary()[row.variable].status == row.status);
  }
  RC_ASSERT(read.run().seed == fit.run().seed);
  RC_ASSERT(read.run().model == fit.run().model);
  RC_ASSERT(read.run().warnings == fit.run().warnings);
  RC_ASSERT(same_numbers(read.run().proposal_center, fit.run().proposal_center));
  RC_ASSERT(!has_formula(read_file(folder / "draws.csv")));
  RC_ASSERT(!has_formula(read_file(folder / "summary.csv")));
}

RC_GTEST_PROP(AnyRun, ReadsBackFromItsStanFilesAndItsCbor, ()) {
  const Fit fit = any_fit();
  const ScratchFolder folder;
  fit.write(folder.path(), {.formats = {Format::stan}, .report = false});
  RC_LOG() << read_file(folder / "stan/chain_1.csv");
  RC_ASSERT(same_numbers(read_fit(folder.path()).draws().values, fit.draws().values));
  const Draws read = read_draws({folder / "stan"});
  RC_ASSERT(read.variables.size() == fit.draws().variables.size());
  for (const std::string& name : fit.draws().variables) {
    const std::span<const double> found = read[detail::printable(name)].values,
                                  written = fit.draws()[name].values;
    RC_ASSERT(same_numbers({found.begin(), found.end()}, {written.begin(), written.end()}));
  }
  RC_ASSERT(!has_formula(read_file(folder / "stan/chain_1.csv")));
}

RC_GTEST_PROP(AnyCheckpoint, ReadsBackUnlessAByteHasChanged, ()) {
  using Lists = std::vector<std::pair<std::string, std::vector<std::optional<std::int64_t>>>>;
  Lists lists(from_to(0, 3));
  for (auto& [text, integers] : lists) {
    text = *rc::gen::arbitrary<std::string>();
    integers.resize(from_to(0, 12));
    for (auto& integer : integers) {
      if (one_time_in(2)) integer = *rc::gen::arbitrary<std::int64_t>();
    }
  }
  // Some are longer than the writer's buffer.
  std::vector<double> numbers = any_doubles(5);
  numbers.resize(from_to(0, 12'000), 0.1);
  std::string bytes;
  detail::Archive writer([&](std::string_view more) { bytes += more; });
  writer("lists", lists), writer("numbers", numbers), writer.finish();

  Lists read_lists(2);
  std::vector<double> read_numbers(2);
  detail::Archive reader(bytes, "it");
  reader("numbers", read_numbers), reader("lists", read_lists);
  RC_ASSERT((read_lists == lists));
  RC_ASSERT(same_numbers(read_numbers, numbers));
  bytes[from_to(0, static_cast<int>(bytes.size()) - 1)] ^= static_cast<char>(from_to(1, 255));
  RC_ASSERT_THROWS_AS(detail::Archive(bytes, "it"), InputError);
}

}  // namespace
}  // namespace mc::test
