// The overload with the fewest promotions wins, and then one that names its types exactly.
#include "frontends/stan/types/overloads.hpp"

#include <algorithm>

#include "frontends/stan/library/library.hpp"

namespace mc::detail::stan {
namespace {

bool fits_pattern(Type given, Type wanted) {
  if (given.base == Base::function || given.base == Base::none || given.base == Base::tuple) return false;
  if (wanted.base == Base::any) return given.arrays >= wanted.arrays;
  const Type inner{given.base, given.arrays - wanted.arrays};
  const bool is_vec = inner.own_rank() == 1;
  const bool is_line = inner.arrays >= 0 && inner.rank() == 1;
  switch (wanted.base) {
    case Base::ints: return inner.base == Base::integer && (inner.arrays == 0 || is_line);
    case Base::reals: return inner.is_scalar() || is_line;
    case Base::vec: return is_vec && inner.arrays == 0;
    case Base::vecs: return is_vec && (inner.arrays == 0 || inner.arrays == 1);
    case Base::line: return is_line;
    default: return is_line || inner == matrix_type;
  }
}

/// The type of the containers among the arguments, which must agree. An array of ints for an int parameter
/// need only have their rank.
std::optional<Type> common_container(const Function& function, std::span<const Type> arguments) {
  std::optional<Type> common;
  for (const Base pass : {Base::real, Base::integer}) {
    for (std::size_t k = 0; k < arguments.size(); ++k) {
      Type given = arguments[k];
      if (function.arguments[k].type.base != pass || given.rank() == 0) continue;
      if (function.takes == Function::algebraic && given.arrays > 0) return std::nullopt;
      if (given.own_rank() == 0) given.base = function.result.base;
      if (common && (pass == Base::real ? given != *common : given.rank() != common->rank()))
        return std::nullopt;
      common = common.value_or(given);
    }
  }
  return common;
}

Match spread_match(const Function& function, std::span<const Type> arguments) {
  if (function.takes == Function::each_of_array) {
    std::vector<Type> one(arguments.begin(), arguments.end());
    const int arrays = std::exchange(one.front().arrays, 0);
    const Match inner = arrays > 0 ? match_of(function, one) : Match();
    return inner ? Match{&function, {inner.result.base, arrays}, inner.cost + 10, true} : inner;
  }
  const Suffix suffix = suffix_of(function.name);
  const bool takes_lines =
      (sums_over_lines(function.name) || suffix == Suffix::rng) && function.result.is_scalar();
  if (!function.is_library || (function.takes == Function::as_written && !takes_lines)) return {};
  Match match{.function = &function, .cost = 10, .is_spread = true};
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    const Type given = arguments[k];
    const Type wanted = function.arguments[k].type;
    if (function.arguments[k].is_data && takes_lines && !given.is_scalar()) return {};
    if (!wanted.is_scalar() || !fits_pattern(given, {takes_lines ? Base::reals : Base::any})) return {};
    if (wanted == int_type && given.base != Base::integer) return {};
    if (wanted == real_type && given.base == Base::integer) match.cost += Match::cost_of_promotion;
  }
  const std::optional<Type> result = takes_lines ? Type{function.result.base, suffix == Suffix::rng ? 1 : 0}
                                                 : common_container(function, arguments);
  if (!result) return {};
  match.result = *result;
  return match;
}

std::string normalised(std::string_view name) {
  std::string own(name);
  if (const Suffix suffix = suffix_of(name); suffix == Suffix::lupdf || suffix == Suffix::lupmf)
    own.erase(own.size() - 4, 1);
  return own;
}

}  // namespace

int promotions(Type from, Type to) {
  if (from == to) return 0;
  if (from.arrays != to.arrays) return -1;
  if (from.parts == nullptr || to.parts == nullptr)
    return from.base == Base::integer && to.base == Base::real ? 1 : -1;
  int count = from.parts->size() == to.parts->size() ? 0 : -1;
  for (std::size_t k = 0; k < from.parts->size() && count >= 0; ++k) {
    const int own = promotions((*from.parts)[k], (*to.parts)[k]);
    count = own < 0 ? own : count + own;
  }
  return count;
}

