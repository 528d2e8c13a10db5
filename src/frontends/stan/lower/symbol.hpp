// A lane whose arithmetic writes IR. The functions and distributions of kernels/ run on it as they do on
// numbers, so a Stan program gets the same formulas and derivatives as a C++ model, with what is constant in
// them hoisted.
#pragma once

#include <manychain/kernels/distributions/truncation.hpp>
#include <manychain/kernels/generated/special.hpp>

#include "frontends/stan/ir/emitter.hpp"

namespace mc::detail::stan {

struct Symbol {
  using Real = double;
  static constexpr int width = 1;
  /// Where this thread's symbols go.
  static inline thread_local Emitter* out = nullptr;

  struct Mask {
    Id id;

    Symbol choose(Symbol yes, Symbol no) const { return made(Op::select, {id, yes.id, no.id}); }
    static bool any() { return true; }
    Mask operator!() const { return {made(Op::negation, {id}).id}; }
    friend Mask operator&&(Mask a, Mask b) { return {made(Op::both, {a.id, b.id}).id}; }
    friend Mask operator||(Mask a, Mask b) { return {made(Op::either, {a.id, b.id}).id}; }
  };

  Id id = nothing;

  Symbol() = default;
  Symbol(double value) : id(out->real(value)) {}
  static Symbol of(Id id) {
    Symbol symbol;
    symbol.id = id;
    return symbol;
  }
  static Symbol made(Op op, std::initializer_list<Id> operands, int which = 0);

  Symbol fma(Symbol b, Symbol c) const { return *this * b + c; }
  Symbol operator-() const { return made(Op::negate, {id}); }
  Symbol& operator*=(Symbol other) { return *this = *this * other; }
  friend Symbol operator+(Symbol a, Symbol b) { return made(Op::add, {a.id, b.id}); }
  friend Symbol operator-(Symbol a, Symbol b) { return made(Op::subtract, {a.id, b.id}); }
  friend Symbol operator*(Symbol a, Symbol b) { return made(Op::multiply, {a.id, b.id}); }
  friend Symbol operator/(Symbol a, Symbol b) { return made(Op::divide, {a.id, b.id}); }
  friend Mask operator<(Symbol a, Symbol b) { return {made(Op::less, {a.id, b.id}).id}; }
  friend Mask operator<=(Symbol a, Symbol b) { return {made(Op::less_equal, {a.id, b.id}).id}; }
  friend Mask operator==(Symbol a, Symbol b) { return {made(Op::equal, {a.id, b.id}).id}; }
  friend Mask operator>(Symbol a, Symbol b) { return b < a; }
  friend Mask operator>=(Symbol a, Symbol b) { return b <= a; }

#define MC_SYMBOL_FUNCTION(name) \
  friend Symbol lanes_##name(Symbol x) { return made(Op::name, {x.id}); }
  // clang-format off
  MC_SYMBOL_FUNCTION(abs) MC_SYMBOL_FUNCTION(floor) MC_SYMBOL_FUNCTION(sqrt) MC_SYMBOL_FUNCTION(exp)
  MC_SYMBOL_FUNCTION(exp_of_negative) MC_SYMBOL_FUNCTION(expm1) MC_SYMBOL_FUNCTION(log) MC_SYMBOL_FUNCTION(log1p)
  MC_SYMBOL_FUNCTION(sin) MC_SYMBOL_FUNCTION(cos) MC_SYMBOL_FUNCTION(atan)
  // clang-format on
#undef MC_SYMBOL_FUNCTION
};

inline math::WithDerivative<Symbol> special_of(Special which, std::initializer_list<Id> operands) {
  const Id call = Symbol::made(Op::special, operands, static_cast<int>(which)).id;
  return {Symbol::made(Op::part, {call}, 0), Symbol::made(Op::part, {call}, 1)};
}

template <int count>
Tails<Dual<Symbol, count>> tails_of(Special which, const Dual<Symbol, count>& a, const Dual<Symbol, count>& b,
                                    const Dual<Symbol, count>& c) {
  const Id call = Symbol::made(Op::special, {a.value.id, b.value.id, c.value.id}, static_cast<int>(which)).id;
  const auto part = [&](int k) { return Symbol::made(Op::part, {call}, k); };
  const auto tail = [&](int first) {
    return a.through(part(first), part(first + 1)) + b.through(0, part(first + 2)) +
           c.through(0, part(first + 3));
  };
  return {tail(0), tail(4)};
}

// The functions below stay whole: their terms depend on the precision, or they loop. These two are found by
// their arguments.

template <int count>
Tails<Dual<Symbol, count>> incomplete_gamma(const Dual<Symbol, count>& shape, const Dual<Symbol, count>& x,
                                            const Dual<Symbol, count>& log_x) {
  return tails_of(Special::gamma_tails, shape, x, log_x);
}
template <int count>
Tails<Dual<Symbol, count>> incomplete_beta(const Dual<Symbol, count>& a, const Dual<Symbol, count>& b,
                                           const Dual<Symbol, count>& logit) {
  return tails_of(Special::beta_tails, a, b, logit);
}

}  // namespace mc::detail::stan

namespace mc::detail::math {

template <>
inline stan::Symbol log1p_of_fraction(stan::Symbol x) {
  return stan::Symbol::made(stan::Op::log1p_of_fraction, {x.id});
}
template <>
inline stan::Symbol erfcx(stan::Symbol x) {
  return stan::Symbol::made(stan::Op::erfcx, {x.id});
}
template <>
inline WithDerivative<stan::Symbol> log_gamma(stan::Symbol x) {
  return stan::special_of(Special::log_gamma, {x.id});
}
template <>
inline WithDerivative<stan::Symbol> log_rising(stan::Symbol a, stan::Symbol n) {
  return stan::special_of(Special::log_rising, {a.id, n.id});
}

}  // namespace mc::detail::math
