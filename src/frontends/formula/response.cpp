// The left side of a formula, with brms's additions. What other packages allow there gets advice of its own.
#include "frontends/formula/formula.hpp"

#include <fmt/core.h>

namespace mc::detail {
namespace {

constexpr std::string_view formula_shape = "A formula is response ~ terms, such as 'y ~ x1 + x2'.";
constexpr std::string_view binomial_shape =
    "Write cbind(successes, failures), cbind(successes, trials - successes) or successes | trials(n).";

std::string advice_on_addition(std::string_view addition) {
  if (addition == "rate") return "For an exposure, add offset(log(exposure)) on the right of ~.";
  if (addition == "subset") return "Take the other rows out of the data.";
  return fmt::format(
      "A response may have trials(), weights() and cens(), each once. For {}(), start from the program that "
      "--print stan gives.",
      addition);
}

}  // namespace

void parse_response(Tokens& tokens, const ColumnFinder& find, Formula& formula) {
  const auto variable = [&] { return parse_variable(tokens, find); };
  if (tokens.peek().kind != Token::Kind::name) tokens.refuse(formula_shape);
  formula.censoring_is_event = tokens.accept_call("Surv");
  const bool is_pair = !formula.censoring_is_event && tokens.accept_call("cbind");
  formula.response.push_back(variable());
  if (formula.censoring_is_event) {
    constexpr std::string_view advice =
        "Write Surv(time, event), where the event is 1, or 0 for a censored time.";
    tokens.expect(",", advice);
    formula.censoring = variable();
    tokens.expect(")", advice);
  } else if (is_pair) {
    tokens.expect(",", binomial_shape);
    formula.response.push_back(variable());
    formula.second_is_trials = tokens.accept("-");
    if (formula.second_is_trials && !same_variable(variable(), formula.response.front()))
      tokens.refuse(binomial_shape);
    tokens.expect(")", binomial_shape);
  }
  for (bool has_more = tokens.accept("|"); has_more; has_more = tokens.accept("+")) {
    const std::string_view word = tokens.peek().text;
    const std::string_view addition = word.substr(word.starts_with("resp_") ? 5 : 0);
    if (!tokens.peek(1).is("(")) tokens.refuse(formula_shape);
    if (addition == "trials" && formula.response.size() == 1 && tokens.accept_call(word)) {
      formula.response.push_back(variable());
      formula.second_is_trials = true;
    } else if (addition == "weights" && !formula.weights && tokens.accept_call(word)) {
      formula.weights = variable();
    } else if (addition == "cens" && !formula.censoring && tokens.accept_call(word)) {
      formula.censoring = variable();
    } else {
      tokens.refuse(advice_on_addition(addition));
    }
    tokens.expect(")", fmt::format("{}() takes one column, or a function of columns.", word));
  }
  tokens.expect("~", formula_shape);
}

}  // namespace mc::detail
