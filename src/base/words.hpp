// Small operations on names and cells, none of which depends on the locale.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>

namespace mc::detail {

inline bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

inline bool is_ascii(char letter) { return static_cast<unsigned char>(letter) < 0x80; }

inline char to_lower(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

inline bool is_letter(char letter) { return to_lower(letter) >= 'a' && to_lower(letter) <= 'z'; }

inline bool equal_ignoring_case(std::string_view left, std::string_view right) {
  return std::equal(left.begin(), left.end(), right.begin(), right.end(),
                    [](char a, char b) { return to_lower(a) == to_lower(b); });
}

/// Without the spaces, tabs and no-break spaces at either end.
inline std::string_view trim(std::string_view text) {
  constexpr std::string_view no_break_space = "\xC2\xA0";
  while (!text.empty()) {
    if (text.front() == ' ' || text.front() == '\t') {
      text.remove_prefix(1);
    } else if (text.back() == ' ' || text.back() == '\t') {
      text.remove_suffix(1);
    } else if (text.starts_with(no_break_space)) {
      text.remove_prefix(no_break_space.size());
    } else if (text.ends_with(no_break_space)) {
      text.remove_suffix(no_break_space.size());
    } else {
      break;
    }
  }
  return text;
}

/// Whether the text, after any apostrophes, starts as a spreadsheet's formula does.
inline bool looks_like_formula(std::string_view text) {
  const std::size_t first = text.find_first_not_of('\'');
  return first != std::string_view::npos && text.find_first_of("=+-@\t\r\n") == first;
}

/// A quoted cell's text, without the apostrophe that keeps a spreadsheet from running it.
inline std::string unguarded(std::string_view cell) {
  if (cell.starts_with('\'') && looks_like_formula(cell)) cell.remove_prefix(1);
  std::string text;
  for (; !cell.empty(); cell.remove_prefix(cell.starts_with("\"\"") ? 2 : 1)) text += cell.front();
  return text;
}

inline bool splits_a_character(std::string_view text, std::size_t place) {
  return place < text.size() && (static_cast<unsigned char>(text[place]) & 0xC0U) == 0x80U;
}

/// In quotes for a message, on one line, and cut between characters if it is long.
inline std::string in_quotes(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 80);
  while (length > 0 && splits_a_character(text, length)) --length;
  std::string shown(text.substr(0, length));
  std::replace_if(
      shown.begin(), shown.end(), [](char letter) { return is_ascii(letter) && letter < ' '; }, ' ');
  return "'" + shown + (length < text.size() ? "...'" : "'");
}

/// A name without the zeros that only pad its numbers: "month01" is "month1", and "dose0.50" is "dose0.5". A
/// level is named as its code is spelt, and 0.1.0 named it by its number. Programs that ask so still find it.
inline std::string without_padding(std::string_view name) {
  constexpr std::string_view decimal_digits = "0123456789";
  std::string bare;
  while (!name.empty()) {
    const bool is_run = is_digit(name.front());
    std::string_view piece = name.substr(0, is_run ? name.find_first_not_of(decimal_digits) : 1);
    name.remove_prefix(piece.size());
    const bool is_fraction = bare.size() > 1 && bare.back() == '.' && is_digit(bare[bare.size() - 2]);
    if (is_run && is_fraction) {
      piece = piece.substr(0, piece.find_last_not_of('0') + 1);
      if (piece.empty()) bare.pop_back();
    } else if (is_run) {
      piece.remove_prefix(std::min(piece.find_first_not_of('0'), piece.size() - 1));
    }
    bare += piece;
  }
  return bare;
}

}  // namespace mc::detail
