// Integer and bit arithmetic.
#include <algorithm>
#include <bit>

#include "lanewise.hpp"

namespace emu {
namespace {

/// add.cc, addc, sub.cc, subc, mad.cc and madc. After a subtraction the flag means "no borrow", as nvcc
/// assumes.
template <class T>
bool with_carry(Instruction& i, const Opcode& op, const Operands& o) {
  const bool product = op.name()[0] == 'm', minus = op.name()[0] == 's', high = op.has("hi");
  const bool reads = op.name().size() == 4, writes = op.has("cc");
  i.run = [=](Frame& f, u32 mask) {
    for (int lane = 0; lane < 32; ++lane) {
      if (!(mask >> lane & 1)) continue;
      using U = Unsigned<T>;
      unsigned __int128 a = U(f.in(o[1].regs[0])[lane]), b = U(f.in(o[2].regs[0])[lane]);
      if (product) {
        a = U(Wide<T>(T(a)) * T(b) >> (high ? 8 * sizeof(T) : 0));
        b = U(f.in(o[3].regs[0])[lane]);
      }
      const u32 carry = reads ? f.warp.carry >> lane & 1 : minus;
      const unsigned __int128 r = a + (minus ? U(~b) : b) + carry;
      if (writes) f.warp.carry = (f.warp.carry & ~(1U << lane)) | u32(r >> 8 * sizeof(T) & 1) << lane;
      f.out(o[0].regs[0])[lane] = U(r);
    }
  };
  return true;
}

template <class T>
bool integer(Instruction& i, const Opcode& op, const Operands& o) {
  using U = Unsigned<T>;
  constexpr u32 bits = 8 * sizeof(T);
  const std::string& n = op.name();
  if (op.has("cc") || n == "addc" || n == "subc" || n == "madc") return with_carry<T>(i, op, o);
  if (op.has("sat") || op.has("relu")) return false;
  if (n == "add") return map<u64, u64>(i, o, [](u64 a, u64 b) { return a + b; });
  if (n == "sub") return map<u64, u64>(i, o, [](u64 a, u64 b) { return a - b; });
  if (n == "neg") return map<u64>(i, o, [](u64 a) { return -a; });
  if (n == "and") return map<u64, u64>(i, o, [](u64 a, u64 b) { return a & b; });
  if (n == "or") return map<u64, u64>(i, o, [](u64 a, u64 b) { return a | b; });
  if (n == "xor") return map<u64, u64>(i, o, [](u64 a, u64 b) { return a ^ b; });
  if (n == "not") return map<u64>(i, o, [](u64 a) { return ~a; });
  if (n == "mul" && op.has("lo")) return map<u64, u64>(i, o, [](u64 a, u64 b) { return a * b; });
  if (n == "mad" && op.has("lo"))
    return map<u64, u64, u64>(i, o, [](u64 a, u64 b, u64 c) { return a * b + c; });
  const u32 shift = op.has("hi") ? bits : 0;
  if (n == "mul") return map<T, T>(i, o, [shift](T a, T b) { return u64(Wide<T>(a) * b >> shift); });
  if (n == "mad")
    return map<T, T, u64>(i, o, [shift](T a, T b, u64 c) { return u64(Wide<T>(a) * b >> shift) + c; });
  auto low24 = [](T a) { return Wide<T>(T(U(a) << 8) >> 8); };
  if (n == "mul24") return map<T, T>(i, o, [=](T a, T b) { return u64(low24(a) * low24(b) >> shift / 2); });
  if (n == "mad24")
    return map<T, T, u64>(i, o, [=](T a, T b, u64 c) { return u64(low24(a) * low24(b) >> shift / 2) + c; });
  if (n == "div") return map<T, T>(i, o, [](T a, T b) { return b ? T(Wide<T>(a) / b) : T(-1); });
  if (n == "rem") return map<T, T>(i, o, [](T a, T b) { return b ? T(Wide<T>(a) % b) : T(-1); });
  if (n == "abs") return map<T>(i, o, [](T a) { return a > 0 ? u64(a) : -u64(a); });
  if (n == "min") return map<T, T>(i, o, [](T a, T b) { return std::min(a, b); });
  if (n == "max") return map<T, T>(i, o, [](T a, T b) { return std::max(a, b); });
  if (n == "sad")
    return map<T, T, u64>(i, o, [](T a, T b, u64 c) { return c + (a < b ? u64(b) - a : u64(a) - b); });
  if (n == "cnot") return map<T>(i, o, [](T a) { return a == 0; });
  if (n == "shl") return map<u64, u32>(i, o, [](u64 a, u32 b) { return b < bits ? a << b : 0; });
  if (n == "shr")
    return map<T, u32>(
        i, o, [](T a, u32 b) { return b < bits ? T(a >> b) : T(std::is_signed_v<T> ? a >> (bits - 1) : 0); });
  if (n == "popc") return map<U>(i, o, [](U a) { return std::popcount(a); });
  if (n == "clz") return map<U>(i, o, [](U a) { return std::countl_zero(a); });
  if (n == "brev")
    return map<U>(i, o, [](U a) {
      U r = 0;
      for (u32 k = 0; k < bits; ++k) r = r << 1 | (a >> k & 1);
      return r;
    });
  if (n == "bfind")
    return map<T>(i, o, [amount = op.has("shiftamt")](T a) {
      const U x = a > 0 || !std::is_signed_v<T> || a == 0 ? U(a) : U(~a);
      return !x ? ~0U : amount ? u32(std::countl_zero(x)) : bits - 1 - std::countl_zero(x);
    });
  if (n == "bfe")
    return map<U, u8, u8>(i, o, [](U a, u32 at, u32 length) {
      const u64 sign = std::is_signed_v<T> && length ? a >> std::min(at + length - 1, bits - 1) & 1 : 0;
      const u32 kept = at < bits ? std::min(length, bits - at) : 0;
      const u64 field = kept < 64 ? (1ULL << kept) - 1 : ~0ULL;
      return (kept ? a >> at & field : 0) | (-sign & ~field);
    });
  if (n == "bfi")
    return map<u64, u64, u8, u8>(i, o, [](u64 a, u64 b, u32 at, u32 length) {
      if (at >= bits) return b;
      const u64 field = (length < 64 ? (1ULL << length) - 1 : ~0ULL) << at;
      return (b & ~field) | (a << at & field);
    });
  const bool clamp = op.has("clamp");
  if (n == "shf")
    return map<u32, u32, u32>(i, o, [clamp, left = op.has("l")](u32 lo, u32 hi, u32 c) {
      const u32 by = clamp ? std::min(c, 32U) : c & 31;
      const u64 pair = u64(hi) << 32 | lo;
      return u32(left ? pair << by >> 32 : pair >> by);
    });
  if (n == "bmsk")
    return map<u32, u32>(i, o, [clamp](u32 a, u32 b) {
      return u32(((1ULL << (clamp ? std::min(b, 32U) : b & 31)) - 1) << (clamp ? std::min(a, 32U) : a & 31));
    });
  if (n == "szext")
    return map<u64, u32>(i, o, [clamp](u64 a, u32 b) {
      const u32 kept = clamp ? std::min(b, 32U) : b & 31;
      return !kept                 ? 0
             : std::is_signed_v<T> ? u64(s64(a << (64 - kept)) >> (64 - kept))
                                   : a << (64 - kept) >> (64 - kept);
    });
  if (n == "lop3")
    return map<u32, u32, u32, u32>(i, o, [](u32 a, u32 b, u32 c, u32 table) {
      u32 r = 0;
      for (int k = 0; k < 8; ++k)
        if (table >> k & 1) r |= (k & 4 ? a : ~a) & (k & 2 ? b : ~b) & (k & 1 ? c : ~c);
      return r;
    });
  if (n == "prmt" && op.parts.size() == 2)
    return map<u32, u32, u32>(i, o, [](u32 a, u32 b, u32 select) {
      u32 r = 0;
      for (int k = 0; k < 4; ++k, select >>= 4) {
        const u8 byte = u8((u64(b) << 32 | a) >> 8 * (select & 7));
        r |= u32(select & 8 ? u8(s8(byte) >> 7) : byte) << 8 * k;
      }
      return r;
    });
  return false;
}

}  // namespace

bool bind_integer(Instruction& i, const Opcode& op, const Operands& o) {
  return with_integer(op.types()[0], [&]<class T>(T) { return integer<T>(i, op, o); });
}

}  // namespace emu
