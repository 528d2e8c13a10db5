// The range of a parameter, which may depend on earlier ones.
#pragma once

#include <type_traits>
#include <utility>
#include <vector>

#include <manychain/kernels/model/parameters.hpp>

namespace mc {

/// A parameter's bound: a number, or a sum of multiples of earlier parameters, such as `1 - alpha`.
struct Bound {
  double constant = 0;
  std::vector<std::pair<Real, double>> terms;

  template <detail::Constant T>
  Bound(T value) : constant(value) {}
  Bound(Real parameter) : terms{{parameter, 1}} {}
};

namespace detail {
template <class T>
concept Bounding = std::is_same_v<T, Bound> || std::is_same_v<T, Real>;

/// a + factor * b
Bound combine(Bound a, double factor, const Bound& b);
}  // namespace detail

// Templates, so that they never compete for arithmetic on plain data.
// clang-format off
template <class A, class B> requires detail::Bounding<A> || detail::Bounding<B>
Bound operator+(const A& a, const B& b) { return detail::combine(a, 1, b); }
template <class A, class B> requires detail::Bounding<A> || detail::Bounding<B>
Bound operator-(const A& a, const B& b) { return detail::combine(a, -1, b); }
template <detail::Bounding T> Bound operator-(const T& bound) { return detail::combine(0, -1, bound); }
template <detail::Constant A, detail::Bounding B> Bound operator*(A factor, const B& bound) { return detail::combine(0, factor, bound); }
template <detail::Bounding A, detail::Constant B> Bound operator*(const A& bound, B factor) { return factor * bound; }
template <detail::Bounding A, detail::Constant B> Bound operator/(const A& bound, B divisor) { return (1.0 / divisor) * bound; }
// clang-format on

struct Bounds {
  Bound lower = -infinity, upper = infinity;
};
inline Bounds above(Bound lower) { return {std::move(lower), infinity}; }
inline Bounds below(Bound upper) { return {-infinity, std::move(upper)}; }
inline Bounds between(Bound lower, Bound upper) { return {std::move(lower), std::move(upper)}; }

}  // namespace mc
