// utf8proc decodes and measures without the C locale, which a library must not depend on.
#include "base/terminal_text.hpp"

#include <fmt/core.h>
#include <utf8proc.h>

#include <algorithm>
#include <vector>

namespace mc::detail {
namespace {

struct Character {
  std::string_view bytes;
  utf8proc_int32_t code;  ///< negative for a byte that is not UTF-8

  /// The last two ranges change the direction of the text that follows.
  bool is_control() const {
    return code < 0x20 || (code >= 0x7F && code <= 0x9F) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
  }
  std::size_t columns() const { return is_control() ? 1 : utf8proc_charwidth(code); }
};

std::vector<Character> characters_of(std::string_view text) {
  std::vector<Character> characters;
  for (utf8proc_int32_t code = 0; !text.empty(); text.remove_prefix(characters.back().bytes.size())) {
    const auto length =
        utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &code);
    characters.push_back({text.substr(0, length > 0 ? length : 1), code});
  }
  return characters;
}

std::string escaped(std::string_view text, bool keep_line_ends) {
  std::string result;
  for (const Character& character : characters_of(text)) {
    if (!character.is_control() || (keep_line_ends && character.code == '\n')) {
      result += character.bytes;
      continue;
    }
    for (const char byte : character.bytes)
      result += fmt::format("\\x{:02x}", static_cast<unsigned char>(byte));
  }
  return result;
}

}  // namespace

std::string printable(std::string_view text) { return escaped(text, false); }
std::string printable_lines(std::string_view text) { return escaped(text, true); }

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  for (const Character& character : characters_of(text)) width += character.columns();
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
    column += character.columns();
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
