// The instructions on lanes and masks. Under AVX2 a mask is a vector whose elements have all bits or none.
#include <stdexcept>

#include "frontends/stan/jit/x86.hpp"

/// The form of an instruction for the chains' precision.
#define MC_PACKED(name, ...) (is_single_ ? name##ps(__VA_ARGS__) : name##pd(__VA_ARGS__))
#define MC_ON_BITS(name, ...) (is_single_ ? name##d(__VA_ARGS__) : name##q(__VA_ARGS__))

namespace mc::detail::stan::jit {

using Xbyak::Opmask;
using Xbyak::Xmm;

const Xbyak::Operand& Assembler::anywhere(Value value) {
  if (home(value).index >= 0) return last_register_ = vector_at(home(value).index);
  return last_address_.emplace(home(value).is_constant ? ptr[rip + constants_.at(home(value).bits)]
                                                       : slot(value));
}

Xmm Assembler::vector_in(Value value, int scratch) {
  if (home(value).index >= 0) return vector_at(home(value).index);
  vmovups(vector_at(scratch), anywhere(value));
  return vector_at(scratch);
}

Opmask Assembler::predicate_in(Value value, const Opmask& scratch) {
  if (home(value).index >= 0) return Opmask(home(value).index);
  kmovw(scratch, slot(value));
  return scratch;
}

/// The processor overwrites one of the three operands.
void Assembler::write_product(const Instruction& own) {
  auto [a, b, c] = own.from;
  const Xmm to = vector_for(own.to);
  const auto is_overwritten = [&](Value value) { return home(value).index == to.getIdx(); };
  if (is_overwritten(b) || home(a).index < 0) std::swap(a, b);
  if (is_overwritten(a)) {
    const Xmm factor = vector_in(b, 1);
    if (own.action == Action::fma) MC_PACKED(vfmadd213, to, factor, anywhere(c));
    if (own.action == Action::fms) MC_PACKED(vfmsub213, to, factor, anywhere(c));
    if (own.action == Action::fnma) MC_PACKED(vfnmadd213, to, factor, anywhere(c));
    return;
  }
  if (!is_overwritten(c)) vmovups(to, anywhere(c));
  const Xmm factor = vector_in(a, 1);
  if (own.action == Action::fma) MC_PACKED(vfmadd231, to, factor, anywhere(b));
  if (own.action == Action::fms) MC_PACKED(vfmsub231, to, factor, anywhere(b));
  if (own.action == Action::fnma) MC_PACKED(vfnmadd231, to, factor, anywhere(b));
}

void Assembler::write_binary(const Instruction& own) {
  const Xmm to = vector_for(own.to);
  const bool commutes = own.action == Action::add || own.action == Action::multiply;
  const int first = commutes && home(own.from[0]).index < 0 ? 1 : 0;
  const Xmm a = vector_in(own.from[first], 0);
  const Xbyak::Operand& b = anywhere(own.from[1 - first]);
  switch (own.action) {
    case Action::add: return MC_PACKED(vadd, to, a, b);
    case Action::subtract: return MC_PACKED(vsub, to, a, b);
    case Action::multiply: return MC_PACKED(vmul, to, a, b);
    case Action::divide: return MC_PACKED(vdiv, to, a, b);
    case Action::max: return MC_PACKED(vmax, to, a, b);
    case Action::min: return MC_PACKED(vmin, to, a, b);
    case Action::bit_and: return MC_PACKED(vand, to, a, b);
    case Action::bit_or: return MC_PACKED(vor, to, a, b);
    case Action::bit_xor: return MC_PACKED(vxor, to, a, b);
    case Action::add_bits: return MC_ON_BITS(vpadd, to, a, b);
    case Action::subtract_bits: return MC_ON_BITS(vpsub, to, a, b);
    default: return MC_PACKED(vcmp, to, a, b, predicate_of(own.action));
  }
}

void Assembler::write_vector(const Instruction& own) {
  constexpr std::uint8_t downwards = 9;
  const auto [a, b, c] = own.from;
  if (own.action == Action::store) return vmovups(address_of(own), vector_in(c, 0));
  const Xmm to = vector_for(own.to);
  const auto shift = static_cast<std::uint8_t>(own.number);
  switch (own.action) {
    case Action::constant:
      if (home(own.to).index >= 0) vmovups(to, ptr[rip + constants_.at(own.number)]);
      return;
    case Action::copy:
      if (home(own.to).index < 0) return vmovups(slot(own.to), vector_in(a, 0));
      if (home(a).index != to.getIdx()) vmovups(to, anywhere(a));
      return;
    case Action::load: vmovups(to, address_of(own)); break;
    case Action::to_lane:
      vmovq(xmm0, general_in(a, rax));
      if (is_single_) vcvtsd2ss(xmm0, xmm0, xmm0);
      is_single_ ? vbroadcastss(to, xmm0) : vpbroadcastq(to, xmm0);
      break;
    case Action::broadcast:
      is_single_ ? vbroadcastss(to, address_of(own)) : vpbroadcastq(to, address_of(own));
      break;
    case Action::fma:
    case Action::fms:
    case Action::fnma: write_product(own); break;
    case Action::sqrt: MC_PACKED(vsqrt, to, anywhere(a)); break;
    case Action::floor:
      is_wide_ ? MC_PACKED(vrndscale, to, anywhere(a), downwards)
               : MC_PACKED(vround, to, anywhere(a), downwards);
      break;
    case Action::shift_left: MC_ON_BITS(vpsll, to, vector_in(a, 0), shift); break;
    case Action::shift_right: MC_ON_BITS(vpsrl, to, vector_in(a, 0), shift); break;
    case Action::negation: vxorps(to, vector_in(a, 0), ptr[rip + constants_.at(-1)]); break;
    case Action::select: {
      const Xmm no = vector_in(c, 0);
      if (is_wide_) {
        const Opmask mask = predicate_in(a, k1);
        MC_PACKED(vblendm, to | mask, no, anywhere(b));
      } else {
        const Xmm mask = vector_in(a, 1);
        MC_PACKED(vblendv, to, no, anywhere(b), mask);
      }
      break;
    }
    default: write_binary(own);
  }
  if (home(own.to).index < 0) vmovups(slot(own.to), to);
}

void Assembler::write_predicate(const Instruction& own) {
  const auto [a, b, c] = own.from;
  const Opmask to(std::max(home(own.to).index, 1));
  switch (own.action) {
    case Action::less:
    case Action::less_equal:
    case Action::equal: {
      const Xmm first = vector_in(a, 0);
      MC_PACKED(vcmp, to, first, anywhere(b), predicate_of(own.action));
      break;
    }
    case Action::bit_and: kandw(to, predicate_in(a, k1), predicate_in(b, k2)); break;
    case Action::bit_or: korw(to, predicate_in(a, k1), predicate_in(b, k2)); break;
    case Action::negation: knotw(to, predicate_in(a, k1)); break;
    default: throw std::logic_error("the JIT keeps no mask in memory");
  }
  if (home(own.to).index < 0) kmovw(slot(own.to), to);
}

void Assembler::write_any(const Instruction& own) {
  is_wide_ ? kmovw(eax, predicate_in(own.from[0], k1)) : vmovmskps(eax, vector_in(own.from[0], 0));
  test(eax, is_wide_ && is_single_ ? 0xFFFF : 0xFF);
  setnz(al);
  movzx(eax, al);
  set_general(own.to, rax);
}

}  // namespace mc::detail::stan::jit

#undef MC_PACKED
#undef MC_ON_BITS
