// Truncation and censoring. Each function takes a term such as mc::normal(x, mean, sd), and reads the
// distribution and its operands from that.
#pragma once

#include <utility>

#include <manychain/kernels/autodiff/arithmetic.hpp>
#include <manychain/kernels/distributions/tails.hpp>

namespace mc {
namespace detail {

template <class Distribution>
concept Counts = requires {
  Distribution::is_discrete;
};

/// The tails at any point, inside the support or not.
template <class Distribution, class D, class... Parameters>
MC_OUTLINE Tails<D> tails_anywhere(const D& point, const Parameters&... parameters) {
  const D x = Counts<Distribution> ? point.through(math::floor(point.value), 0) : point;
  const Range<D> support = support_of(Distribution(), parameters...);
  const auto below = Counts<Distribution> ? x.value < support.lowest.value : x.value <= support.lowest.value;
  const auto outside = below || x.value >= support.highest.value;
  const D none = -math::infinity;
  const Tails<D> beyond{none.where(below, 0), D(0).where(below, none)};
  if (!math::any(!outside)) return beyond;
  const Tails<D> inside = tails(Distribution(), x, parameters...);
  return {beyond.lower.where(outside, inside.lower), beyond.upper.where(outside, inside.upper)};
}

/// log P(lower < X <= upper), from whichever tail keeps the digits.
template <class Distribution>
struct LogMass {
  template <class L, class... Parameters>
  static MC_INLINE Partials<L, 2 + sizeof...(Parameters)> at(L lower, L upper, Parameters... parameters) {
    return with_indices(std::index_sequence_for<Parameters...>(), lower, upper, parameters...);
  }

 private:
  template <std::size_t... index, class L, class... Parameters>
  static MC_INLINE Partials<L, 2 + sizeof...(Parameters)> with_indices(
      std::index_sequence<index...> /*unused*/, L lower, L upper, Parameters... parameters) {
    using D = Dual<L, 2 + sizeof...(Parameters)>;
    const Tails<D> low = tails_anywhere<Distribution>(D(lower, 0), D(parameters, 2 + index)...);
    const Tails<D> high = tails_anywhere<Distribution>(D(upper, 1), D(parameters, 2 + index)...);
    const auto in_upper_half = low.lower.value > low.upper.value;
    const D larger = low.upper.where(in_upper_half, high.lower);
    const D smaller = high.upper.where(in_upper_half, low.lower);
    const D mass =
        larger.where(smaller.value == L(-math::infinity), larger + (smaller - larger).log_complement());
    return {mass.value, {mass.derivatives[0], mass.derivatives[1], mass.derivatives[2 + index]...}};
  }
};

/// Calls use(distribution, variate, parameters...).
template <template <class, class...> class Term, class Distribution, class... Operands, class Use>
MC_INLINE auto take_apart(const Term<Distribution, Operands...>& term, Use use) {
  return term.operands.apply([&](const auto&... operands) { return use(Distribution(), operands...); });
}

}  // namespace detail

/// log P(X <= x): the likelihood of a value censored from below.
template <class Term>
MC_INLINE auto log_cdf(const Term& term) {
  return detail::take_apart(term, [](auto distribution, const auto& x, const auto&... parameters) {
    return detail::apply<detail::LogMass<decltype(distribution)>>(-infinity, x, parameters...);
  });
}

/// log P(X > x): the likelihood of a value censored from above.
template <class Term>
MC_INLINE auto log_ccdf(const Term& term) {
  return detail::take_apart(term, [](auto distribution, const auto& x, const auto&... parameters) {
    return detail::apply<detail::LogMass<decltype(distribution)>>(x, +infinity, parameters...);
  });
}

/// The term's distribution restricted to [lower, upper], and normalised again. A bound may be
/// mc::infinity, or depend on parameters. A count's bounds are whole numbers.
template <class Term, detail::Operand Lower, detail::Operand Upper>
MC_INLINE auto truncated(const Term& term, Lower lower, Upper upper) {
  return detail::take_apart(term, [&](auto distribution, const auto& x, const auto&... parameters) {
    using Distribution = decltype(distribution);
    const auto inside = detail::apply<detail::Both>(detail::apply<detail::GreaterOrEqual>(x, lower),
                                                    detail::apply<detail::LessOrEqual>(x, upper));
    const auto mass = detail::apply<detail::LogMass<Distribution>>(
        lower - (detail::Counts<Distribution> ? 1 : 0), upper, parameters...);
    return mc::where(inside, term - mass, -infinity);
  });
}

}  // namespace mc