Type common_type(Type one, Type other) {
  if (promotes(one, other)) return other;
  if (promotes(other, one)) return one;
  if (one.parts == nullptr || other.parts == nullptr || one.arrays != other.arrays ||
      one.parts->size() != other.parts->size())
    return {};
  std::vector<Type> parts;
  for (std::size_t k = 0; k < one.parts->size(); ++k) {
    if (parts.emplace_back(common_type((*one.parts)[k], (*other.parts)[k])).base == Base::none) return {};
  }
  return Type::tuple_of(parts).with_arrays(one.arrays);
}

Suffix suffix_of(std::string_view name) {
  constexpr std::string_view endings[] = {"_lpdf", "_lpmf",  "_lupdf", "_lupmf", "_cdf",
                                          "_lcdf", "_lccdf", "_rng",   "_lp",    "_jacobian"};
  const auto* found =
      std::ranges::find_if(endings, [&](std::string_view ending) { return name.ends_with(ending); });
  return found == std::end(endings) ? Suffix::none : static_cast<Suffix>(1 + found - endings);
}

bool sums_over_lines(std::string_view name) {
  return takes_bar(suffix_of(name)) || name.ends_with("cdf_unnorm");
}

Match match_of(const Function& function, std::span<const Type> arguments) {
  if (function.arguments.size() != arguments.size()) return {};
  Match match{&function, function.result};
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    const Type given = arguments[k];
    const Type wanted = function.arguments[k].type;
    // These alone look at no element.
    if (given.base == Base::tuple && given.arrays > 0 && wanted.base == Base::any &&
        (function.name == "size" || function.name.starts_with("reduce_sum")))
      continue;
    if (given.base == Base::tuple) match.cost += promotions(given, wanted) * Match::cost_of_promotion;
    if (!(wanted.is_pattern() ? fits_pattern(given, wanted) : promotes(given, wanted)))
      return spread_match(function, arguments);
    const bool keeps_ints =
        wanted.base == Base::any || wanted.base == Base::ints || wanted.base == Base::integer;
    match.cost += (given.base == Base::integer && !keeps_ints ? Match::cost_of_promotion : 0) +
                  (wanted.is_pattern() ? 1 : 0);
    if (wanted.is_pattern() && match.result.base == Base::same)
      match.result = {given.base == Base::integer && !keeps_ints ? Base::real : given.base,
                      given.arrays + match.result.arrays};
  }
  return match;
}

std::vector<const Function*> overloads_of(const Tree* own, std::string_view name) {
  const std::string wanted = normalised(name);
  std::vector<const Function*> all;
  for (std::size_t k = 0; own != nullptr && k < own->functions.size(); ++k) {
    if (own->functions[k].name == wanted && own->functions[k].body) all.push_back(&own->functions[k]);
  }
  for (const Function* function : library_functions(wanted)) all.push_back(function);
  if (suffix_of(name) == Suffix::cdf) {
    for (const Function* function : library_functions(std::string(wanted).insert(wanted.size() - 3, "l")))
      all.push_back(function);
  }
  return all;
}

Match resolve(const Tree* own, std::string_view name, std::span<const Type> arguments) {
  Match best;
  for (const Function* function : overloads_of(own, name)) {
    const Match match = match_of(*function, arguments);
    if (match && best && match.cost == best.cost && !best.function->is_library) best.is_ambiguous = true;
    if (match && (!best || match.cost < best.cost)) best = match;
  }
  best.needs_exp = best && suffix_of(name) == Suffix::cdf && suffix_of(best.function->name) == Suffix::lcdf;
  return best;
}

Type indexed_type(Type whole, const std::vector<bool>& is_single) {
  const auto drops = [&](int axis) { return axis < std::ssize(is_single) && is_single[axis]; };
  Type part = whole;
  for (int axis = 0; axis < whole.arrays; ++axis) part.arrays -= drops(axis) ? 1 : 0;
  if (whole.base == Base::matrix) {
    const bool drops_column = drops(whole.arrays + 1);
    part.base = drops(whole.arrays) ? (drops_column ? Base::real : Base::row_vector)
                                    : (drops_column ? Base::vector : Base::matrix);
  } else if (whole.own_rank() == 1 && drops(whole.arrays)) {
    part.base = Base::real;
  }
  return part;
}

bool is_variadic(std::string_view name) {
  return (name.starts_with("ode_") || name.starts_with("solve_") || name.starts_with("reduce_sum")) &&
         !library_functions(name).empty() && !name.ends_with("__");
}

}  // namespace mc::detail::stan
