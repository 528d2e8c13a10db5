// The rules by which words among numbers are an error and not a factor.
#include "data/table_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/words.hpp"

namespace mc::detail {
namespace {

/// A number with a unit, a currency or an accountant's brackets: 12 kg, $5, (3.5). Not A1.
bool is_quantity(std::string_view cell) {
  if (is_amount(cell)) return true;
  const std::size_t first = cell.find_first_of("0123456789");
  if (first == std::string_view::npos) return false;
  const std::string_view prefix = trim(cell.substr(0, first));
  const bool has_sign = prefix.find_first_not_of("(-+<>~") == std::string_view::npos;
  return has_sign && is_number(cell.substr(first, cell.find_last_of("0123456789") + 1 - first));
}

}  // namespace

std::string describe_stray_words(const Table& table, const Table::Column& column, const CellCounts& counts,
                                 NumberStyle style) {
  const std::vector<std::string>& levels = column.levels;
  const auto mostly = [&](auto&& holds) {
    return 2 * static_cast<std::size_t>(std::ranges::count_if(levels, holds)) > levels.size();
  };
  // A few repeated quantities, such as doses, are fair categories.
  const bool varied = levels.size() > 10 || 2 * levels.size() > counts.numbers + counts.words;
  if (counts.numbers < counts.words && !mostly(is_number) && !(varied && mostly(is_quantity))) return {};
  const std::string place = fmt::format("Column {} holds numbers, but {} has {}", in_quotes(column.name),
                                        table.locate(counts.first_word_row), in_quotes(counts.first_word));
  if (is_amount(counts.first_word)) return place + ". Take the currency off, to leave plain numbers.";
  if (!is_number(counts.first_word)) {
    return place + ". Write a plain number there, or NA if it is missing." +
           (counts.first_word_row == 0 ? " If that line is the header, name it with --header-line." : "");
  }
  if (style.certain) {
    return fmt::format("{}, where the decimal mark is '{}'. Correct it, or name the mark with --decimal.",
                       place, style.decimal);
  }
  return place + ", and the file leaves its decimal mark in doubt. Give --decimal '.' or --decimal ','.";
}

}  // namespace mc::detail
