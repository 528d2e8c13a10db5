// The words and signs of a formula, and errors that point at one of them.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace mc::detail {

struct Token {
  enum class Kind { name, number, sign, end };
  Kind kind;
  std::string_view text;  ///< a name's is without its backticks
  std::size_t offset;

  bool is(std::string_view sign) const { return kind == Kind::sign && text == sign; }
};

class Tokens {
 public:
  explicit Tokens(std::string_view formula);

  const Token& peek(std::size_t ahead = 0) const;
  Token take();
  /// Takes the next token if it is this sign.
  bool accept(std::string_view sign);
  /// Takes `function(` if that comes next.
  bool accept_call(std::string_view function);
  /// Takes a whole number from 1 to `most`.
  int take_count(int most, std::string_view advice);
  void expect(std::string_view sign, std::string_view advice);
  /// Throws InputError, with the place of the next token.
  [[noreturn]] void refuse(std::string_view advice) const;

 private:
  std::string_view formula_;
  std::vector<Token> tokens_;
  std::size_t next_ = 0;
};

/// A column's name as a formula writes it: in backticks, unless it is a plain word.
std::string formula_name(std::string_view name);

}  // namespace mc::detail
