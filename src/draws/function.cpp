// Evaluates an expression while parsing it, for all draws at once, by precedence climbing.
#include "draws/function.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numbers>
#include <string>
#include <vector>

#include "base/messages.hpp"
#include "data/nearest.hpp"

namespace mc::detail {
namespace {

struct BinaryOperator {
  std::string_view sign;
  int precedence;
  double (*apply)(double, double);
};

constexpr int of_not = 3, of_minus = 7, of_power = 8;
// "<=" comes before "<".
constexpr auto binary_operators = std::to_array<BinaryOperator>({
    {"|", 1, [](double a, double b) -> double { return a != 0 || b != 0; }},
    {"&", 2, [](double a, double b) -> double { return a != 0 && b != 0; }},
    {"<=", 4, [](double a, double b) -> double { return a <= b; }},
    {">=", 4, [](double a, double b) -> double { return a >= b; }},
    {"==", 4, [](double a, double b) -> double { return a == b; }},
    {"!=", 4, [](double a, double b) -> double { return a != b; }},
    {"<", 4, [](double a, double b) -> double { return a < b; }},
    {">", 4, [](double a, double b) -> double { return a > b; }},
    {"+", 5, [](double a, double b) { return a + b; }},
    {"-", 5, [](double a, double b) { return a - b; }},
    {"*", 6, [](double a, double b) { return a * b; }},
    {"/", 6, [](double a, double b) { return a / b; }},
    {"^", of_power, [](double a, double b) { return std::pow(a, b); }},
});

constexpr auto named_functions = std::to_array<std::pair<std::string_view, double (*)(double)>>({
    {"abs", [](double x) { return std::abs(x); }},
    {"exp", [](double x) { return std::exp(x); }},
    {"log", [](double x) { return std::log(x); }},
    {"sqrt", [](double x) { return std::sqrt(x); }},
    {"plogis", [](double x) { return 1 / (1 + std::exp(-x)); }},
    {"pnorm", [](double x) { return std::erfc(-x / std::numbers::sqrt2) / 2; }},
});

class Evaluator {
 public:
  using Values = std::vector<double>;

  Evaluator(const Draws& draws, std::string_view text) : draws_(draws), text_(text), rest_(text) {}

  Values whole() {
    Values values = expression(0);
    if (!rest_.empty()) fail("an operator");
    return values;
  }

 private:
  [[noreturn]] void fail(std::string_view wanted) const {
    refuse("--function {} needs {} at {}.", in_quotes(text_), wanted,
           rest_.empty() ? "its end" : in_quotes(rest_));
  }

  bool take(std::string_view sign) {
    rest_ = trim(rest_);
    const bool found = rest_.starts_with(sign);
    if (found) rest_.remove_prefix(sign.size());
    return found;
  }

  /// As far as the operators bind more tightly than `precedence`.
  Values expression(int precedence) {
    constexpr int deepest = 100;
    if (depth_++ > deepest) fail(fmt::format("less nesting than the limit, {},", deepest));
    Values left = operand();
    while (true) {
      rest_ = trim(rest_);
      const auto* next = std::ranges::find_if(
          binary_operators, [&](const BinaryOperator& each) { return rest_.starts_with(each.sign); });
      if (next == binary_operators.end() || next->precedence <= precedence) break;
      take(next->sign);
      const Values right = expression(next->precedence == of_power ? of_minus : next->precedence);
      // A comparison must not turn an undefined draw into a 0.
      std::transform(left.begin(), left.end(), right.begin(), left.begin(), [next](double a, double b) {
        return std::isunordered(a, b) ? a + b : next->apply(a, b);
      });
    }
    --depth_;
    return left;
  }

  static Values mapped(Values values, double (*function)(double)) {
    std::transform(values.begin(), values.end(), values.begin(), function);
    return values;
  }

  Values until_bracket() {
    Values values = expression(0);
    if (!take(")")) fail("')'");
    return values;
  }

  std::string_view until(char closing) {
    const std::size_t end = rest_.find(closing);
    if (end == std::string_view::npos) fail(fmt::format("a closing {}", closing));
    const std::string_view inside = rest_.substr(0, end);
    rest_.remove_prefix(end + 1);
    return inside;
  }

  Values operand() {
    if (take("(")) return until_bracket();
    if (take("+")) return expression(of_minus);
    if (take("-")) return mapped(expression(of_minus), [](double x) { return -x; });
    if (take("!")) return mapped(expression(of_not), [](double x) { return std::isnan(x) ? x : x == 0; });
    if (take("`")) return variable(until('`'));
    if (rest_.find_first_of(".0123456789") == 0) {
      double number = 0;
      const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), number);
      if (error != std::errc()) fail("a number");
      rest_.remove_prefix(end - rest_.data());
      return Values(draws_.chains * draws_.draws, number);
    }
    std::string name(rest_.substr(0, rest_.find_first_of(" \t()[]`,+-*/^<>=!&|")));
    if (name.empty()) fail("a number or a variable");
    rest_.remove_prefix(name.size());
    if (take("(")) return call(name);
    if (take("[")) {
      name.append("[").append(until(']')).append("]");
      if (!has_variable(name)) std::erase(name, ' ');
    }
    return variable(name);
  }

  Values call(const std::string& name) {
    std::vector<std::string> known;
    for (const auto& [word, function] : named_functions) {
      if (word == name) return mapped(until_bracket(), function);
      known.emplace_back(word);
    }
    refuse("--function knows no function {}.{}", in_quotes(name), did_you_mean(name, known));
  }

  bool has_variable(std::string_view name) const {
    return std::ranges::find(draws_.variables, name) != draws_.variables.end();
  }

  Values variable(std::string_view name) const {
    const Series series = draws_[name];
    return {series.values.begin(), series.values.end()};
  }

  const Draws& draws_;
  std::string_view text_, rest_;
  int depth_ = 0;
};

}  // namespace

void add_function(Draws& draws, std::string_view definition) {
  std::string_view name = trim(definition), expression = name;
  const std::size_t sign = name.find_first_of("=<>!`");
  if (sign != 0 && sign != std::string_view::npos && name[sign] == '=' &&
      !name.substr(sign).starts_with("==")) {
    expression = name.substr(sign + 1);
    name = trim(name.substr(0, sign));
  }
  const std::vector<double> values = Evaluator(draws, expression).whole();
  if (std::ranges::find(draws.variables, name) != draws.variables.end())
    refuse("There is a variable {} already. Give the --function another name.", in_quotes(name));
  draws.variables.emplace_back(name);
  draws.values.insert(draws.values.end(), values.begin(), values.end());
}

}  // namespace mc::detail
