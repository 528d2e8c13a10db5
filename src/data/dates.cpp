// Goes by a cell's shape: the order of its years, small numbers and words, whatever separates them.
#include "data/numbers.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "base/words.hpp"

namespace mc::detail {
namespace {

bool is_word_letter(char letter) { return !is_ascii(letter) || is_letter(letter); }

/// In English, in full or cut short; and the short forms in which some neighbouring languages differ.
bool is_month(std::string_view word) {
  constexpr auto months = std::to_array<std::string_view>(
      {"january", "february",  "march",   "april",    "may",      "june",      "july",
       "august",  "september", "october", "november", "december", "januar",    "janvier",
       "enero",   "februar",   "février", "märz",     "mrz",      "mars",      "abril",
       "avril",   "mai",       "maj",     "mei",      "juni",     "juin",      "juli",
       "juillet", "agosto",    "août",    "oktober",  "dezember", "diciembre", "décembre"});
  return word.size() >= 3 && std::ranges::any_of(months, [&](std::string_view month) {
           return equal_ignoring_case(word, month.substr(0, word.size()));
         });
}

char shape_of_number(std::string_view digits) {
  const bool starts_with_century = digits.size() >= 4 && digits >= "15" && digits < "22";
  if (digits.size() <= 2) return '9';
  if (starts_with_century && digits.size() == 4) return 'Y';
  return starts_with_century && digits.size() == 8 ? 'D' : '#';
}

char shape_of_word(std::string_view word) {
  if (is_month(word)) return 'M';
  if (equal_ignoring_case(word, "am") || equal_ignoring_case(word, "pm")) return 'p';
  return word == "h" || word == "T" ? word.front() : 'w';
}

/// Y is a year, D a date of eight digits, 9 one or two digits, # another number, M a month, p am or pm, and w
/// any other words. A colon, h and T stand for themselves.
std::string shape_of(std::string_view cell) {
  std::string shape;
  while (!cell.empty()) {
    const auto run_of = [&](auto holds) {
      return cell.substr(0, std::ranges::find_if_not(cell, holds) - cell.begin());
    };
    const std::string_view digits = run_of(is_digit);
    const std::string_view word = run_of(is_word_letter);
    if (!digits.empty()) {
      shape += shape_of_number(digits);
    } else if (!word.empty()) {
      shape += shape_of_word(word);
      if (shape.ends_with("ww")) shape.pop_back();
    } else if (cell.front() == ':') {
      shape += ':';
    }
    cell.remove_prefix(std::max<std::size_t>(1, digits.size() + word.size()));
  }
  return shape;
}

}  // namespace

bool is_date_or_time(std::string_view cell) {
  constexpr std::size_t longest = 80;
  constexpr auto parts = std::to_array<std::string_view>(
      {"9:9", "Y99", "99Y", "Yw9w", "9wY", "w9Y", "9M", "M9", "MY", "YM", "Mw9", "MwY", "9wM", "DT"});
  constexpr auto wholes =
      std::to_array<std::string_view>({"999", "Y9", "9Y", "Yw9", "9w9w", "9p", "99p", "9h9", "D#"});
  if (cell.size() > longest) return false;
  const std::string shape = shape_of(cell);
  return std::ranges::find(wholes, shape) != wholes.end() ||
         std::ranges::any_of(parts,
                             [&](std::string_view part) { return shape.find(part) != std::string::npos; });
}

}  // namespace mc::detail
