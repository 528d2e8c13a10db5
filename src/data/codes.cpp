// Two spellings of one number are two levels, unless they differ only as 1 and 1.0 do.
#include "data/codes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "base/words.hpp"
#include "data/levels.hpp"

namespace mc::detail {
namespace {

struct Spelling {
  double number = 0;
  std::string text;
  std::size_t cell = 0;  ///< among the distinct cells
  std::string as_written{};

  /// Shorter first, which keeps integers that a double cannot tell apart in their order.
  auto key() const { return std::tuple(number, text.size(), std::string_view(text)); }
};

/// As R names a level. Adding zero turns -0 into 0.
std::string shortest_form(double number) { return fmt::to_string(number + 0.0); }

/// A locale's marks and signs tell no codes apart, so they go. Zeros stay.
std::string plain_spelling(std::string_view cell, double number, NumberStyle style) {
  const bool has_sign = cell.starts_with('+') || cell.starts_with('-');
  std::string text(cell.substr(has_sign ? 1 : 0));
  const bool is_grouped = text.find(style.decimal == '.' ? ',' : '.') != std::string::npos;
  std::ranges::replace(text, ',', '.');
  if (is_grouped || text.find_first_not_of("0123456789.eE+-") != std::string::npos)
    return shortest_form(number);
  if (text.starts_with('.')) text.insert(text.begin(), '0');
  if (text.ends_with('.')) text.pop_back();
  return number < 0 ? "-" + text : text;
}

/// 1.0 and 1.00 are how some programs write 1.
std::string_view without_zero_fraction(std::string_view text) {
  const std::size_t last = text.find_last_not_of('0');
  return last != std::string_view::npos && text[last] == '.' ? text.substr(0, last) : text;
}

/// Whether a program may have printed them all, in their shortest form or to one number of decimals.
bool look_printed(const std::vector<Spelling>& spellings) {
  std::set<std::size_t> decimals;
  bool has_final_zero = false;
  for (const Spelling& spelling : spellings) {
    const std::string_view text = without_zero_fraction(spelling.text);
    const bool has_first_zero = text.size() > 1 && text[0] == '0' && is_digit(text[1]);
    if (has_first_zero || std::abs(spelling.number) >= largest_exact_integer) return false;
    const std::size_t point = text.find('.');
    if (point == std::string_view::npos || text.find_first_of("eE") != std::string_view::npos) continue;
    decimals.insert(text.size() - point);
    has_final_zero = has_final_zero || text.ends_with('0');
  }
  return !has_final_zero || decimals.size() == 1;
}

/// Sets `cell_of_row`, and returns the distinct cells in numerical order.
std::vector<Spelling> read_spellings(const ColumnText& column, std::span<const double> numbers,
                                     std::vector<double>& cell_of_row) {
  std::vector<Spelling> spellings;
  LevelCoder coder;
  Records body = column.layout->body;
  Record record;
  for (const double number : numbers) {
    while (body.next(record) && !column.layout->fits(record)) {
      // A comment.
    }
    cell_of_row.push_back(std::isnan(number) ? number : coder.code(record.cells[column.index]));
    if (coder.size() > spellings.size()) {
      spellings.push_back({number, plain_spelling(coder.cells().back(), number, column.style),
                           coder.size() - 1, std::string(coder.cells().back())});
    }
  }
  std::ranges::stable_sort(
      spellings, [](const Spelling& left, const Spelling& right) { return left.key() < right.key(); });
  return spellings;
}

}  // namespace

Codes read_codes(const ColumnText& column, std::span<const double> numbers, std::string_view name) {
  Codes codes;
  const std::vector<Spelling> spellings = read_spellings(column, numbers, codes.values);
  const auto are_two_codes = [](const Spelling& left, const Spelling& right) {
    return left.number == right.number &&
           without_zero_fraction(left.text) != without_zero_fraction(right.text);
  };
  codes.share_numbers = std::ranges::adjacent_find(spellings, are_two_codes) != spellings.end();
  const bool keeps_spelling = codes.share_numbers || !look_printed(spellings);

  std::vector<double> level_of_cell(spellings.size());
  const Spelling* first = nullptr;  // of the last level
  for (const Spelling& spelling : spellings) {
    if (first == nullptr || first->number != spelling.number ||
        (codes.share_numbers && first->text != spelling.text)) {
      first = &spelling;
      codes.levels.push_back(keeps_spelling ? spelling.text : shortest_form(spelling.number));
    } else if (codes.notice.empty()) {
      codes.notice = fmt::format(
          "{} and {} count as one level of {}, as do any two that differ only by a plus, a final point or a "
          "zero fraction. If they are different codes, put a letter before each.",
          in_quotes(first->as_written), in_quotes(spelling.as_written), in_quotes(name));
    }
    level_of_cell[spelling.cell] = static_cast<double>(codes.levels.size() - 1);
  }
  for (double& value : codes.values) {
    if (!std::isnan(value)) value = level_of_cell[static_cast<std::size_t>(value)];
  }
  return codes;
}

bool has_lost_digits(std::string_view level) {
  return level.find_first_of("+n") != std::string_view::npos &&  // an exponent's sign, or inf
         std::abs(parse_number(level).value_or(0)) >= largest_exact_integer;
}

}  // namespace mc::detail
