// The root of an equation in a bracket, by Newton's method with bisection. The search records nothing: the
// derivatives follow from the equation at the root, by the implicit function theorem.
#pragma once

#include <manychain/kernels/autodiff/arithmetic.hpp>

namespace mc {
namespace detail {

/// Gathers an expression's derivative in the unknown, and drops those in the parameters.
template <class Lane, class Unknown>
struct SlopeSink {
  Lane* slope;
  MC_INLINE void operator()(int /*slot*/, Lane /*adjoint*/) const {}
};

/// The type tells it from the unknown of another root, which an operand may hold.
template <class Unknown>
struct UnknownAdjoint {
  template <class Lane, class Sink>
  MC_INLINE void backward([[maybe_unused]] Lane adjoint, [[maybe_unused]] const Sink& sink) const {
    if constexpr (std::is_same_v<Sink, SlopeSink<Lane, Unknown>>) *sink.slope += adjoint;
  }
};

template <class Unknown, Expression T>
MC_INLINE auto slope_of(const T& residual) {
  using Lane = typename T::Lane;
  Lane slope(0);
  residual.adjoint_expression().backward(Lane(1), SlopeSink<Lane, Unknown>{&slope});
  return slope;
}

/// A chain that has its root rests, so that its digits do not depend on its neighbours.
template <class Unknown, class Lane, class Residual>
MC_INLINE Lane find_root(const Residual& residual_at, Lane lower, Lane upper) {
  constexpr int most_steps = 200;
  // A step of Newton's this short leaves an error of its square.
  const Lane newton_tolerance(is_single<Lane> ? 1e-5 : 1e-10);
  const Lane last_digit(is_single<Lane> ? 2.4e-7 : 4.5e-16);
  Lane x = lower;
  Lane at_lower(0);
  Lane last_step = math::abs(upper - lower);
  auto searches = Lane(1) > Lane(0);
  // The first two rounds try the ends, so that the equation is compiled once.
  MC_NO_UNROLL
  for (int round = 0; round < most_steps && math::any(searches); ++round) {
    const auto residual = residual_at(x);
    if (round == 0) at_lower = residual.value;
    const auto is_past = math::select(at_lower < Lane(0), residual.value, -residual.value) > Lane(0);
    if (round > 1) {
      upper = math::select(is_past, x, upper);
      lower = math::select(is_past, lower, x);
    }
    const Lane newton = x - residual.value / slope_of<Unknown>(residual);
    const auto is_useful = round > 1 && (newton - lower) * (upper - newton) >= Lane(0) &&
                           math::abs(newton - x) <= Lane(0.5) * last_step;
    const Lane next = round == 0 ? upper : math::select(is_useful, newton, Lane(0.5) * (lower + upper));
    const auto has_none = math::is_nan(residual.value) || (round == 1 && !is_past);
    last_step = round > 1 ? math::abs(next - x) : last_step;
    searches = searches && !(residual.value == Lane(0));
    x = math::select(searches, math::select(has_none, Lane(math::not_a_number), next), x);
    searches = searches && last_step >= math::select(is_useful, newton_tolerance, last_digit) * math::abs(x);
  }
  return x;
}

}  // namespace detail

/// The x between `lower` and `upper` at which equation(x, operands...) is 0. It is NaN unless the equation
/// changes its sign between them.
template <class Equation, detail::Scalar Lower, detail::Scalar Upper, detail::Scalar... Operands>
requires(... || detail::Active<Operands>) MC_INLINE
    auto root(const Equation& equation, Lower lower, Upper upper, Operands... operands) {
  static_assert(std::is_empty_v<Equation>,
                "the equation of mc::root may capture nothing: give what it needs as operands");
  using Tape = detail::TapeOf<Operands...>;
  using Lane = typename Tape::Lane;
  using Unknown = detail::Pack<Equation, Operands...>;
  Tape* const tape = detail::tape_of(operands...);
  const auto residual_at = [&](Lane x) {
    return equation(detail::Traced<Tape, detail::UnknownAdjoint<Unknown>>(tape, x, {}), operands...);
  };
  const Lane x =
      detail::find_root<Unknown>(residual_at, detail::value_of<Lane>(lower), detail::value_of<Lane>(upper));
  const auto residual = residual_at(x);
  return detail::function_of(residual, x, Lane(-1) / detail::slope_of<Unknown>(residual));
}

}  // namespace mc
