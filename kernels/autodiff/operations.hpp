// The elementary operations, each with its derivatives.
#pragma once

#include <manychain/kernels/autodiff/expression.hpp>
#include <manychain/kernels/math/with_logs.hpp>

/// Opens the `at` of an operation, on lanes of the type L.
#define MC_AT(arity) \
  template <class L> \
  static MC_INLINE Partials<L, arity> at

/// The same, for an operation that derives from TakesLogs.
#define MC_AT_LOGS(arity) \
  using TakesLogs::at;    \
  MC_AT(arity)

namespace mc::detail {

/// The base of an operation whose first operand is a WithLogs. It makes one of a plain number.
template <class Operation>
struct TakesLogs {
  static constexpr bool takes_logs = true;

  template <class L, class... Rest>
  requires(!requires(L x) { x.log_derivative; }) static MC_INLINE auto at(L x, Rest... rest) {
    return Operation::at(math::WithLogs<L>::of_value(x), rest...);
  }
};

struct Log : TakesLogs<Log> {
  MC_AT_LOGS(1)(const math::WithLogs<L>& x) { return {x.log, {x.log_derivative}}; }
};

/// log(1 - x)
struct LogComplement : TakesLogs<LogComplement> {
  MC_AT_LOGS(1)(const math::WithLogs<L>& x) { return {x.log_complement, {x.log_complement_derivative}}; }
};

struct Logit : TakesLogs<Logit> {
  MC_AT_LOGS(1)(const math::WithLogs<L>& p) {
    return {p.log - p.log_complement, {p.log_derivative - p.log_complement_derivative}};
  }
};

// clang-format off
struct Add      { MC_AT(2)(L a, L b) { return {a + b, {L(1), L(1)}}; } };
struct Subtract { MC_AT(2)(L a, L b) { return {a - b, {L(1), L(-1)}}; } };
struct Multiply { MC_AT(2)(L a, L b) { return {a * b, {b, a}}; } };
struct Divide   { MC_AT(2)(L a, L b) { const L r = L(1) / b; return {a * r, {r, -a * r * r}}; } };
struct Negate   { MC_AT(1)(L x) { return {-x, {L(-1)}}; } };
struct Square   { MC_AT(1)(L x) { return {x * x, {x + x}}; } };
struct Sqrt     { MC_AT(1)(L x) { const L y = math::sqrt(x); return {y, {L(0.5) / y}}; } };
struct Exp      { MC_AT(1)(L x) { const L y = math::exp(x); return {y, {y}}; } };
struct Expm1    { MC_AT(1)(L x) { return {math::expm1(x), {math::exp(x)}}; } };
struct Log1p    { MC_AT(1)(L x) { return {math::log1p(x), {L(1) / (L(1) + x)}}; } };
struct Abs      { MC_AT(1)(L x) { return {math::abs(x), {math::select(x < L(0), L(-1), L(1))}}; } };
struct Sin      { MC_AT(1)(L x) { return {math::sin(x), {math::cos(x)}}; } };
struct Cos      { MC_AT(1)(L x) { return {math::cos(x), {-math::sin(x)}}; } };
struct Atan     { MC_AT(1)(L x) { return {math::atan(x), {L(1) / (L(1) + x * x)}}; } };
// clang-format on

struct Tanh {
  MC_AT(1)(L x) {
    const L less_one = math::expm1(L(-2) * math::abs(x));
    const L inverse = L(1) / (L(2) + less_one);
    return {math::select(x < L(0), less_one, -less_one) * inverse,
            {L(4) * math::exp(L(-2) * math::abs(x)) * inverse * inverse}};
  }
};

/// A negative base needs a whole exponent.
struct Pow {
  MC_AT(2)(L base, L exponent) {
    const L log_size = math::log(math::abs(base));
    const L sign_below = math::select(
        math::floor(exponent) == exponent,
        math::select(L(2) * math::floor(L(0.5) * exponent) == exponent, L(1), L(-1)), L(math::not_a_number));
    const L power = math::select(base < L(0), sign_below, L(1)) *
                    math::select(exponent == L(0) || log_size == L(0), L(1), math::exp(exponent * log_size));
    const auto at_zero = base == L(0);
    const L derivative_at_zero = math::select(
        exponent == L(1), L(1), math::select(exponent > L(0) && exponent < L(1), L(math::infinity), L(0)));
    return {power,
            {math::select(at_zero, derivative_at_zero, exponent * power / base),
             math::select(at_zero, L(0), power * log_size)}};
  }
};

struct InverseLogit {
  MC_AT(1)(L x) {
    const math::Logistic<L> p(x);
    return {p.value, {p.value * p.complement}};
  }
};

struct Softplus {
  MC_AT(1)(L x) {
    const math::Logistic<L> p(x);
    return {-p.log_complement, {p.value}};
  }
};

struct LogGamma {
  MC_AT(1)(L x) {
    const auto gamma = math::log_gamma(x);
    return {gamma.value, {gamma.derivative}};
  }
};

struct Choosing {
  template <class L>
  static MC_INLINE Partials<L, 2> choose(MaskOf<L> first, L a, L b) {
    return {math::select(first, a, b), {math::select(first, L(1), L(0)), math::select(first, L(0), L(1))}};
  }
};

// clang-format off
struct Max : Choosing { MC_AT(2)(L a, L b) { return choose(a >= b || math::is_nan(a), a, b); } };
struct Min : Choosing { MC_AT(2)(L a, L b) { return choose(a <= b || math::is_nan(a), a, b); } };
// clang-format on

struct Where : Choosing {
  MC_AT(3)(L condition, L a, L b) {
    const auto chosen = choose(!(condition == L(0)), a, b);
    return {chosen.value, {L(0), chosen.derivatives[0], chosen.derivatives[1]}};
  }
};

struct LogSumExp {
  MC_AT(2)(L a, L b) {
    // Equal infinities have no difference.
    const math::Logistic<L> p(math::select(a == b, L(0), a - b));
    return {math::select(a > b, a - p.log_value, b - p.log_complement), {p.value, p.complement}};
  }
};

/// log(weight exp(a) + (1 - weight) exp(b)).
struct LogMix {
  MC_AT(3)(L weight, L a, L b) {
    // The parts are measured against the larger of those that have any weight.
    const auto a_leads = weight == L(1) || (weight > L(0) && !(a < b));
    const L leader = math::select(a_leads, a, b);
    const L ratio = math::exp(math::select(a == b, L(0), math::select(a_leads, b, a) - leader));
    const L first = math::select(a_leads, L(1), ratio);
    const L second = math::select(a_leads, ratio, L(1));
    const L first_part = math::weighted(weight, first);
    const L second_part = math::weighted(L(1) - weight, second);
    const L inverse = L(1) / (first_part + second_part);
    return {math::select(weight >= L(0) && weight <= L(1), leader + math::log(first_part + second_part),
                         L(math::not_a_number)),
            {(first - second) * inverse, first_part * inverse, second_part * inverse}};
  }
};

/// A comparison is 1 where it holds and 0 elsewhere.
struct Comparison {
  static constexpr bool is_flat = true;

  template <class L>
  static MC_INLINE Partials<L, 2> indicate(MaskOf<L> holds) {
    return {math::select(holds, L(1), L(0)), {L(0), L(0)}};
  }
};

// clang-format off
struct Less           : Comparison { MC_AT(2)(L a, L b) { return indicate<L>(a < b); } };
struct LessOrEqual    : Comparison { MC_AT(2)(L a, L b) { return indicate<L>(a <= b); } };
struct Greater        : Comparison { MC_AT(2)(L a, L b) { return indicate<L>(a > b); } };
struct GreaterOrEqual : Comparison { MC_AT(2)(L a, L b) { return indicate<L>(a >= b); } };
struct Both           : Comparison { MC_AT(2)(L a, L b) { return indicate<L>(!(a == L(0) || b == L(0))); } };
struct Either         : Comparison { MC_AT(2)(L a, L b) { return indicate<L>(!(a == L(0) && b == L(0))); } };
// clang-format on

}  // namespace mc::detail
