// The types of expressions, and what they may depend on.
#include <algorithm>

#include "data/nearest.hpp"
#include "frontends/stan/types/checker.hpp"

namespace mc::detail::stan {

Type Checker::type_of(Expression& expression) {
  switch (expression.kind) {
    case Expression::integer: return expression.type = int_type;
    case Expression::real: return expression.type = real_type;
    case Expression::variable: return expression.type = variable(expression);
    case Expression::conditional: return expression.type = conditional(expression);
    case Expression::index: return expression.type = indexed(expression);
    case Expression::array:
    case Expression::row: return expression.type = literal(expression);
    case Expression::tuple: return expression.type = tuple(expression);
    case Expression::member: return expression.type = member(expression);
    case Expression::call:
      if (call(expression).base == Base::none)
        fail_at(expression.place, "{} returns nothing, so it has no value here.", in_quotes(expression.name));
      return expression.type;
    default: return {};
  }
}

Type Checker::variable(const Expression& expression) {
  if (const auto found = variables_.find(expression.name); found != variables_.end())
    return found->second.type;
  if (!overloads_of(&tree_, expression.name).empty())
    fail_at(expression.place, "{0} is a function, and no variable. To call it, write {1}(...).",
            in_quotes(expression.name), expression.name);
  fail_at(expression.place, "{} is not declared here.{}", in_quotes(expression.name),
          did_you_mean(expression.name, declared_));
}

void Checker::require_int(Expression& expression, std::string_view what) {
  if (type_of(expression) != int_type)
    fail_at(expression.place, "{} must be an int, but this is of the type {}.", what, expression.type.text());
}

Type Checker::conditional(Expression& expression) {
  require_int(expression.operands[0], "a condition");
  const Type yes = type_of(expression.operands[1]);
  const Type no = type_of(expression.operands[2]);
  if (common_type(yes, no).base == Base::none)
    fail_at(expression.place, "the two sides of ?: must have one type, but are {} and {}.", yes.text(),
            no.text());
  return common_type(yes, no);
}

Type Checker::indexed(Expression& expression) {
  const Type whole = type_of(expression.operands.front());
  std::vector<bool> is_single;
  for (Expression& index : std::span(expression.operands).subspan(1)) {
    if (index.kind == Expression::range) {
      for (Expression& end : index.operands) {
        if (end) require_int(end, "the end of a range");
      }
    } else if (type_of(index).base != Base::integer || index.type.arrays > 1) {
      fail_at(index.place,
              "an index must be an int, an array of them or a range, but this is of the type {}.",
              index.type.text());
    }
    is_single.push_back(index.type == int_type);
  }
  if (std::ssize(is_single) > whole.rank())
    fail_at(expression.place, "the type {} takes at most {} indices, but here are {}.", whole.text(),
            whole.rank(), is_single.size());
  return indexed_type(whole, is_single);
}

Type Checker::literal(Expression& expression) {
  if (expression.operands.empty()) return row_vector_type;
  Type common;
  for (Expression& element : expression.operands) {
    const Type own = type_of(element);
    const Type both = common.base == Base::none ? own : common_type(common, own);
    if (both.base == Base::none)
      fail_at(element.place, "the elements must have one type, but are {} and {}.", common.text(),
              own.text());
    common = both;
  }
  if (expression.kind == Expression::array) return common.with_arrays(1);
  if (!common.is_scalar() && common != row_vector_type)
    fail_at(expression.place, "[...] takes numbers or row vectors, but these are of the type {}.",
            common.text());
  return common.is_scalar() ? row_vector_type : matrix_type;
}

Type Checker::tuple(Expression& expression) {
  std::vector<Type> parts;
  for (Expression& part : expression.operands) parts.push_back(type_of(part));
  return Type::tuple_of(parts);
}

Type Checker::member(Expression& expression) {
  const Type whole = type_of(expression.operands.front());
  if (whole.parts == nullptr || whole.arrays > 0 || expression.number < 1 ||
      expression.number > static_cast<double>(whole.parts->size()))
    fail_at(expression.place, "the type {} has no part {}.", whole.text(), expression.number);
  return (*whole.parts)[static_cast<std::size_t>(expression.number) - 1];
}

bool Checker::is_data(const Expression& expression) const {
  if (is_in_data() || expression.type.base == Base::function) return true;
  const bool is_of_ints = expression.type.base == Base::integer;
  if (expression.kind == Expression::variable)
    return is_of_ints || variables_.find(expression.name)->second.is_data;
  // As in Stan, a function's ints count as data, but an operator's follow its operands.
  if (is_of_ints && (expression.kind == Expression::member ||
                     (expression.kind == Expression::call && expression.symbol.empty())))
    return true;
  return std::ranges::all_of(expression.operands,
                             [&](const Expression& operand) { return is_data(operand); });
}

void Checker::require_fixed(const Expression& size) const {
  if (size.kind == Expression::call && suffix_of(size.name) == Suffix::rng)
    fail_at(size.place,
            "the size of a block's variable cannot be random. Draw it into a variable of transformed data.");
  const auto found = size.kind == Expression::variable ? variables_.find(size.name) : variables_.end();
  if (found != variables_.end() && found->second.section > Section::transformed_data)
    fail_at(size.place,
            "the size of a block's variable must come from data or transformed data, and {} does not.",
            in_quotes(size.name));
  for (const Expression& operand : size.operands) require_fixed(operand);
}

}  // namespace mc::detail::stan
