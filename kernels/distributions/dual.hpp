// Forward-mode numbers, for the distribution functions: their continued fractions have no closed derivatives.
#pragma once

#include <manychain/kernels/autodiff/operations.hpp>

namespace mc::detail {

template <class L, int count>
struct Dual {
  using Lane = L;
  L value;
  L derivatives[count];

  MC_INLINE Dual(double constant) : value(constant) {
    for (L& derivative : derivatives) derivative = L(0);
  }
  /// The input of that index.
  MC_INLINE Dual(L initial, int index) : Dual(0) {
    value = initial;
    derivatives[index] = L(1);
  }

  /// An operation of two duals.
  template <class Operation>
  static MC_INLINE Dual of(Dual a, const Dual& b) {
    const auto result = Operation::at(a.value, b.value);
    a.value = result.value;
    MC_UNROLL
    for (int k = 0; k < count; ++k) {
      a.derivatives[k] = result.derivatives[0] * a.derivatives[k] + result.derivatives[1] * b.derivatives[k];
    }
    return a;
  }
  template <class Operation>
  MC_INLINE Dual through() const {
    const auto result = Operation::at(value);
    return through(result.value, result.derivatives[0]);
  }
  /// A function of this number, from its value and derivative here.
  MC_INLINE Dual through(L result, L derivative) const {
    Dual next = *this;
    next.value = result;
    MC_UNROLL
    for (int k = 0; k < count; ++k)
      next.derivatives[k] = math::select(derivatives[k] == L(0), L(0), derivative * derivatives[k]);
    return next;
  }

  friend MC_INLINE Dual operator+(const Dual& a, const Dual& b) { return of<Add>(a, b); }
  friend MC_INLINE Dual operator-(const Dual& a, const Dual& b) { return of<Subtract>(a, b); }
  friend MC_INLINE Dual operator*(const Dual& a, const Dual& b) { return of<Multiply>(a, b); }
  friend MC_INLINE Dual operator/(const Dual& a, const Dual& b) { return of<Divide>(a, b); }
  MC_INLINE Dual operator-() const { return through(-value, L(-1)); }

  MC_INLINE Dual log() const { return through<Log>(); }
  MC_INLINE Dual log1p() const { return through<Log1p>(); }
  MC_INLINE Dual exp() const { return through<Exp>(); }
  /// log(1 - exp(x))
  MC_INLINE Dual log_complement() const {
    return through(math::log1m_exp(value), L(-1) / math::expm1(-value));
  }

  /// This number where the mask holds, and the other elsewhere.
  MC_INLINE Dual where(MaskOf<L> mask, Dual other) const {
    other.value = math::select(mask, value, other.value);
    MC_UNROLL
    for (int k = 0; k < count; ++k)
      other.derivatives[k] = math::select(mask, derivatives[k], other.derivatives[k]);
    return other;
  }
};

}  // namespace mc::detail
