// The functions that a formula may apply to columns, and the arithmetic inside them, with R's precedence.
#include "frontends/formula/variable.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "data/numbers.hpp"
#include "data/unicode.hpp"
#include "frontends/formula/limits.hpp"

namespace mc::detail {
namespace {

// clang-format off
constexpr Operation formula_functions[]{
    {"I"},
    {"log", 1, [](double x, double) { return std::log(x); }},
    {"log2", 1, [](double x, double) { return std::log2(x); }},
    {"log10", 1, [](double x, double) { return std::log10(x); }},
    {"log1p", 1, [](double x, double) { return std::log1p(x); }},
    {"sqrt", 1, [](double x, double) { return std::sqrt(x); }},
    {"exp", 1, [](double x, double) { return std::exp(x); }},
    {"abs", 1, [](double x, double) { return std::abs(x); }},
    {"sin", 1, [](double x, double) { return std::sin(x); }},
    {"cos", 1, [](double x, double) { return std::cos(x); }},
    {"scale"}};
constexpr Operation formula_signs[]{
    {"<=", 2, [](double a, double b) { return a <= b ? 1.0 : 0.0; }, 1},
    {">=", 2, [](double a, double b) { return a >= b ? 1.0 : 0.0; }, 1},
    {"==", 2, [](double a, double b) { return a == b ? 1.0 : 0.0; }, 1},
    {"!=", 2, [](double a, double b) { return a != b ? 1.0 : 0.0; }, 1},
    {"<", 2, [](double a, double b) { return a < b ? 1.0 : 0.0; }, 1},
    {">", 2, [](double a, double b) { return a > b ? 1.0 : 0.0; }, 1},
    {"+", 2, [](double a, double b) { return a + b; }, 2},
    {"-", 2, [](double a, double b) { return a - b; }, 2},
    {"*", 2, [](double a, double b) { return a * b; }, 3},
    {"/", 2, [](double a, double b) { return a / b; }, 3},
    {"^", 2, [](double a, double b) { return std::pow(a, b); }, 4}};
// clang-format on
constexpr Operation negation{"-", 1, [](double x, double /*unused*/) { return -x; }};
constexpr int of_a_power = 4;

class VariableParser {
 public:
  VariableParser(Tokens& tokens, const ColumnFinder& find) : tokens_(tokens), find_(find) {}

  Variable parse() {
    const std::string_view word = tokens_.peek().text;
    if (tokens_.accept_call("factor") || tokens_.accept_call("as.factor")) {
      variable_.as_factor = true;
      variable_.label = fmt::format("{}({})", word, arithmetic(1, 1));
      tokens_.expect(")", "factor() takes one column. To order its levels, use --levels NAME=a,b,c.");
    } else if (tokens_.accept_call("poly")) {
      polynomial();
    } else if (tokens_.peek().kind == Token::Kind::name) {
      variable_.label = operand(0);
    } else {
      tokens_.refuse(where_is_the_name);
    }
    if (variable_.column == nullptr) tokens_.refuse(fmt::format("{} reads no column.", variable_.label));
    if (variable_.steps.size() == 1) variable_.steps.clear();
    return std::move(variable_);
  }

 private:
  static constexpr std::string_view where_is_the_name =
      "A column's name should come here. Put a name that is not a plain word in `backticks`.";

  bool accept_keyword(std::string_view keyword) {
    return tokens_.peek().text == keyword && tokens_.peek(1).is("=") && (tokens_.take(), tokens_.accept("="));
  }

  void polynomial() {
    constexpr std::string_view advice =
        "Write poly(x, 2) or poly(x, 2, raw = TRUE), with a degree of 1 to 10.";
    variable_.label = "poly(" + arithmetic(1, 1);
    tokens_.expect(",", advice);
    variable_.label += accept_keyword("degree") ? ", degree = " : ", ";
    variable_.degree = tokens_.take_count(10, advice);
    variable_.label += std::to_string(variable_.degree);
    if (tokens_.accept(",")) {
      if (!accept_keyword("raw")) tokens_.refuse(advice);
      const std::string_view truth = tokens_.peek().text;
      variable_.is_raw = truth == "TRUE" || truth == "T";
      if (!variable_.is_raw && truth != "FALSE" && truth != "F") tokens_.refuse(advice);
      variable_.label += fmt::format(", raw = {}", tokens_.take().text);
    }
    tokens_.expect(")", advice);
    variable_.label += ')';
  }

