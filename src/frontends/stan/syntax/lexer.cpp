// An #include is looked for beside the file that has it, and then beside the main one.
#include "frontends/stan/syntax/lexer.hpp"

#include <array>
#include <filesystem>

#include "base/words.hpp"
#include "data/text.hpp"

namespace mc::detail::stan {
namespace {

/// Longer ones first.
constexpr std::array<std::string_view, 16> long_symbols{
    "%/%", ".*=", "./=", ".*", "./", ".^", "+=", "-=", "*=", "/=", "==", "!=", "<=", ">=", "&&", "||"};

class Lexer {
 public:
  Lexer(Sources& sources, const SourceFile& file, std::vector<Token>& tokens, int depth)
      : sources_(sources), text_(file.text), tokens_(tokens), depth_(depth), place_{&file, 1, 1} {}

  /// Returns the place of the file's end.
  Place run() {
    std::size_t bytes = 0;
    for (const SourceFile& file : sources_) bytes += file.text.size();
    if (bytes > most_source_bytes)
      fail_at(place_, "a program may have {} MB of text at most.", most_source_bytes >> 20);
    while (!text_.empty()) next();
    return place_;
  }

 private:
  char at(std::size_t offset) const { return offset < text_.size() ? text_[offset] : '\0'; }

  std::string_view take(std::size_t length) {
    const std::string_view taken = text_.substr(0, length);
    for (const char letter : taken) {
      place_.line += letter == '\n' ? 1 : 0;
      place_.column = letter == '\n' ? 1 : place_.column + 1;
    }
    text_.remove_prefix(taken.size());
    return taken;
  }

  void add(Token::Kind kind, std::size_t length) {
    const Place place = place_;
    tokens_.push_back({kind, take(length), place});
  }

  void next() {
    const char first = at(0);
    if (first == ' ' || (first >= '\t' && first <= '\r')) {
      take(1);
    } else if (text_.starts_with("//")) {
      take(text_.find('\n'));
    } else if (text_.starts_with("/*")) {
      const std::size_t end = text_.find("*/", 2);
      if (end == std::string_view::npos) fail_at(place_, "this comment never ends. Close it with */.");
      take(end + 2);
    } else if (text_.starts_with("#include")) {
      include();
    } else if (first == '"') {
      const std::size_t end = text_.find_first_of("\"\n", 1);
      if (at(end) != '"') fail_at(place_, "this string does not end on its line.");
      add(Token::string, end + 1);
    } else if (is_letter(first)) {
      std::size_t length = 1;
      while (is_letter(at(length)) || is_digit(at(length)) || at(length) == '_') ++length;
      add(Token::word, length);
    } else if (is_digit(first) || (first == '.' && is_digit(at(1)))) {
      number();
    } else {
      symbol();
    }
  }

  void symbol() {
    for (const std::string_view known : long_symbols) {
      if (text_.starts_with(known)) return add(Token::symbol, known.size());
    }
    if (at(0) == '#') fail_at(place_, "a comment starts with //, and no longer with #.");
    if (std::string_view("{}()[]<>,;|?:!-+^'*/%\\~=").find(at(0)) == std::string_view::npos)
      fail_at(place_, "this character has no meaning in Stan.");
    add(Token::symbol, 1);
  }

  /// Underscores may stand between digits.
  std::size_t after_digits(std::size_t offset) const {
    const std::size_t first = offset;
    while (is_digit(at(offset)) || (offset > first && at(offset) == '_' && is_digit(at(offset + 1))))
      ++offset;
    return offset;
  }

  void number() {
    const std::size_t whole = after_digits(0);
    std::size_t length = at(whole) == '.' ? after_digits(whole + 1) : whole;
    const std::size_t exponent = length + (at(length + 1) == '+' || at(length + 1) == '-' ? 2 : 1);
    if (to_lower(at(length)) == 'e' && is_digit(at(exponent))) length = after_digits(exponent);
    if (at(length) == 'i' && !is_letter(at(length + 1)))
      fail_at(place_, "complex numbers are not supported.");
    add(length == whole ? Token::integer : Token::real, length);
  }

  void include() {
    namespace fs = std::filesystem;
    constexpr int deepest = 32;
    const Place place = place_;
    take(text_.find_first_not_of(" \t\n", std::string_view("#include").size()));
    const char close = at(0) == '"' ? '"' : at(0) == '<' ? '>' : '\0';
    if (close != '\0') take(1);
    const std::string name(take(close != '\0' ? text_.find(close) : text_.find_first_of(" \t\n")));
    if (close != '\0') take(1);
    if (depth_ == deepest || std::ssize(sources_) > most_includes)
      fail_at(place, "the #includes are over {} deep or over {} in all. Does a file include itself?", deepest,
              most_includes);
    for (const std::string& beside : {place.file->name, sources_.front().name}) {
      const fs::path file = fs::path(beside).parent_path() / name;
      std::error_code error;
      if (!fs::is_regular_file(file, error)) continue;
      sources_.push_back({file.string(), read_text(file == "-" ? "./-" : file).content});
      Lexer(sources_, sources_.back(), tokens_, depth_ + 1).run();
      return;
    }
    fail_at(place, "there is no file {} beside this one or beside the program.", in_quotes(name));
  }

  Sources& sources_;
  std::string_view text_;
  std::vector<Token>& tokens_;
  int depth_;
  Place place_;
};

}  // namespace

std::vector<Token> tokens_of(Sources& sources) {
  std::vector<Token> tokens;
  const Place end = Lexer(sources, sources.front(), tokens, 0).run();
  tokens.push_back({Token::end, "", end});
  return tokens;
}

}  // namespace mc::detail::stan
