// The operators and elementary functions of a model. Each takes numbers, expressions or vectors.
#pragma once

#include <manychain/kernels/autodiff/operations.hpp>

namespace mc {

// Two constants keep C++'s own arithmetic.
#define MC_DEFINE_OPERATOR(symbol, Operation)                                                       \
  template <detail::Operand A, detail::Operand B>                                                   \
  requires(!detail::Constant<A> || !detail::Constant<B>) MC_INLINE auto operator symbol(A a, B b) { \
    return detail::apply<detail::Operation>(a, b);                                                  \
  }
MC_DEFINE_OPERATOR(+, Add)
MC_DEFINE_OPERATOR(-, Subtract)
MC_DEFINE_OPERATOR(*, Multiply)
MC_DEFINE_OPERATOR(/, Divide)
MC_DEFINE_OPERATOR(<, Less)
MC_DEFINE_OPERATOR(<=, LessOrEqual)
MC_DEFINE_OPERATOR(>, Greater)
MC_DEFINE_OPERATOR(>=, GreaterOrEqual)
MC_DEFINE_OPERATOR(&&, Both)
MC_DEFINE_OPERATOR(||, Either)
#undef MC_DEFINE_OPERATOR

template <detail::Operand T>
requires(!detail::Constant<T>) MC_INLINE auto operator-(const T& x) {
  return detail::apply<detail::Negate>(x);
}

MC_DEFINE_FUNCTION(abs, Abs, 1)
MC_DEFINE_FUNCTION(square, Square, 1)
MC_DEFINE_FUNCTION(sqrt, Sqrt, 1)
MC_DEFINE_FUNCTION(pow, Pow, 2)
MC_DEFINE_FUNCTION(exp, Exp, 1)
MC_DEFINE_FUNCTION(expm1, Expm1, 1)
MC_DEFINE_FUNCTION(log, Log, 1)
MC_DEFINE_FUNCTION(log1p, Log1p, 1)
MC_DEFINE_FUNCTION(sin, Sin, 1)
MC_DEFINE_FUNCTION(cos, Cos, 1)
MC_DEFINE_FUNCTION(atan, Atan, 1)
MC_DEFINE_FUNCTION(tanh, Tanh, 1)
MC_DEFINE_FUNCTION(logit, Logit, 1)
MC_DEFINE_FUNCTION(inverse_logit, InverseLogit, 1)
MC_DEFINE_FUNCTION(softplus, Softplus, 1)
MC_DEFINE_FUNCTION(log_gamma, LogGamma, 1)
MC_DEFINE_FUNCTION(min, Min, 2)
MC_DEFINE_FUNCTION(max, Max, 2)
/// where(condition, a, b): a where the condition holds, else b.
MC_DEFINE_FUNCTION(where, Where, 3)
MC_DEFINE_FUNCTION(log_sum_exp, LogSumExp, 2)
/// log_mix(weight, a, b): the log density of a mixture of two.
MC_DEFINE_FUNCTION(log_mix, LogMix, 3)

inline constexpr double infinity = detail::math::infinity;
inline constexpr double pi = detail::math::pi;

}  // namespace mc
