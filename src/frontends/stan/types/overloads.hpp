// Chooses among the functions of one name, and gives the types of indexed values. The checker and the
// lowering share it.
#pragma once

#include <span>

#include "frontends/stan/syntax/tree.hpp"

namespace mc::detail::stan {

enum class Suffix { none, lpdf, lpmf, lupdf, lupmf, cdf, lcdf, lccdf, rng, lp, jacobian };
Suffix suffix_of(std::string_view name);
inline bool is_density(Suffix suffix) { return suffix >= Suffix::lpdf && suffix <= Suffix::lupmf; }
/// A density or a tail, which is called with a bar after its variate.
inline bool takes_bar(Suffix suffix) { return suffix >= Suffix::lpdf && suffix <= Suffix::lccdf; }

/// Whether the library's function, given vectors for its numbers, returns the sum over their elements.
bool sums_over_lines(std::string_view name);

struct Match {
  const Function* function = nullptr;
  Type result{};
  int cost = 0;            ///< mostly of promotions
  bool is_spread = false;  ///< it is written for numbers, and has been given containers
  bool is_ambiguous = false;
  bool needs_exp = false;  ///< a _cdf, which the library has as its _lcdf

  static constexpr int cost_of_promotion = 100;
  bool is_promoted() const { return cost >= cost_of_promotion; }
  explicit operator bool() const { return function != nullptr; }
};

/// The user's functions of that name, and then the library's. `own` may be null.
std::vector<const Function*> overloads_of(const Tree* own, std::string_view name);
/// False if none takes the arguments.
Match resolve(const Tree* own, std::string_view name, std::span<const Type> arguments);
Match match_of(const Function& function, std::span<const Type> arguments);

/// How many of its ints become reals; -1 if it cannot be given for the other.
int promotions(Type from, Type to);
inline bool promotes(Type from, Type to) { return promotions(from, to) >= 0; }
/// The least that both promote to. It is void if there is none.
Type common_type(Type one, Type other);

/// `is_single` has an entry for each index, and there are at most as many as the type's rank.
Type indexed_type(Type whole, const std::vector<bool>& is_single);

/// Whether a function that takes another passes its further arguments on to that.
bool is_variadic(std::string_view name);

}  // namespace mc::detail::stan
