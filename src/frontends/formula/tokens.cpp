// Splits a formula into tokens.
#include "frontends/formula/tokens.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "data/numbers.hpp"
#include "frontends/formula/limits.hpp"

namespace mc::detail {
namespace {

bool is_name_letter(char letter) {
  return is_letter(letter) || is_digit(letter) || letter == '.' || letter == '_' || !is_ascii(letter);
}

Token::Kind kind_of_word(std::string_view word) {
  if (word == ".") return Token::Kind::sign;
  return is_digit(word.front()) || (word.front() == '.' && parse_number(word)) ? Token::Kind::number
                                                                               : Token::Kind::name;
}

/// The sign of an exponent, as in 1e-3, is a part of it.
std::size_t length_of_word(std::string_view text) {
  const auto end_from = [&](std::size_t first) -> std::size_t {
    return std::find_if_not(text.begin() + first, text.end(), is_name_letter) - text.begin();
  };
  const std::size_t length = end_from(0);
  const bool has_exponent =
      length < text.size() && is_digit(text.front()) && parse_number(text.substr(0, end_from(length + 1)));
  return has_exponent && to_lower(text[length - 1]) == 'e' ? end_from(length + 1) : length;
}

}  // namespace

Tokens::Tokens(std::string_view formula) : formula_(formula) {
  constexpr std::string_view spaces = " \t\r\n";
  for (std::size_t start = formula.find_first_not_of(spaces); start != std::string_view::npos;) {
    if (tokens_.size() == max_formula_tokens) {
      mc::refuse(
          "The formula has more than {} words and signs, which is the limit. Write '.' for all the other "
          "columns.",
          max_formula_tokens);
    }
    const std::string_view rest = formula.substr(start);
    std::size_t length = 1;
    if (rest.front() == '`') {
      const std::size_t close = rest.find('`', 1);
      if (close == std::string_view::npos)
        mc::refuse("The formula's backtick at {} is not closed.", in_quotes(rest));
      length = close + 1;
      tokens_.push_back({Token::Kind::name, rest.substr(1, close - 1), start});
    } else if (is_name_letter(rest.front())) {
      length = length_of_word(rest);
      tokens_.push_back({kind_of_word(rest.substr(0, length)), rest.substr(0, length), start});
    } else {
      tokens_.push_back({Token::Kind::sign, rest.substr(0, 1), start});
    }
    start = formula.find_first_not_of(spaces, start + length);
  }
  tokens_.push_back({Token::Kind::end, {}, formula.size()});
}

const Token& Tokens::peek(std::size_t ahead) const {
  return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
}

Token Tokens::take() {
  const Token token = peek();
  ++next_;
  return token;
}

bool Tokens::accept(std::string_view sign) {
  const bool found = peek().is(sign);
  next_ += found ? 1 : 0;
  return found;
}

bool Tokens::accept_call(std::string_view function) {
  const bool found = peek().kind == Token::Kind::name && peek().text == function && peek(1).is("(");
  next_ += found ? 2 : 0;
  return found;
}

int Tokens::take_count(int most, std::string_view advice) {
  const double count = peek().kind == Token::Kind::number ? parse_number(peek().text).value_or(0) : 0;
  if (!(count >= 1 && count <= most) || count != std::floor(count)) refuse(advice);
  take();
  return static_cast<int>(count);
}

void Tokens::expect(std::string_view sign, std::string_view advice) {
  if (!accept(sign)) refuse(advice);
}

void Tokens::refuse(std::string_view advice) const {
  const std::string place =
      peek().kind == Token::Kind::end ? "its end" : in_quotes(formula_.substr(peek().offset));
  mc::refuse("Cannot read the formula {} at {}. {}", in_quotes(formula_), place, advice);
}

std::string formula_name(std::string_view name) {
  const bool plain =
      !name.empty() && std::ranges::all_of(name, is_name_letter) && kind_of_word(name) == Token::Kind::name;
  return plain ? std::string(name) : fmt::format("`{}`", name);
}

}  // namespace mc::detail
