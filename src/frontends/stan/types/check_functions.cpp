// The user's functions: their signatures, and whether each returns a value.
#include <algorithm>

#include "base/words.hpp"
#include "frontends/stan/types/checker.hpp"

namespace mc::detail::stan {
namespace {

bool has_break(const Statement& statement) {
  return statement.kind == Statement::break_ ||
         (statement.kind != Statement::for_ && statement.kind != Statement::while_ &&
          std::ranges::any_of(statement.body, has_break));
}

bool never_falls_through(const Statement& statement) {
  switch (statement.kind) {
    case Statement::return_:
    case Statement::reject:
    case Statement::fatal_error: return true;
    case Statement::block: return std::ranges::any_of(statement.body, never_falls_through);
    case Statement::if_:
      return statement.body.size() == 2 && std::ranges::all_of(statement.body, never_falls_through);
    // If such a loop has no turn, the function ends with an error.
    case Statement::for_:
      return never_falls_through(statement.body.front()) && !has_break(statement.body.front());
    case Statement::while_:
      return statement.expressions.front().kind == Expression::integer &&
             statement.expressions.front().number != 0 && !has_break(statement.body.front());
    default: return false;
  }
}

/// Stan lists its functions of one number for ints too, and its others for reals alone.
bool is_stans_own(const Match& match, const std::vector<Type>& types) {
  return (types.size() == 1 && match.function->takes == Function::elementwise) || !match.is_promoted();
}

bool is_of_ints(Type type) {
  return type.parts != nullptr ? std::ranges::all_of(*type.parts, is_of_ints) : type.base == Base::integer;
}

std::vector<Type> argument_types(const Function& function) {
  std::vector<Type> types;
  for (const Argument& argument : function.arguments) types.push_back(argument.type);
  return types;
}

}  // namespace

void Checker::signature(const Function& function) const {
  const auto fail = [&](std::string_view why) {
    fail_at(function.place, "{} {}", in_quotes(function.name), why);
  };
  const Suffix suffix = suffix_of(function.name);
  const std::vector<Type> types = argument_types(function);
  if (suffix == Suffix::lupdf || suffix == Suffix::lupmf)
    fail("must be defined under its name with _lpdf or _lpmf.");
  if (takes_bar(suffix) && (function.result != real_type || types.empty()))
    fail("must take a variate, and return a real.");
  if (is_density(suffix) && is_of_ints(types.front()) != (suffix == Suffix::lpmf))
    fail("has the wrong variate: that of an _lpmf is of ints, and that of an _lpdf of reals.");
  if (is_variadic(function.name) || function.name.starts_with("laplace_marginal") ||
      function.name.starts_with("laplace_latent"))
    fail("is Stan's own, and cannot be overloaded.");
  if (const Match own = resolve(nullptr, function.name, types); own && is_stans_own(own, types))
    fail("is already in Stan's library with these arguments.");
  int definitions = 0;
  for (const Function& other : tree_.functions) {
    if (other.name != function.name || argument_types(other) != types) continue;
    definitions += other.body ? 1 : 0;
    if (&other >= &function) continue;
    const bool has_same_data =
        std::ranges::equal(other.arguments, function.arguments, {}, &Argument::is_data, &Argument::is_data);
    if (other.body || !function.body || other.result != function.result || !has_same_data)
      fail("is already declared with these arguments.");
  }
  if (definitions == 0) fail("is declared, but never defined.");
}

void Checker::definition(Function& function) {
  function_ = &function;
  for (const Argument& argument : function.arguments)
    declare(argument.name, argument.place, {argument.type, section_, true, argument.is_data});
  if (function.body) {
    statement(*function.body);
    if (function.result.base != Base::none && !never_falls_through(*function.body))
      fail_at(function.place, "{} may end without returning a value.", in_quotes(function.name));
  }
  function_ = nullptr;
  variables_.clear();
  declared_.clear();
}

}  // namespace mc::detail::stan
