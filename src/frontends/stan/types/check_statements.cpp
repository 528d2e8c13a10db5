// Statements and declarations.
#include <algorithm>

#include "base/words.hpp"
#include "frontends/stan/types/check.hpp"
#include "frontends/stan/types/checker.hpp"

namespace mc::detail::stan {
namespace {

/// Its size need not count, since an assignment cannot change that.
bool mentions(const Expression& expression, const std::string& name, bool counts_size = false) {
  constexpr std::string_view sizes[] = {"size", "rows", "cols", "num_elements", "dims"};
  if (!counts_size && expression.kind == Expression::call &&
      std::ranges::find(sizes, expression.name) != std::end(sizes))
    return false;
  return (expression.kind == Expression::variable && expression.name == name) ||
         std::ranges::any_of(expression.operands,
                             [&](const Expression& operand) { return mentions(operand, name, counts_size); });
}

void require_unread(const Expression& place, const std::string& name) {
  for (const Expression* part = &place; part != &place.root(); part = &part->operands.front()) {
    for (const Expression& index : std::span(part->operands).subspan(1)) {
      if (mentions(index, name))
        fail_at(index.place, "{} cannot be read in the indices of an assignment to it. Use a temporary.",
                in_quotes(name));
    }
  }
}

/// Of two places. As in Stan, any indices may be equal.
bool is_same(const Expression& one, const Expression& other) {
  return one.kind == other.kind && one.name == other.name && one.number == other.number &&
         (one.operands.empty() || is_same(one.operands.front(), other.operands.front()));
}

/// Whether one is written as the other, or as a part of it.
bool overlap(const Expression& one, const Expression& other) {
  const auto is_within = [](const Expression* part, const Expression& whole) {
    while (part != &part->root() && !is_same(*part, whole)) part = &part->operands.front();
    return is_same(*part, whole);
  };
  return is_within(&one, other) || is_within(&other, one);
}

}  // namespace

void Checker::declare(const std::string& name, const Place& place, const Variable& variable) {
  if (const Suffix suffix = suffix_of(name); suffix == Suffix::lupdf || suffix == Suffix::lupmf)
    fail_at(place, "a variable's name cannot end in _lupdf or _lupmf.");
  if (!variables_.emplace(name, variable).second)
    fail_at(place, "{} is already declared. Choose another name.", in_quotes(name));
  declared_.push_back(name);
}

void Checker::block(std::vector<Statement>& statements) {
  const std::size_t outer = declared_.size();
  for (Statement& inner : statements) statement(inner);
  for (; declared_.size() > outer; declared_.pop_back()) variables_.erase(declared_.back());
}

void Checker::declaration(Statement& statement, bool is_top) {
  Declaration& declared = *statement.declared;
  const Type type = declared.type;
  if (is_top && type.base == Base::integer &&
      (section_ == Section::parameters || section_ == Section::transformed_parameters))
    fail_at(statement.place, "a parameter cannot be an int. Sum it out, or write the model in C++.");
  for (auto* sizes : {&declared.array_sizes, &declared.sizes}) {
    for (Expression& size : *sizes) {
      require_int(size, "a size");
      if (is_top) require_fixed(size);
    }
  }
  for (Expression* bound : {&declared.lower, &declared.upper, &declared.offset, &declared.multiplier}) {
    if (!*bound) continue;
    const Type own = type_of(*bound);
    if (!promotes(own, type) && !promotes(own, {type.base}) &&
        !promotes(own, type.base == Base::integer ? int_type : real_type))
      fail_at(bound->place, "a constraint of the type {} does not suit a variable of the type {}.",
              own.text(), type.text());
  }
  declare(declared.name, statement.place, {type, section_, false, is_in_data()});
  initial_value(declared.name, type, declared.value);
}

void Checker::initial_value(const std::string& name, Type type, Expression& value) {
  if (value && !promotes(type_of(value), type))
    fail_at(value.place, "a variable of the type {} cannot take a value of the type {}.", type.text(),
            value.type.text());
  if (mentions(value, name, true))
    fail_at(value.place, "{} has no value yet, so it cannot be in its own.", in_quotes(name));
}

void Checker::require_assignable(const Expression& left, std::vector<const Expression*>& earlier) const {
  if (left.kind == Expression::tuple) {
    for (const Expression& part : left.operands) require_assignable(part, earlier);
    return;
  }
  const Expression& root = left.root();
  const Variable& variable = variables_.at(root.name);
  if (variable.is_read_only)
    fail_at(root.place, "{} is an argument or a loop's variable, and cannot be assigned to.",
            in_quotes(root.name));
  if (variable.section != section_) {
    fail_at(root.place, "{} belongs to the {} block, and cannot be assigned to here.", in_quotes(root.name),
            section_names.at(static_cast<std::size_t>(variable.section)));
  }
  for (const Expression* other : earlier) {
    if (overlap(left, *other))
      fail_at(root.place, "this may assign to one place in {} twice.", in_quotes(root.name));
  }
  earlier.push_back(&left);
  for (const Expression* part = &left; part != &root; part = &part->operands.front()) {
    for (const Expression& index : std::span(part->operands).subspan(1)) {
      if (part != &left && index.type != int_type)
        fail_at(index.place,
                "on the left of an assignment, only the last brackets may hold several indices.");
    }
  }
}

void Checker::assignment(Statement& statement) {
  Expression& left = statement.expressions[0];
  const Type wanted = type_of(left);
  Type given = type_of(statement.expressions[1]);
  std::vector<const Expression*> places;
  require_assignable(left, places);
  for (const Expression* place : places) {
    for (const Expression* other : places) require_unread(*place, other->root().name);
  }
  if (!statement.operation.empty()) {
    const Expression operation{.kind = Expression::call, .place = statement.place, .symbol = statement.name};
    if (statement.name.starts_with('.') && wanted.is_scalar())
      fail_at(statement.place, "{} is for vectors and matrices. Leave out its dot.", statement.name);
    given = require_match(operation, statement.operation, std::array{wanted, given}).result;
  }
  if (!promotes(given, wanted))
    fail_at(statement.place, "a variable of the type {} cannot take a value of the type {}.", wanted.text(),
            given.text());
}

void Checker::loop(Statement& statement) {
  Type type = int_type;
  if (statement.kind == Statement::while_) {
    require_int(statement.expressions.front(), "a condition");
  } else if (statement.expressions.size() == 2) {
    for (Expression& bound : statement.expressions) require_int(bound, "a loop's bound");
  } else {
    const Type whole = type_of(statement.expressions.front());
    if (whole.rank() == 0)
      fail_at(statement.place, "a loop runs over a range or a container, but this is of the type {}.",
              whole.text());
    type = whole.arrays > 0 ? whole.with_arrays(-1) : real_type;
  }
  const bool has_variable = statement.kind == Statement::for_;
  if (has_variable)
    declare(statement.name, statement.place, {type, section_, true, is_data(statement.expressions.front())});
  ++loops_;
  block(statement.body);
  --loops_;
  if (!has_variable) return;
  variables_.erase(statement.name);
  declared_.pop_back();
}

void Checker::statement(Statement& statement, bool is_top) {
  std::vector<Expression>& expressions = statement.expressions;
  switch (statement.kind) {
    case Statement::block: return block(statement.body);
    case Statement::declaration: return declaration(statement, is_top);
    case Statement::tuple:
      declare(statement.name, statement.place, {expressions[0].type, section_, false, is_in_data()});
      return initial_value(statement.name, expressions[0].type, expressions[1]);
    case Statement::assignment: return assignment(statement);
    case Statement::tilde: return tilde(statement);
    case Statement::while_:
    case Statement::for_: return loop(statement);
    case Statement::if_: require_int(expressions.front(), "a condition"); return block(statement.body);
    case Statement::call:
      if (call(expressions.front()).base != Base::none)
        fail_at(statement.place, "the value of this call is not used. Assign it, or add it to the target.");
      return;
    case Statement::break_:
    case Statement::continue_:
      if (loops_ == 0) fail_at(statement.place, "break and continue belong in a loop.");
      return;
    case Statement::return_: {
      if (function_ == nullptr) fail_at(statement.place, "return belongs in a function.");
      const Type given = expressions.empty() ? Type() : type_of(expressions.front());
      if (!promotes(given, function_->result))
        fail_at(statement.place, "the function returns {}, but this is {}.", function_->result.text(),
                given.text());
      return;
    }
    case Statement::target: require_target(statement.place); break;
    case Statement::jacobian: require_jacobian(statement.place); break;
    default: break;
  }
  for (Expression& expression : expressions) {
    if (type_of(expression).base == Base::tuple && statement.kind <= Statement::jacobian)
      fail_at(expression.place, "a tuple cannot be added to the target.");
  }
}

void Checker::program() {
  for (const Function& function : tree_.functions) signature(function);
  for (Function& function : tree_.functions) definition(function);
  for (std::size_t index = 1; index < section_names.size(); ++index) {
    section_ = static_cast<Section>(index);
    if (section_ == Section::model) {
      block(tree_[section_]);
    } else {
      for (Statement& own : tree_[section_]) statement(own, true);
    }
  }
}

void check(Tree& tree) { Checker(tree).program(); }

}  // namespace mc::detail::stan
