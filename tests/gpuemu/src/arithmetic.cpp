// Register-to-register instructions: comparisons, conversions and moves, and the way to the others.
#include <algorithm>
#include <cmath>
#include <limits>

#include "lanewise.hpp"

namespace emu {
namespace {

/// setp and set. Bit k of `accepts` stands for: less, equal, greater, unordered.
template <class T>
bool compare(Instruction& i, const Opcode& op, const Operands& o) {
  static const std::map<std::string, u32> relations{
      {"lt", 1},   {"eq", 2},   {"le", 3},  {"gt", 4},   {"ne", 5},   {"ge", 6},
      {"num", 7},  {"nan", 8},  {"ltu", 9}, {"equ", 10}, {"leu", 11}, {"gtu", 12},
      {"neu", 13}, {"geu", 14}, {"lo", 1},  {"ls", 3},   {"hi", 4},   {"hs", 6}};
  const u32 accepts = relations.at(op.parts[1]);
  const bool ftz = op.has("ftz");
  auto holds = [=](T a, T b) {
    if constexpr (std::is_floating_point_v<T>)
      if (ftz) {
        a = flush(a);
        b = flush(b);
      }
    return (accepts & (a < b ? 1 : a == b ? 2 : a > b ? 4 : 8)) != 0;
  };
  if (std::is_same_v<T, double>) i.unit = Fp64;
  const u64 yes = op.name() == "setp" ? 1 : op.types()[0] == "f32" ? to_bits(1.0F) : ~0ULL;
  if (o.size() == 3 && o[0].regs.size() == 1)
    return map<T, T>(i, o, [=](T a, T b) { return holds(a, b) ? yes : 0; });
  const char join = op.has("and") ? '&' : op.has("or") ? '|' : '^';
  i.run = [=](Frame& f, u32 mask) {
    for_lanes(mask, [&](int lane) {
      const bool t = holds(from_bits<T>(f.in(o[1].regs[0])[lane]), from_bits<T>(f.in(o[2].regs[0])[lane]));
      const bool c = o.size() > 3 && bool(f.in(o[3].regs[0])[lane] & 1) != o[3].negated;
      for (size_t k = 0; k < o[0].regs.size(); ++k) {
        const bool r = t != (k == 1);
        f.out(o[0].regs[k])[lane] = (join == '&' ? r && c : join == '|' ? r || c : r != c) ? yes : 0;
      }
    });
  };
  return true;
}

template <class To, class From>
bool convert(Instruction& i, const Opcode& op, const Operands& o) {
  const bool sat = op.has("sat"), ftz = op.has("ftz");
  const int whole = op.has("rni") ? 1 : op.has("rzi") ? 2 : op.has("rmi") ? 3 : op.has("rpi") ? 4 : 0;
  if (std::is_same_v<To, double> || std::is_same_v<From, double>) i.unit = Fp64;
  const bool bound = map<From>(i, o, [=](From a) -> To {
    using Limits = std::numeric_limits<To>;
    if constexpr (std::is_floating_point_v<From>) {
      if (ftz && sizeof(From) == 4) a = flush(a);
      a = whole == 1   ? std::nearbyint(a)
          : whole == 2 ? std::trunc(a)
          : whole == 3 ? std::floor(a)
          : whole == 4 ? std::ceil(a)
                       : a;
    }
    if constexpr (std::is_floating_point_v<To>) {
      const To r = ftz && sizeof(To) == 4 ? flush(To(a)) : To(a);
      return sat ? saturate(r) : r;
    } else if constexpr (std::is_floating_point_v<From>) {
      if (a != a) return sizeof(From) == 8 || sizeof(To) == 8 ? To(1ULL << (8 * sizeof(To) - 1)) : 0;
      return a <= From(Limits::min()) ? Limits::min() : a >= From(Limits::max()) ? Limits::max() : To(a);
    } else {
      return sat ? To(std::clamp<__int128>(a, Limits::min(), Limits::max())) : To(a);
    }
  });
  if (bound) apply_rounding(i, op);
  return bound;
}

bool move(Instruction& i, const Opcode& op, const Operands& o) {
  const size_t pieces = std::max(o[0].regs.size(), o[1].regs.size());
  if (pieces == 1) return map<u64>(i, o, [offset = o[1].offset](u64 a) { return a + offset; });
  const u32 bits = 8 * type_bytes(op.types()[0]) / pieces;
  i.run = [bits, to = o[0].regs, from = o[1].regs](Frame& f, u32 mask) {
    for_lanes(mask, [&](int lane) {
      const u64 field = (1ULL << bits) - 1;
      u64 whole = from.size() == 1 ? f.in(from[0])[lane] : 0;
      if (from.size() > 1)
        for (size_t k = 0; k < from.size(); ++k) whole |= (f.in(from[k])[lane] & field) << bits * k;
      if (to.size() == 1)
        f.out(to[0])[lane] = whole;
      else
        for (size_t k = 0; k < to.size(); ++k) f.out(to[k])[lane] = whole >> bits * k & field;
    });
  };
  return true;
}

}  // namespace

bool bind_arithmetic(Instruction& i, const Opcode& op, const Operands& o) {
  const std::string& n = op.name();
  const auto types = op.types();
  if (n == "isspacep") {
    const u64 tag = op.has("shared")  ? shared_tag
                    : op.has("local") ? local_tag
                    : op.has("param") ? parameter_tag
                                      : global_tag;
    return map<u64>(i, o, [tag](u64 a) { return ((a & tag_mask) ? a & tag_mask : global_tag) == tag; });
  }
  if (types.empty() || o.size() < 2) return false;
  if (n == "mov") return move(i, op, o);
  if (n == "selp") return map<u64, u64, u64>(i, o, [](u64 a, u64 b, u64 c) { return c & 1 ? a : b; });
  if (n == "slct")
    return map<u64, u64, u64>(i, o, [real = types[1] == "f32"](u64 a, u64 b, u64 c) {
      return (real ? from_bits<float>(c) >= 0 : s32(c) >= 0) ? a : b;
    });
  if (n == "cvta")
    return map<u64>(i, o, [shared = op.has("shared"), to = op.has("to"), offset = o[1].offset](u64 a) {
      return !shared ? a + offset : to ? u32(a) : shared_tag | u32(a + offset);
    });
  if (n == "cvt")
    return types.size() == 2 && with_type(types[0], [&]<class To>(To) {
             return with_type(types[1], [&]<class From>(From) { return convert<To, From>(i, op, o); });
           });
  if (n == "setp" || n == "set")
    return with_type(types.back(), [&]<class T>(T) { return compare<T>(i, op, o); });
  const bool bound = bind_floating(i, op, o) || bind_integer(i, op, o);
  if (!bound) i.unit = Other;
  return bound;
}

}  // namespace emu
