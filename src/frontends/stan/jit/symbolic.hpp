// A lane whose arithmetic writes instructions. With it, the kernels' own exp, log and sums become machine
// code, and are not written again.
#pragma once

#include <bit>
#include <span>

#include <manychain/kernels/cpu/elementary.hpp>

#include "frontends/stan/jit/frame.hpp"
#include "frontends/stan/jit/listing.hpp"

namespace mc::detail::stan::jit {

class LaneWriter : public Writer {
 public:
  /// A lane is made from a bare number, so it must find its writer here.
  static inline thread_local LaneWriter* current = nullptr;

  explicit LaneWriter(const Vectors& own) : vectors(own) { current = this; }
  LaneWriter(const LaneWriter&) = delete;
  LaneWriter& operator=(const LaneWriter&) = delete;
  ~LaneWriter() { current = nullptr; }

  static Place cell(std::size_t first, std::size_t index = 0) {
    return {.base = Listing::frame, .offset = static_cast<std::int64_t>(first + index * sizeof(Cell))};
  }
  void call(Callback callback, const std::vector<Value>& arguments) {
    for (std::size_t k = 0; k < arguments.size(); ++k)
      store(cell(offsetof(Frame, arguments), k), arguments[k]);
    control(Action::call, std::bit_cast<std::int64_t>(callback));
  }
  /// Of the last call.
  Value result(Type type, std::size_t index = 0) {
    return read(Action::load, type, cell(offsetof(Frame, arguments), index));
  }

  const Vectors& vectors;
};

template <class Real>
using Symbolic = Lanes<Real, 0>;

}  // namespace mc::detail::stan::jit

template <class T>
struct mc::detail::Lanes<T, 0> {
  using Real = T;
  using Action = stan::jit::Action;
  using Type = stan::jit::Type;
  using Value = stan::jit::Value;
  static constexpr int width = 0;

  static stan::jit::LaneWriter& out() { return *stan::jit::LaneWriter::current; }

  struct Mask {
    Value value;
    Lanes choose(Lanes yes, Lanes no) const { return of(out().select(value, yes.value, no.value)); }
  };

  struct Bits {
    Value value;
    Bits operator+(Bits other) const { return {out().apply(Action::add_bits, value, other.value)}; }
    Bits operator-(Bits other) const { return {out().apply(Action::subtract_bits, value, other.value)}; }
    Bits operator<<(int count) const { return shifted(Action::shift_left, count); }
    Bits operator>>(int count) const { return shifted(Action::shift_right, count); }
    Bits shifted(Action action, int count) const {
      return {out().apply(action, Type::lane, {value, stan::jit::none, stan::jit::none}, count)};
    }
  };

  Value value = stan::jit::none;

  Lanes() = default;
  template <class Number>
  requires std::is_arithmetic_v<Number> Lanes(Number number)
      : value(out().constant(Type::lane, std::bit_cast<Integer>(static_cast<T>(number)))) {}
  static Lanes of(Value own) { return std::bit_cast<Lanes>(own); }

  Bits bits() const { return {value}; }
  static Lanes from_bits(Bits bits) { return of(bits.value); }

  Lanes with(Action action, Lanes other = {}) const { return of(out().apply(action, value, other.value)); }
  Lanes fma(Lanes b, Lanes c) const { return of(out().apply(Action::fma, value, b.value, c.value)); }
  Lanes operator-() const { return with(Action::bit_xor, Lanes(-0.0)); }
  friend Lanes operator+(Lanes a, Lanes b) { return a.with(Action::add, b); }
  friend Lanes operator-(Lanes a, Lanes b) { return a.with(Action::subtract, b); }
  friend Lanes operator*(Lanes a, Lanes b) { return a.with(Action::multiply, b); }
  friend Lanes operator/(Lanes a, Lanes b) { return a.with(Action::divide, b); }
  Lanes& operator+=(Lanes other) { return *this = *this + other; }
  Lanes& operator*=(Lanes other) { return *this = *this * other; }

  friend Mask operator<(Lanes a, Lanes b) { return {out().compare(Action::less, a.value, b.value)}; }
  friend Mask operator<=(Lanes a, Lanes b) { return {out().compare(Action::less_equal, a.value, b.value)}; }
  friend Mask operator==(Lanes a, Lanes b) { return {out().compare(Action::equal, a.value, b.value)}; }
  friend Mask operator>(Lanes a, Lanes b) { return b < a; }

  friend Lanes lanes_abs(Lanes x) {
    return x.with(Action::bit_and, of(out().constant(Type::lane, std::numeric_limits<Integer>::max())));
  }
  friend Lanes lanes_floor(Lanes x) { return x.with(Action::floor); }
  friend Lanes lanes_sqrt(Lanes x) { return x.with(Action::sqrt); }
  friend Lanes lanes_sin(Lanes x) { return x.through(out().vectors.sin); }
  friend Lanes lanes_cos(Lanes x) { return x.through(out().vectors.cos); }
  friend Lanes lanes_atan(Lanes x) { return x.through(out().vectors.atan); }

 private:
  using Integer = std::conditional_t<sizeof(T) == 4, std::int32_t, std::int64_t>;

  Lanes through(stan::jit::Callback callback) const {
    out().call(callback, {value});
    return of(out().result(Type::lane));
  }
};
