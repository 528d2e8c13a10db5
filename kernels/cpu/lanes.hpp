// The CPU's lane type: an xsimd batch with a chain in each element.
#pragma once

#include <cstdint>
#include <limits>
#include <type_traits>

// GCC 12 takes the deliberately undefined operands of its own AVX-512 intrinsics for faults.
#if defined(__GNUC__) && !defined(__clang__) && !defined(__CUDACC__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop
#else
#include <xsimd/xsimd.hpp>
#endif

#include <manychain/kernels/math/lane.hpp>

namespace mc::detail {

/// The size is part of the type, so that units built for different instruction sets share no code.
/// xsimd's own name for them is not: its functions would then compete with ours in a user's model.
template <class T, int bytes = sizeof(xsimd::batch<T>)>
struct Lanes {
  using Real = T;
  using Batch = xsimd::batch<T>;
  using Bits = xsimd::batch<std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>>;
  static constexpr int width = Batch::size;

  struct Mask {
    xsimd::batch_bool<T> bits;

    Lanes choose(Lanes yes, Lanes no) const { return Lanes(xsimd::select(bits, yes.batch, no.batch)); }
    bool any() const { return xsimd::any(bits); }
    Mask operator!() const { return {~bits}; }
    friend Mask operator&&(Mask a, Mask b) { return {a.bits & b.bits}; }
    friend Mask operator||(Mask a, Mask b) { return {a.bits | b.bits}; }
    friend Mask operator&&(Mask a, bool b) { return a && all(b); }
    friend Mask operator&&(bool a, Mask b) { return all(a) && b; }
    friend Mask operator||(Mask a, bool b) { return a || all(b); }
    friend Mask operator||(bool a, Mask b) { return all(a) || b; }
    static Mask all(bool value) { return Lanes(value ? 1 : 0) > Lanes(0); }
  };

  Batch batch;

  Lanes() = default;
  explicit Lanes(Batch values) : batch(values) {}
  template <class Number>
  requires std::is_arithmetic_v<Number> Lanes(Number value) : batch(static_cast<T>(value)) {}

  static Lanes load(const T* from) { return Lanes(Batch::load_unaligned(from)); }
  void store(T* to) const { batch.store_unaligned(to); }
  Bits bits() const { return reinterpret<Bits>(batch); }
  static Lanes from_bits(Bits bits) { return Lanes(reinterpret<Batch>(bits)); }
  /// xsimd's bitwise_cast takes different arguments from one release to the next.
  template <class To, class From>
  static To reinterpret(From from) {
    typename To::register_type to;
    __builtin_memcpy(&to, &from.data, sizeof to);
    return To(to);
  }

  Lanes fma(Lanes b, Lanes c) const { return Lanes(xsimd::fma(batch, b.batch, c.batch)); }
  Lanes operator-() const { return Lanes(-batch); }

#define MC_LANES_ARITHMETIC(op)                                                    \
  friend Lanes operator op(Lanes a, Lanes b) { return Lanes(a.batch op b.batch); } \
  Lanes& operator op##=(Lanes other) { return *this = *this op other; }
  MC_LANES_ARITHMETIC(+)
  MC_LANES_ARITHMETIC(-)
  MC_LANES_ARITHMETIC(*)
  MC_LANES_ARITHMETIC(/)
#undef MC_LANES_ARITHMETIC

  friend Mask operator<(Lanes a, Lanes b) { return {a.batch < b.batch}; }
  friend Mask operator<=(Lanes a, Lanes b) { return {a.batch <= b.batch}; }
  friend Mask operator>(Lanes a, Lanes b) { return b < a; }
  friend Mask operator>=(Lanes a, Lanes b) { return b <= a; }
  friend Mask operator==(Lanes a, Lanes b) { return {a.batch == b.batch}; }

  friend Lanes lanes_abs(Lanes x) { return Lanes(xsimd::abs(x.batch)); }
  /// A NaN may give either operand.
  friend Lanes lanes_at_least(Lanes x, Lanes bound) { return Lanes(xsimd::max(x.batch, bound.batch)); }
  friend Lanes lanes_at_most(Lanes x, Lanes bound) { return Lanes(xsimd::min(x.batch, bound.batch)); }
  friend Lanes lanes_floor(Lanes x) { return Lanes(xsimd::floor(x.batch)); }
  friend Lanes lanes_sqrt(Lanes x) { return Lanes(xsimd::sqrt(x.batch)); }
  friend Lanes lanes_sin(Lanes x) { return Lanes(xsimd::sin(x.batch)); }
  friend Lanes lanes_cos(Lanes x) { return Lanes(xsimd::cos(x.batch)); }
  friend Lanes lanes_atan(Lanes x) { return Lanes(xsimd::atan(x.batch)); }
};

}  // namespace mc::detail
