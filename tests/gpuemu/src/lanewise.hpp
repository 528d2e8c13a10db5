// Binds a C++ function to an instruction that applies it in each lane.
#pragma once

#include <algorithm>
#include <cfenv>
#include <cmath>
#include <limits>

#include "machine.hpp"

namespace emu {

using Operands = std::vector<Operand>;
template <class T>
using Unsigned = std::make_unsigned_t<T>;
template <class T>
using Wide =
    std::conditional_t<sizeof(T) == 8, std::conditional_t<std::is_signed_v<T>, __int128, unsigned __int128>,
                       std::conditional_t<std::is_signed_v<T>, s64, u64>>;

/// Binds d = f(a, b, ...), reading the operands as In...
template <class... In, class F>
bool map(Instruction& i, const Operands& o, F f) {
  if (o.size() != sizeof...(In) + 1) return false;
  [&]<size_t... K>(std::index_sequence<K...>) {
    i.run = [f, d = o[0].regs[0], r = std::array{o[K + 1].regs[0]...}](Frame& frame, u32 mask) {
      u64* out = frame.out(d);
      const std::array in{frame.in(r[K])...};
      for_lanes(mask, [&](int lane) { out[lane] = to_bits(f(from_bits<In>(in[K][lane])...)); });
    };
  }
  (std::index_sequence_for<In...>{});
  return true;
}

template <class F>
bool with_integer(std::string_view t, F f) {
  const bool is_signed = t[0] == 's';
  switch (t[0] == 'f' ? 0 : type_bytes(t)) {
    case 1: return is_signed ? f(s8{}) : f(u8{});
    case 2: return is_signed ? f(s16{}) : f(u16{});
    case 4: return is_signed ? f(s32{}) : f(u32{});
    case 8: return is_signed ? f(s64{}) : f(u64{});
  }
  return false;
}
template <class F>
bool with_type(std::string_view t, F f) {
  return t == "f32" ? f(float{}) : t == "f64" ? f(double{}) : with_integer(t, f);
}

template <class T>
T flush(T x) {
  return std::abs(x) < std::numeric_limits<T>::min() ? std::copysign(T(0), x) : x;
}
template <class T>
T saturate(T x) {
  return x > 0 ? std::min(x, T(1)) : T(0);
}

inline void apply_rounding(Instruction& i, const Opcode& op) {
  const int mode = op.has("rz")   ? FE_TOWARDZERO
                   : op.has("rm") ? FE_DOWNWARD
                   : op.has("rp") ? FE_UPWARD
                                  : FE_TONEAREST;
  if (mode != FE_TONEAREST)
    i.run = [mode, run = i.run](Frame& f, u32 mask) {
      std::fesetround(mode);
      run(f, mask);
      std::fesetround(FE_TONEAREST);
    };
}

bool bind_floating(Instruction& i, const Opcode& op, const Operands& o);  // floating.cpp
bool bind_integer(Instruction& i, const Opcode& op, const Operands& o);   // integer.cpp

}  // namespace emu
