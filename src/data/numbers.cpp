// Reads a cell as a number, and settles whether a file has decimal points or decimal commas.
#include "data/numbers.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <map>
#include <string>

#include "base/messages.hpp"
#include "base/words.hpp"

namespace mc::detail {
namespace {

constexpr std::string_view full_width_prefix = "\xEF\xBC";

std::optional<double> parse_plain(std::string_view cell) {
  double value = 0;
  const char* end = cell.data() + cell.size();
  const auto [stop, error] = std::from_chars(cell.data(), end, value);
  if (stop != end || error == std::errc::invalid_argument || std::isnan(value)) return {};
  if (error == std::errc::result_out_of_range) {
    const bool tiny = cell.find('-', 1) != std::string_view::npos;
    return std::copysign(tiny ? 0 : std::numeric_limits<double>::infinity(), cell.front() == '-' ? -1 : 1);
  }
  return value;
}

bool consume(std::string_view& text, std::string_view prefix) {
  const bool found = text.starts_with(prefix);
  text.remove_prefix(found ? prefix.size() : 0);
  return found;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, std::ranges::find_if_not(text, is_digit) - text.begin());
  text.remove_prefix(digits.size());
  return digits;
}

bool consume_thousands_mark(std::string_view& text, NumberStyle style) {
  return (style.certain && consume(text, style.decimal == '.' ? "," : ".")) || consume(text, " ") ||
         consume(text, "\u00A0") || consume(text, "\u202F") || consume(text, "'") || consume(text, "\u2019");
}

/// The slow path: a plus or a typographic minus, marks between thousands, a decimal comma.
std::optional<double> parse_decorated(std::string_view cell, NumberStyle style) {
  const bool negative = consume(cell, "-") || consume(cell, "\u2212");
  if (!negative) consume(cell, "+");
  std::string plain(take_digits(cell));
  const bool may_group = !plain.empty() && plain.size() <= 3 && plain.front() != '0';
  while (may_group && !cell.empty() && consume_thousands_mark(cell, style)) {
    const std::string_view group = take_digits(cell);
    if (group.size() != 3) return {};
    plain += group;
  }
  if (cell.starts_with(style.decimal)) {
    plain += '.';
    cell.remove_prefix(1);
  }
  if (cell.starts_with('.') || cell.starts_with('-')) return {};
  plain += cell;
  const std::optional<double> value = parse_plain(plain);
  return value && negative ? -*value : value;
}

/// East Asian keyboards type signs and digits at full width, in a block that follows ASCII's order.
std::optional<double> parse_full_width(std::string_view cell, NumberStyle style) {
  std::string narrow;
  while (!cell.empty()) {
    const bool is_wide = cell.size() > full_width_prefix.size() && consume(cell, full_width_prefix);
    narrow += static_cast<char>(static_cast<unsigned char>(cell.front()) - (is_wide ? 0x60 : 0));
    cell.remove_prefix(1);
  }
  return parse_decorated(narrow, style);
}

}  // namespace

bool is_missing(std::string_view cell) {
  constexpr auto marks = std::to_array<std::string_view>(
      {"",     "NA",        "N/A",  "n/a",  "#N/A", "<NA>",   "NaN", "nan",  "NAN",  "-nan",
       "-NaN", "-nan(ind)", "NULL", "null", ".",    "#NULL!", "#NV", "#N/D", "#N/B", "\\N"});
  return std::ranges::find(marks, cell) != marks.end();
}

std::optional<double> parse_number(std::string_view cell, NumberStyle style) {
  if (style.decimal == '.') {
    if (const std::optional<double> value = parse_plain(cell)) return value;
  }
  return cell.starts_with(full_width_prefix) ? parse_full_width(cell, style) : parse_decorated(cell, style);
}

bool is_number(std::string_view cell) { return parse_number(cell, {'.'}) || parse_number(cell, {','}); }

NumberStyle detect_number_style(Records body, Text& text) {
  const bool comma_separated = body.separator() == ',';
  if (comma_separated && text.content.find('"') == std::string::npos) return {};
  constexpr std::size_t enough = 10'000;
  std::size_t points = 0;
  std::size_t commas = 0;
  std::string_view doubtful;
  // 985 above 1.022 in one column suggests a mark between thousands.
  std::map<std::size_t, std::pair<bool, bool>> has_hundreds_and_doubt;
  for (Record record; points + commas < enough && body.next(record);) {
    for (std::size_t column = 0; column < record.cells.size(); ++column) {
      const std::string_view cell = record.cells[column];
      if (cell.find_first_of(".,") == std::string_view::npos) {
        if (cell.size() == 3 && std::ranges::all_of(cell, is_digit))
          has_hundreds_and_doubt[column].first = true;
        continue;
      }
      const bool with_point = parse_number(cell, {'.'}).has_value();
      const bool with_comma = parse_number(cell, {','}).has_value();
      points += with_point && !with_comma ? 1 : 0;
      commas += with_comma && !with_point ? 1 : 0;
      if (with_point && with_comma && cell.find('.') != std::string_view::npos) {
        doubtful = cell;
        has_hundreds_and_doubt[column].second = true;
      }
    }
  }
  const bool suggests_thousands =
      body.separator() == ';' || std::ranges::any_of(has_hundreds_and_doubt, [](const auto& column) {
        return column.second == std::pair(true, true);
      });
  if (points + commas == 0 && !doubtful.empty() && suggests_thousands) {
    add_to(text.notices,
           "{} in {} was read with a decimal point. If the point separates thousands, give --decimal ','.",
           in_quotes(doubtful), text.source);
  }
  // Between commas, a quoted "1,2" beside a 1.234 is more likely a list than a number.
  const bool points_win = points >= commas || (comma_separated && (points > 0 || !doubtful.empty()));
  return points_win ? NumberStyle{'.', points > 0 && commas == 0} : NumberStyle{',', points == 0};
}

}  // namespace mc::detail
