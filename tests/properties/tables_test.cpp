// However a table is saved, it reads as the clean one.
#include <fcntl.h>
#include <fmt/core.h>

#include <manychain/draws.hpp>

#include "data/scratch_file.hpp"
#include "frontends/formula/design.hpp"
#include "properties/saving.hpp"

namespace mc::test {
namespace {

std::string in_any_case(std::string word) {
  const int style = from_to(0, 2);
  for (std::size_t at = 0; at < word.size(); ++at) {
    if (word[at] >= 'a' && word[at] <= 'z' && (style == 2 || (style == 1 && at == 0))) word[at] += 'A' - 'a';
  }
  return word;
}

std::string any_decimal(int digits) {
  return fmt::format("{:.{}f}", from_to(-20'000, 20'000) / std::pow(10, digits), digits);
}

/// A table, and what each of its cells stands for.
struct CleanTable {
  std::vector<std::string> names{"y", "dose", "größe", "home town", "x_2"};
  Cells cells;
  std::vector<std::vector<std::string>> meanings;  ///< by column; "" is a missing value

  CleanTable() : cells(from_to(3, 9)) {
    names.resize(from_to(1, 5));
    for (const std::string& name : names) add_column(name, name == "y" ? 0 : from_to(0, 3));
  }

  void add_column(const std::string& name, int kind) {
    const int digits = from_to(0, 4);
    cells[0].push_back(in_any_case(name));
    std::vector<std::string>& meaning = meanings.emplace_back();
    for (std::size_t row = 1; row < cells.size(); ++row) {
      const bool is_missing = name != "y" && one_time_in(8), truth = one_time_in(2);
      const std::string cell =
          is_missing  ? one_of({"NA", ""})
          : kind == 0 ? any_decimal(digits)
          : kind == 1 ? in_any_case(truth ? "true" : "false")
          : kind == 2 ? in_any_case(truth ? "yes" : "no")
                      : one_of({"Bern", "Zürich", "New York", "Lee, Ann", "a; b", "the \"old\" one"});
      cells[row].push_back(cell);
      meaning.push_back(is_missing  ? ""
                        : kind == 0 ? fmt::format("{}", std::stod(cell))
                        : kind == 3 ? cell
                                    : fmt::format("{}", truth));
    }
  }
};

std::vector<std::string> meaning_of(const Table::Column& column) {
  using Kind = Table::Column::Kind;
  std::vector<std::string> meaning;
  for (const double value : column.values) {
    meaning.push_back(std::isnan(value)              ? ""
                      : column.kind == Kind::numeric ? fmt::format("{}", value)
                      : column.kind == Kind::logical ? fmt::format("{}", value == 1)
                                                     : column.levels.at(static_cast<std::size_t>(value)));
  }
  return meaning;
}

Table from_file_or_input(const std::string& bytes, const TableFormat& format = {}) {
  const ScratchFile file(bytes);
  if (!one_time_in(4)) return read_table(file.path(), format);
  const int descriptor = ::open(file.path().c_str(), O_RDONLY);
  RC_ASSERT(::dup2(descriptor, STDIN_FILENO) == STDIN_FILENO);
  if (descriptor != STDIN_FILENO) ::close(descriptor);
  return read_table("-", format);
}

RC_GTEST_PROP(AnyTable, ReadsAsTheCleanOneHoweverItIsSaved, ()) {
  const CleanTable clean;
  for (int copy = 0; copy < 5; ++copy) {
    const Dialect dialect;
    const std::string bytes = any_bytes_for(dialect.text_of(clean.cells));
    Table table = from_file_or_input(bytes);
    // Only 1,234 leaves its decimal mark in doubt.
    if (dialect.decimal() == ',' &&
        std::any_of(table.columns().begin(), table.columns().end(), [](auto& column) {
          return column.problem.find("in doubt. Give --decimal") != std::string::npos;
        })) {
      table = from_file_or_input(bytes, {.decimal = ','});
    }
    RC_ASSERT(table.columns().size() == clean.names.size() + (table.columns()[0].holds_row_names ? 1 : 0));
    for (std::size_t index = 0; index < clean.names.size(); ++index) {
      const Table::Column& column = table.column(clean.names[index]);
      RC_ASSERT(column.problem == "");
      RC_ASSERT(meaning_of(column) == clean.meanings[index]);
    }
  }
}

RC_GTEST_PROP(AnyTable, WithAStrayWordIsRefusedWithItsRow, ()) {
  Cells cells{{"y", "x"}};
  for (int row = from_to(3, 20); row > 0; --row) cells.push_back({any_decimal(1), any_decimal(2)});
  const int stray = from_to(1, static_cast<int>(cells.size()) - 1);
  cells[stray][1] = one_of({"oops", "12 kg", "#DIV/0!", "?", "TRUE", "1..5"});
  const Table table = from_file_or_input(any_bytes_for(Dialect().text_of(cells)));
  const std::string message = refusal_of([&] { detail::build_design(table, {"y ~ ."}); });
  RC_LOG() << message;
  RC_ASSERT(message.find(fmt::format("row {} (line", stray)) != std::string::npos);
}

RC_GTEST_PROP(AnyTable, LosesAndCountsTheRowsThatMissAUsedValue, ()) {
  Cells cells{{"y", "x", "unused"}, {"1", "2", "3"}};
  std::vector<double> kept{2};
  for (int row = from_to(1, 12); row > 0; --row) {
    const auto cell = [] { return one_time_in(4) ? one_of({"", "NA", "n/a", "NaN"}) : "7"; };
    const auto& added = cells.emplace_back(std::vector<std::string>{std::to_string(row), cell(), cell()});
    if (added[1] == "7") kept.push_back(7);
  }
  const detail::Design design = detail::build_design(
      from_file_or_input(any_bytes_for(Dialect().text_of(cells))), {"Y ~ 0 + . - unused"});
  RC_ASSERT(design.columns.size() == 1 && design.whole_column(0) == kept);
  const std::size_t rows = cells.size() - 1;
  const std::string notice = fmt::format("Dropped {} of {} rows", rows - kept.size(), rows);
  RC_ASSERT((!design.notices.empty() && design.notices.back().starts_with(notice)) == (kept.size() < rows));
}

RC_GTEST_PROP(AnyDraws, ReadAlikeInAnyFormAndOrder, ()) {
  const int chains = from_to(1, 3), length = from_to(2, 5), count = chains * length;
  Cells cells{{in_any_case("chain"), in_any_case("draw"), "mu", "m[1,2]"}};
  std::vector<double> values(2 * count);
  for (int place = 0; place < count; ++place) {
    const std::vector<std::string> row{std::to_string(place / length + 1), std::to_string(place % length + 1),
                                       any_decimal(4), any_decimal(1)};
    values[place] = std::stod(row[2]), values[count + place] = std::stod(row[3]);
    cells.insert(cells.begin() + from_to(1, place + 1), row);
  }
  const Draws draws = read_draws({ScratchFile(any_bytes_for(Dialect().text_of(cells))).path()});
  RC_ASSERT(draws.variables == std::vector<std::string>({"mu", "m[1,2]"}));
  RC_ASSERT(draws.chains == static_cast<std::size_t>(chains));
  RC_ASSERT(draws.values == values);
}

}  // namespace
}  // namespace mc::test
