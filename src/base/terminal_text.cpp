// Decodes UTF-8 without the C locale, which a library must not depend on.
#include "base/terminal_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <utility>
#include <vector>

namespace mc::detail {
namespace {

constexpr char32_t not_utf8 = 0xFFFFFFFF;

struct Character {
  std::string_view bytes;
  char32_t code = not_utf8;
};

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  const Character stray{text.substr(0, 1)};
  if (length == 0) return {stray.bytes, lead};
  if (length == 1 || length > 4 || length > text.size()) return stray;
  char32_t code = lead & (0x7FU >> length);
  for (const char byte : text.substr(1, length - 1)) {
    const auto bits = static_cast<unsigned char>(byte);
    if ((bits & 0xC0U) != 0x80U) return stray;
    code = code << 6U | (bits & 0x3FU);
  }
  constexpr std::array<char32_t, 5> smallest{0, 0, 0x80, 0x800, 0x10000};
  if (code < smallest[length] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return stray;
  return {text.substr(0, length), code};
}

std::vector<Character> characters_of(std::string_view text) {
  std::vector<Character> characters;
  while (!text.empty()) {
    characters.push_back(first_character(text));
    text.remove_prefix(characters.back().bytes.size());
  }
  return characters;
}

using CodeRange = std::pair<char32_t, char32_t>;

// The last two change the direction of the text that follows.
constexpr auto control_codes = std::to_array<CodeRange>(
    {{0, 0x1F}, {0x7F, 0x9F}, {not_utf8, not_utf8}, {0x2028, 0x202E}, {0x2066, 0x2069}});
constexpr auto combining_codes = std::to_array<CodeRange>({{0x300, 0x36F},
                                                           {0x1AB0, 0x1AFF},
                                                           {0x1DC0, 0x1DFF},
                                                           {0x200B, 0x200F},
                                                           {0x20D0, 0x20FF},
                                                           {0x3099, 0x309A},
                                                           {0xFE00, 0xFE0F},
                                                           {0xFE20, 0xFE2F},
                                                           {0xFEFF, 0xFEFF}});
// East Asian scripts, and emoji.
constexpr auto wide_codes = std::to_array<CodeRange>({{0x1100, 0x115F},
                                                      {0x2E80, 0xA4CF},
                                                      {0xAC00, 0xD7A3},
                                                      {0xF900, 0xFAFF},
                                                      {0xFE30, 0xFE6F},
                                                      {0xFF00, 0xFF60},
                                                      {0xFFE0, 0xFFE6},
                                                      {0x1F300, 0x1FAFF},
                                                      {0x20000, 0x3FFFD}});

bool is_among(char32_t code, std::span<const CodeRange> ranges) {
  return std::any_of(ranges.begin(), ranges.end(),
                     [code](const CodeRange& range) { return range.first <= code && code <= range.second; });
}

std::size_t columns_of(const Character& character) {
  if (is_among(character.code, combining_codes)) return 0;
  return is_among(character.code, wide_codes) ? 2 : 1;
}

std::string escaped(std::string_view text, bool keep_line_ends) {
  std::string result;
  for (const auto& [bytes, code] : characters_of(text)) {
    if (!is_among(code, control_codes) || (keep_line_ends && code == '\n')) {
      result += bytes;
      continue;
    }
    for (const char byte : bytes) result += fmt::format("\\x{:02x}", static_cast<unsigned char>(byte));
  }
  return result;
}

}  // namespace

std::string printable(std::string_view text) { return escaped(text, false); }
std::string printable_lines(std::string_view text) { return escaped(text, true); }

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  for (const Character& character : characters_of(text)) width += columns_of(character);
  return width;
}

std::string shortened(std::string_view text, std::size_t width) {
  const std::size_t whole = display_width(text);
  if (whole <= width) return std::string(text);
  constexpr std::string_view dots = "...";
  const std::size_t room = std::max(width, dots.size()) - dots.size();
  std::string head;
  std::string tail;
  std::size_t column = 0;
  for (const Character& character : characters_of(text)) {
    if (column >= whole - room / 2) tail += character.bytes;
    column += columns_of(character);
    if (column <= room - room / 2) head += character.bytes;
  }
  return head.append(dots).append(tail);
}

std::string wrapped(std::string_view lead, std::string_view text) {
  const std::size_t indent = display_width(lead);
  std::string result(lead);
  std::size_t column = indent;
  while (!text.empty()) {
    const std::string_view word = text.substr(0, text.find(' '));
    text.remove_prefix(std::min(word.size() + 1, text.size()));
    const std::size_t width = display_width(word);
    if (column > indent && column + 1 + width > line_width) {
      result.append("\n").append(indent, ' ');
      column = indent;
    } else if (column > indent) {
      result += ' ';
      ++column;
    }
    result += word;
    column += width;
  }
  return result;
}

std::string grouped(std::int64_t count) {
  std::string digits = std::to_string(count);
  const std::size_t sign = count < 0 ? 1 : 0;
  for (std::size_t end = digits.size(); end > 3 + sign; end -= 3) digits.insert(end - 3, 1, ',');
  return digits;
}

std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", grouped(count), noun, count == 1 ? "" : "s");
}

}  // namespace mc::detail
