// The functions that a formula may apply to a column.
#include "frontends/formula/variable.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "frontends/formula/limits.hpp"

namespace mc::detail {
namespace {

constexpr std::array<Transform, 6> known_transforms{{{"log", [](double x) { return std::log(x); }},
                                                     {"log2", [](double x) { return std::log2(x); }},
                                                     {"log10", [](double x) { return std::log10(x); }},
                                                     {"log1p", [](double x) { return std::log1p(x); }},
                                                     {"sqrt", [](double x) { return std::sqrt(x); }},
                                                     {"exp", [](double x) { return std::exp(x); }}}};

const Transform* find_transform(const Tokens& tokens) {
  const std::string_view function = tokens.peek().text;
  for (const Transform& transform : known_transforms) {
    if (transform.name == function) return &transform;
  }
  if (function == "offset") tokens.refuse("offset() is a term of its own: add it with +.");
  if (function == "cbind") tokens.refuse("cbind(successes, failures) belongs on the left of ~.");
  tokens.refuse(
      fmt::format("{}() is not supported here. A formula has log, log2, log10, log1p, sqrt and exp, and "
                  "factor around them; for anything else, add a column to the data.",
                  function));
}

}  // namespace

Variable parse_variable(Tokens& tokens, const Table& table) {
  Variable variable;
  if (tokens.peek(1).is("(")) {
    const std::string_view function = tokens.peek().text;
    variable.as_factor = tokens.accept_call("factor") || tokens.accept_call("as.factor");
    variable.label = variable.as_factor ? fmt::format("{}(", function) : "";
  }
  while (tokens.peek().kind == Token::Kind::name && tokens.peek(1).is("(")) {
    if (variable.transforms.size() == max_formula_depth)
      tokens.refuse(fmt::format("Functions may nest at most {} deep.", max_formula_depth));
    variable.transforms.push_back(find_transform(tokens));
    variable.label += fmt::format("{}(", tokens.take().text);
    tokens.take();
  }
  std::ranges::reverse(variable.transforms);
  if (tokens.peek().kind != Token::Kind::name)
    tokens.refuse("A column's name should come here. Put a name that is not a plain word in `backticks`.");
  if (tokens.peek(1).kind == Token::Kind::name)
    tokens.refuse("Join terms with +, and put a name that has spaces in `backticks`.");
  const std::string_view name = tokens.take().text;
  variable.column = &table.column(name);
  variable.label += formula_name(name);
  for (std::size_t open = variable.transforms.size() + (variable.as_factor ? 1 : 0); open > 0; --open) {
    tokens.expect(")",
                  "A function takes one column and then a ')'. For arithmetic, add a column to the data.");
    variable.label += ')';
  }
  return variable;
}

bool same_variable(const Variable& left, const Variable& right) {
  return left.column == right.column && left.transforms == right.transforms &&
         left.as_factor == right.as_factor;
}

}  // namespace mc::detail
