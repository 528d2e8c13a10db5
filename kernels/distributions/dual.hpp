// Forward-mode numbers, for the distribution functions: their continued fractions have no closed slopes.
#pragma once

#include <manychain/kernels/autodiff/operations.hpp>

namespace mc::detail {

template <class L, int count>
struct Dual {
  using Lane = L;
  L value;
  L slopes[count];

  MC_INLINE Dual(double constant) : value(constant) {
    for (L& slope : slopes) slope = L(0);
  }
  /// The input of that index.
  MC_INLINE Dual(L initial, int index) : Dual(0) {
    value = initial;
    slopes[index] = L(1);
  }

  /// An operation of two duals.
  template <class Operation>
  static MC_INLINE Dual of(Dual a, const Dual& b) {
    const auto result = Operation::at(a.value, b.value);
    a.value = result.value;
    MC_UNROLL
    for (int k = 0; k < count; ++k) {
      a.slopes[k] = result.slopes[0] * a.slopes[k] + result.slopes[1] * b.slopes[k];
    }
    return a;
  }
  template <class Operation>
  MC_INLINE Dual through() const {
    const auto result = Operation::at(value);
    return through(result.value, result.slopes[0]);
  }
  /// A function of this number, from its value and slope here.
  MC_INLINE Dual through(L result, L slope) const {
    Dual next = *this;
    next.value = result;
    MC_UNROLL
    for (int k = 0; k < count; ++k) next.slopes[k] = math::select(slopes[k] == L(0), L(0), slope * slopes[k]);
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
    for (int k = 0; k < count; ++k) other.slopes[k] = math::select(mask, slopes[k], other.slopes[k]);
    return other;
  }
};

}  // namespace mc::detail