  // Each of these adds its steps, and returns its text.
  std::string arithmetic(int least_precedence, std::size_t depth) {
    std::string text = operand(depth);
    for (;;) {
      const auto* const sign = std::ranges::find_if(formula_signs, [&](const Operation& each) {
        return each.precedence >= least_precedence && tokens_.peek().is(each.name.substr(0, 1)) &&
               (each.name.size() == 1 || tokens_.peek(1).is("="));
      });
      if (sign == std::end(formula_signs)) return text;
      for (std::size_t k = 0; k < sign->name.size(); ++k) tokens_.take();
      const std::string_view gap = sign->name == "/" || sign->name == "^" ? "" : " ";
      text += fmt::format("{0}{1}{0}{2}", gap, sign->name,
                          arithmetic(std::min(sign->precedence + 1, of_a_power), depth + 1));
      variable_.steps.push_back({.operation = sign});
    }
  }

  std::string operand(std::size_t depth) {
    if (depth > max_formula_depth)
      tokens_.refuse(fmt::format("Functions may nest at most {} deep.", max_formula_depth));
    if (tokens_.accept("-")) {
      const std::string text = arithmetic(of_a_power, depth + 1);
      variable_.steps.push_back({.operation = &negation});
      return "-" + text;
    }
    if (tokens_.accept("(")) return enclosed(depth);
    if (tokens_.peek().kind == Token::Kind::number) {
      const std::optional<double> number = parse_number(tokens_.peek().text);
      if (!number) tokens_.refuse(where_is_the_name);
      tokens_.take();
      variable_.steps.push_back({.number = *number});
      return fmt::to_string(*number);
    }
    if (tokens_.peek().kind != Token::Kind::name) tokens_.refuse(where_is_the_name);
    if (!tokens_.peek(1).is("(")) return column(depth);
    const Operation& function = find_function();
    tokens_.accept_call(function.name);
    const std::string text = enclosed(depth);
    if (function.name != "I") variable_.steps.push_back({.operation = &function});
    return std::string(function.name) + text;
  }

  std::string enclosed(std::size_t depth) {
    const std::string text = arithmetic(1, depth + 1);
    tokens_.expect(")", "A function takes one argument, and then a ')'.");
    return "(" + text + ")";
  }

  std::string column(std::size_t depth) {
    if (tokens_.peek(1).kind == Token::Kind::name)
      tokens_.refuse("Join terms with +, and put a name that has spaces in `backticks`.");
    const std::string_view name = tokens_.take().text;
    if (name == "pi" && depth > 0 && !find_.has(name)) {
      variable_.steps.push_back({.number = std::numbers::pi});
    } else {
      variable_.steps.push_back({&find_(name)});
      if (variable_.column == nullptr) variable_.column = variable_.steps.back().column;
    }
    return formula_name(name);
  }

  const Operation& find_function() const {
    const std::string_view name = tokens_.peek().text;
    const auto* const found = std::ranges::find(formula_functions, name, &Operation::name);
    if (found != std::end(formula_functions)) return *found;
    if (name == "offset" || name == "s")
      tokens_.refuse(fmt::format("{}() is a term of its own: add it with +.", name));
    if (name == "cbind") tokens_.refuse("cbind(successes, failures) belongs on the left of ~.");
    if (name == "relevel" || name == "ordered" || name == "C")
      tokens_.refuse("Choose a baseline, or the order of the levels, with --levels NAME=a,b,c.");
    tokens_.refuse(fmt::format(
        "{}() is not supported here. A formula has I, log, log2, log10, log1p, sqrt, exp, abs, sin, cos and "
        "scale, and factor, poly or s around them; for anything else, add a column to the data.",
        name));
  }

  Tokens& tokens_;
  const ColumnFinder& find_;
  Variable variable_;
};

}  // namespace

std::vector<const Table::Column*> Variable::columns() const {
  std::vector<const Table::Column*> all{column};
  for (const FormulaStep& step : steps) {
    if (step.column != nullptr && std::ranges::count(all, step.column) == 0) all.push_back(step.column);
  }
  return all;
}

bool ColumnFinder::has(std::string_view name) const {
  return std::ranges::count(table.columns(), name, &Table::Column::name) > 0 ||
         std::ranges::any_of(table.columns(),
                             [&](const Table::Column& own) { return same_name(own.name, name); });
}

const Table::Column& ColumnFinder::operator()(std::string_view name) const {
  if (stand_ins == nullptr || has(name)) return table.column(name);
  auto own =
      std::ranges::find_if(*stand_ins, [&](const auto& entry) { return same_name(entry.first, name); });
  if (own == stand_ins->end()) own = stand_ins->emplace(name, std::make_shared<Table::Column>()).first;
  own->second->name = own->first;
  return *own->second;
}

Variable parse_variable(Tokens& tokens, const ColumnFinder& find) {
  return VariableParser(tokens, find).parse();
}

}  // namespace mc::detail
