// Calls: where each kind of function is allowed, and what it takes.
#include <algorithm>

#include "data/nearest.hpp"
#include "frontends/stan/library/library.hpp"
#include "frontends/stan/types/checker.hpp"

namespace mc::detail::stan {
namespace {

std::string listed(std::span<const Type> types) {
  std::string text;
  for (const Type& type : types) text += (text.empty() ? "" : ", ") + type.text();
  return '(' + text + ')';
}

std::string signatures_of(const std::vector<const Function*>& overloads) {
  constexpr std::size_t most_listed = 6;
  std::string text;
  for (const Function* function : std::span(overloads).first(std::min(overloads.size(), most_listed))) {
    std::vector<Type> types;
    for (const Argument& argument : function->arguments) types.push_back(argument.type);
    text += (text.empty() ? "" : " or ") + listed(types);
  }
  return overloads.size() > most_listed ? text + ", and others" : text;
}

/// What a library function gives to the function that it is passed, and wants back.
struct Passed {
  std::vector<Type> arguments;
  Type result;
  std::size_t first_data;  ///< of the arguments that the function may ask to be data
};

Passed passed_by(std::string_view name, std::span<const Type> given) {
  constexpr Type reals{Base::real, 1};
  constexpr Type ints{Base::integer, 1};
  if (name.starts_with("ode_")) return {{real_type, vector_type}, vector_type, 2};
  if (name.starts_with("solve_")) return {{vector_type}, vector_type, 1};
  if (name.starts_with("reduce_sum")) return {{given[1], int_type, int_type}, real_type, 0};
  if (name.starts_with("integrate_ode")) return {{real_type, reals, reals, reals, ints}, reals, 3};
  if (name == "integrate_1d") return {{real_type, real_type, reals, reals, ints}, real_type, 3};
  return {{vector_type, vector_type, reals, ints}, vector_type, 2};
}

}  // namespace

void Checker::require_target(const Place& place) const {
  if (section_ != Section::model && own_suffix() != Suffix::lp)
    fail_at(place, "the target belongs to the model block, and to functions whose names end in _lp.");
}

void Checker::require_jacobian(const Place& place) const {
  if (section_ != Section::transformed_parameters && own_suffix() != Suffix::jacobian)
    fail_at(place,
            "the Jacobian belongs to transformed parameters, and to functions whose names end in _jacobian.");
}

void Checker::require_allowed(const Expression& call) const {
  const Suffix suffix = suffix_of(call.name);
  if ((suffix == Suffix::lp || call.name == "target") && section_ != Section::transformed_parameters)
    require_target(call.place);
  if (suffix == Suffix::jacobian) require_jacobian(call.place);
  if (suffix == Suffix::rng && own_suffix() != Suffix::rng && section_ != Section::transformed_data &&
      section_ != Section::generated_quantities)
    fail_at(call.place,
            "random numbers belong to transformed data, generated quantities, and functions whose names end "
            "in _rng.");
  if ((suffix == Suffix::lupdf || suffix == Suffix::lupmf) && section_ != Section::model &&
      !is_density(own_suffix()))
    fail_at(call.place, "{} belongs to the model block, and to functions whose names end in _lpdf or _lpmf.",
            in_quotes(call.name));
}

std::vector<Type> Checker::types_of_arguments(Expression& call) {
  const auto& overloads = library_functions(call.name);
  const bool takes_function = !overloads.empty() && !overloads.front()->arguments.empty() &&
                              overloads.front()->arguments.front().type.base == Base::function;
  std::vector<Type> types;
  for (Expression& operand : call.operands) {
    if (takes_function && types.empty() && operand.kind == Expression::variable &&
        !variables_.contains(operand.name)) {
      require_allowed(operand);
      types.push_back(operand.type = {Base::function});
    } else {
      types.push_back(type_of(operand));
    }
  }
  return types;
}

Match Checker::require_match(const Expression& call, std::string_view name,
                             std::span<const Type> types) const {
  const Tree* const own = call.symbol.empty() ? &tree_ : nullptr;
  const Match match = resolve(own, name, types);
  if (match.is_ambiguous)
    fail_at(call.place, "several functions called {} take {} equally well. Make the types exact.",
            in_quotes(name), listed(types));
  if (match) return match;
  if (own == nullptr) fail_at(call.place, "the operator {} does not take {}.", call.symbol, listed(types));
  if (const auto overloads = overloads_of(own, name); !overloads.empty())
    fail_at(call.place, "{} does not take {}. It takes {}.", in_quotes(name), listed(types),
            signatures_of(overloads));
  if (is_unsupported(name)) fail_at(call.place, "the function {} is not supported.", in_quotes(name));
  std::vector<std::string> names = library_names();
  for (const Function& function : tree_.functions) names.push_back(function.name);
  const std::string hint = did_you_mean(name, names);
  fail_at(call.place, "there is no function {}.{}", in_quotes(name), hint.starts_with(" Did") ? hint : "");
}

void Checker::require_data(const Function& function, std::span<const Expression> arguments,
                           std::size_t first) const {
  for (std::size_t k = 0; k < arguments.size() && first + k < function.arguments.size(); ++k) {
    if (function.arguments[first + k].is_data && !is_data(arguments[k]))
      fail_at(arguments[k].place, "{} needs data here, and this may depend on a parameter.",
              in_quotes(function.name));
  }
}

/// `own` of the arguments are the library function's, and the rest are passed on.
void Checker::passed_function(const Expression& call, std::span<const Type> types, std::size_t own) const {
  const Expression& named = call.operands.front();
  Passed passed = passed_by(call.name, types);
  const std::size_t leading = passed.arguments.size();
  passed.arguments.insert(passed.arguments.end(), types.begin() + static_cast<long>(own), types.end());
  const Match match = require_match(named, named.name, passed.arguments);
  const Function& function = *match.function;
  const bool is_sum = call.name.starts_with("reduce_sum");
  const Suffix suffix = suffix_of(named.name);
  bool suits = !function.is_library && match.result == passed.result &&
               (suffix == Suffix::none || (is_sum && is_density(suffix)));
  for (std::size_t k = 0; k < leading; ++k) {
    const Argument& argument = function.arguments[k];
    suits = suits && argument.type == passed.arguments[k] && (!argument.is_data || k >= passed.first_data);
  }
  if (!suits) {
    fail_at(named.place, "{} needs a plain function of your own that takes {} and returns {}.",
            in_quotes(call.name), listed(passed.arguments), passed.result.text());
  }
  if (is_sum) require_data(function, std::span(call.operands).subspan(1, 1));
  require_data(function, std::span(call.operands).subspan(own), leading);
}

Type Checker::call(Expression& expression) {
  const bool wants_bar = takes_bar(suffix_of(expression.name));
  if (expression.has_bar && !wants_bar)
    fail_at(expression.place, "a bar belongs in the call of a density or a tail. Use a comma.");
  if (wants_bar && !expression.has_bar && expression.operands.size() > 1)
    fail_at(expression.place, "{} needs a bar after its first argument, as in {}(y | ...).",
            in_quotes(expression.name), expression.name);
  require_allowed(expression);
  if (expression.symbol.empty() && variables_.contains(expression.name) &&
      overloads_of(nullptr, expression.name).empty())
    fail_at(expression.place, "{} is a variable here, so it cannot be called.", in_quotes(expression.name));
  if (expression.name == "target" && expression.operands.empty()) return expression.type = real_type;
  // Its function could not be found as a variable, which would hide the cause.
  if (is_unsupported(expression.name) && overloads_of(&tree_, expression.name).empty())
    require_match(expression, expression.name, {});
  const std::vector<Type> types = types_of_arguments(expression);
  const std::size_t own =
      is_variadic(expression.name)
          ? std::min(types.size(), library_functions(expression.name).front()->arguments.size())
          : types.size();
  const Match match = require_match(expression, expression.name, std::span(types).first(own));
  require_data(*match.function, expression.operands);
  if (!types.empty() && types.front().base == Base::function) passed_function(expression, types, own);
  return expression.type = match.result;
}

void Checker::tilde(Statement& statement) {
  require_target(statement.place);
  Expression& density = statement.expressions.front();
  const std::string family = density.name;
  if (takes_bar(suffix_of(family)))
    fail_at(density.place, "after ~ a distribution is named without a suffix such as _lpdf.");
  if (is_unsupported(family) && overloads_of(&tree_, family + "_lpdf").empty() &&
      overloads_of(&tree_, family + "_lpmf").empty())
    require_match(density, family, {});
  const std::vector<Type> types = types_of_arguments(density);
  const bool is_discrete =
      resolve(&tree_, family + "_lpmf", types) ||
      (overloads_of(&tree_, family + "_lpdf").empty() && !overloads_of(&tree_, family + "_lpmf").empty());
  density.name += is_discrete ? "_lpmf" : "_lpdf";
  density.type = real_type;
  require_data(*require_match(density, density.name, types).function, density.operands);

  for (Expression& bound : std::span(statement.expressions).subspan(1)) {
    if (!bound) continue;
    if (!type_of(bound).is_scalar())
      fail_at(bound.place, "a bound must be a number, but this is of the type {}.", bound.type.text());
    std::vector<Type> at_bound = types;
    at_bound.front() = bound.type;
    const bool is_lower_alone = !statement.expressions[2];
    require_match(density, family + (is_lower_alone ? "_lccdf" : "_lcdf"), at_bound);
  }
}

}  // namespace mc::detail::stan
