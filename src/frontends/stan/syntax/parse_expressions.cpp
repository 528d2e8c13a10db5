// Expressions, by precedence climbing.
#include <algorithm>
#include <cstdlib>
#include <limits>
#include <locale>
#include <sstream>

#include "frontends/stan/syntax/parser.hpp"

namespace mc::detail::stan {
namespace {

struct Infix {
  std::string_view symbol;
  int precedence;
  const char* function;
};

constexpr int additive = 5;
constexpr Infix infixes[] = {{"||", 1, "logical_or"},     {"&&", 2, "logical_and"},  {"==", 3, "logical_eq"},
                             {"!=", 3, "logical_neq"},    {"<", 4, "logical_lt"},    {"<=", 4, "logical_lte"},
                             {">", 4, "logical_gt"},      {">=", 4, "logical_gte"},  {"+", additive, "add"},
                             {"-", additive, "subtract"}, {"*", 6, "multiply"},      {"/", 6, "divide__"},
                             {"%", 6, "modulus"},         {".*", 6, "elt_multiply"}, {"./", 6, "elt_divide"},
                             {"\\", 7, "mdivide_left"},   {"%/%", 7, "int_divide__"}};

Expression with_height(Expression made) {
  for (const Expression& operand : made.operands) made.height = std::max(made.height, operand.height + 1);
  if (made.height > most_expression_height)
    fail_at(made.place, "this expression is over {} operations deep. Split it into several statements.",
            most_expression_height);
  return made;
}

template <class... Operands>
Expression node(Expression::Kind kind, const Place& place, Operands... operands) {
  Expression made{kind, place};
  (made.operands.push_back(std::move(operands)), ...);
  return with_height(std::move(made));
}

template <class... Operands>
Expression operation(const Token& token, const char* function, Operands... operands) {
  Expression made = node(Expression::call, token.place, std::move(operands)...);
  made.name = function;
  made.symbol = token.text;
  return made;
}

}  // namespace

Expression Parser::expression() {
  const Nested nested(*this);
  Expression condition = binary(1);
  const Place place = peek().place;
  if (!accept("?")) return condition;
  Expression yes = expression();
  expect(":");
  return node(Expression::conditional, place, std::move(condition), std::move(yes), expression());
}

Expression Parser::bound() { return binary(additive); }

Expression Parser::binary(int least_precedence) {
  Expression left = unary();
  for (;;) {
    const auto* infix = std::ranges::find(infixes, peek().text, &Infix::symbol);
    if (infix == std::end(infixes) || infix->precedence < least_precedence) return left;
    const Token& token = take();
    left = operation(token, infix->function, std::move(left), binary(infix->precedence + 1));
  }
}

Expression Parser::unary() {
  if (const char* function = is("-") ? "minus" : is("+") ? "plus" : is("!") ? "logical_negation" : nullptr) {
    const Nested nested(*this);
    const Token& token = take();
    return operation(token, function, unary());
  }
  Expression base = postfix();
  if (!is("^") && !is(".^")) return base;
  const Nested nested(*this);
  const Token& token = take();
  return operation(token, token.text == "^" ? "power__" : "pow", std::move(base), unary());
}

Expression Parser::postfix() {
  Expression value = primary();
  // The lexer takes the .1 of x.1 for a real.
  const auto is_at_member = [&] {
    return peek().kind == Token::real && peek().text.find_last_not_of("0123456789") == 0;
  };
  while (is("[") || is("'") || is_at_member()) {
    const Token& token = take();
    if (token.kind == Token::real) {
      value = node(Expression::member, token.place, std::move(value));
      value.number = std::strtod(std::string(token.text.substr(1)).c_str(), nullptr);
      continue;
    }
    if (token.text == "'") {
      value = operation(token, "transpose", std::move(value));
      continue;
    }
    const Place place = value.place;
    Expression indexed = node(Expression::index, place, std::move(value));
    do {
      indexed.operands.push_back(index());
    } while (accept(","));
    expect("]");
    value = with_height(std::move(indexed));
  }
  return value;
}

Expression Parser::index() {
  const Place place = peek().place;
  const auto unless_omitted = [&] { return is(":") || is(",") || is("]") ? Expression() : expression(); };
  Expression first = unless_omitted();
  if (accept(":")) return node(Expression::range, place, std::move(first), unless_omitted());
  return first ? first : node(Expression::range, place, Expression(), Expression());
}

std::vector<Expression> Parser::list_until(std::string_view close, bool may_be_empty) {
  std::vector<Expression> list;
  if (may_be_empty && accept(close)) return list;
  do {
    list.push_back(expression());
  } while (accept(","));
  expect(close);
  return list;
}

Expression Parser::literal() {
  const Token& token = take();
  std::string digits(token.text);
  std::erase(digits, '_');
  Expression made{token.kind == Token::integer ? Expression::integer : Expression::real, token.place};
  // A stream of the classic locale, since a caller's program may have set a decimal comma.
  std::istringstream stream(digits);
  stream.imbue(std::locale::classic());
  if (!(stream >> made.number)) made.number = std::numeric_limits<double>::infinity();
  if (made.kind == Expression::integer && made.number > std::numeric_limits<int>::max())
    fail_at(token.place, "an int is at most 2147483647. For a real, write {}.0.", token.text.substr(0, 40));
  return made;
}

Expression Parser::call() {
  Expression made{Expression::call, peek().place, std::string(take().text)};
  tree_.reads_target = tree_.reads_target || made.name == "target";
  expect("(");
  if (accept(")")) return made;
  made.operands.push_back(expression());
  made.has_bar = accept("|");
  if (made.has_bar || accept(",")) {
    for (Expression& operand : list_until(")", made.has_bar)) made.operands.push_back(std::move(operand));
  } else {
    expect(")");
  }
  return with_height(std::move(made));
}

Expression Parser::primary() {
  const Token& token = peek();
  if (token.kind == Token::integer || token.kind == Token::real) return literal();
  if (token.kind == Token::word && (is("target") ? is("(", 1) : !is_reserved(token.text)))
    return is("(", 1) ? call() : Expression{Expression::variable, token.place, std::string(take().text)};
  if (accept("{")) return with_height({Expression::array, token.place, "", list_until("}", false)});
  if (accept("[")) return with_height({Expression::row, token.place, "", list_until("]", true)});
  if (!accept("(")) fail_expecting("an expression");
  Expression inner = expression();
  if (accept(",")) {
    std::vector<Expression> parts = list_until(")", true);
    parts.insert(parts.begin(), std::move(inner));
    return with_height({Expression::tuple, token.place, "", std::move(parts)});
  }
  expect(")");
  return inner;
}

}  // namespace mc::detail::stan
