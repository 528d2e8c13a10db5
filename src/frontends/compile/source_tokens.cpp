// Splits C++ source into tokens. Each helper gives the length of what starts the text, which may be cut
// short.
#include <algorithm>
#include <cctype>
#include <string>

#include "frontends/compile/model_source.hpp"

namespace mc::detail {
namespace {

bool is_word_character(char character) {
  const auto code = static_cast<unsigned char>(character);
  return std::isalnum(code) != 0 || character == '_' || code >= 0x80;
}

std::size_t length_through(std::string_view text, std::string_view end, std::size_t from) {
  const std::size_t found = text.find(end, from);
  return found == std::string_view::npos ? text.size() : found + end.size();
}

/// Up to the line end or the closing `quote` that no backslash precedes.
std::size_t escaped_length(std::string_view text, char quote) {
  for (std::size_t at = 1; at < text.size(); ++at) {
    if (text[at] == '\n') return at;
    if (text[at] == quote) return at + 1;
    if (text[at] == '\\') at += text.substr(at + 1, 2) == "\r\n" ? 2 : 1;
  }
  return text.size();
}

std::size_t word_length(std::string_view text) {
  const bool number = std::isdigit(static_cast<unsigned char>(text.front())) != 0;
  std::size_t length = 0;
  while (length < text.size() && (is_word_character(text[length]) || (number && text[length] == '\'')))
    ++length;
  return length;
}

/// Of white space, a comment or a literal; 0 for anything else.
std::size_t ignored_length(std::string_view text) {
  if (std::isspace(static_cast<unsigned char>(text.front())) != 0) return 1;
  if (text.starts_with("\xEF\xBB\xBF")) return 3;
  if (text.starts_with("//")) return escaped_length(text, '\n');
  if (text.starts_with("/*")) return length_through(text, "*/", 2);
  if (text.front() == '"' || text.front() == '\'') return escaped_length(text, text.front());
  for (const std::string_view raw : {"R\"", "u8R\"", "uR\"", "UR\"", "LR\""}) {
    if (!text.starts_with(raw)) continue;
    const std::string_view delimiter = text.substr(raw.size(), text.find('(') - raw.size());
    return length_through(text, std::string(")").append(delimiter).append("\""), raw.size());
  }
  return 0;
}

}  // namespace

bool SourceToken::is_word() const { return !text.empty() && is_word_character(text.front()); }

std::vector<SourceToken> source_tokens(std::string_view source) {
  std::vector<SourceToken> tokens;
  int line = 1;
  bool in_directive = false;
  while (!source.empty()) {
    in_directive = source.front() == '#' || (in_directive && source.front() != '\n');
    std::size_t length = ignored_length(source);
    if (source.front() == '\\') {
      length = source.starts_with("\\\r\n") ? 3 : std::min<std::size_t>(2, source.size());
    } else if (length == 0) {
      length = source.starts_with("::") ? 2 : std::max<std::size_t>(word_length(source), 1);
      if (!in_directive) tokens.push_back({source.substr(0, length), line});
    }
    line += static_cast<int>(std::count(source.begin(), source.begin() + length, '\n'));
    source.remove_prefix(length);
  }
  return tokens;
}

}  // namespace mc::detail
