// A response is a variable or cbind() of two. What other packages allow there gets advice of its own.
#include "frontends/formula/variable.hpp"

#include <fmt/core.h>

namespace mc::detail {
namespace {

constexpr std::string_view formula_shape = "A formula is response ~ terms, such as 'y ~ x1 + x2'.";
constexpr std::string_view binomial_shape =
    "Write cbind(successes, failures) or cbind(successes, trials - successes).";
constexpr std::string_view censoring_advice =
    "`fit` has no censored or truncated responses. Write a model for `manychain run`, as "
    "examples/survival.hpp does.";

/// For brms's response | addition(...).
std::string advice_on_addition(std::string_view addition) {
  if (addition.starts_with("resp_")) addition.remove_prefix(5);
  if (addition == "trials") return std::string(binomial_shape);
  if (addition == "cens" || addition == "trunc") return std::string(censoring_advice);
  if (addition == "rate") return "For an exposure, add offset(log(exposure)) on the right of ~.";
  if (addition == "subset") return "Take the other rows out of the data.";
  return fmt::format("`fit` has no {}() for a response. Write a model for `manychain run`.", addition);
}

}  // namespace

void parse_response(Tokens& tokens, const Table& table, Formula& formula) {
  if (tokens.peek().kind != Token::Kind::name) tokens.refuse(formula_shape);
  if (tokens.peek().text == "Surv" && tokens.peek(1).is("(")) tokens.refuse(censoring_advice);
  const bool is_pair = tokens.accept_call("cbind");
  formula.response.push_back(parse_variable(tokens, table));
  if (is_pair) {
    tokens.expect(",", binomial_shape);
    formula.response.push_back(parse_variable(tokens, table));
    formula.second_is_trials = tokens.accept("-");
    if (formula.second_is_trials && !same_variable(parse_variable(tokens, table), formula.response.front()))
      tokens.refuse(binomial_shape);
    tokens.expect(")", binomial_shape);
  }
  if (tokens.peek().is("|") && tokens.peek(2).is("(")) tokens.refuse(advice_on_addition(tokens.peek(1).text));
  tokens.expect("~", formula_shape);
}

}  // namespace mc::detail
