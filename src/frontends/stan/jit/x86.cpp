// The function's outline, its jumps and calls, and the instructions on general registers. An integer has 32
// bits, and is kept with its sign extended so that it can be an index.
#include "frontends/stan/jit/x86.hpp"

#include <bit>

namespace mc::detail::stan::jit {
namespace {

using Xbyak::Reg64;

/// rbx, rsi, rdi and r8 to r15.
constexpr std::uint32_t general_registers = 0xFFC8;
/// rbx, rbp and r12 to r15, which a function leaves as it found them.
constexpr std::uint32_t preserved = 0xF028;
constexpr int most_saved = 16 + 32 + 8;

/// Pages that are never written cost nothing.
std::size_t most_bytes(const Listing& listing) {
  std::size_t bytes = 4096;
  for (const Instruction& own : listing.instructions)
    bytes += own.action == Action::call ? 24 * most_saved : 96;
  return bytes;
}

}  // namespace

Assembler::Assembler(const Listing& listing, const Vectors& vectors)
    : CodeGenerator(most_bytes(listing), Xbyak::DontSetProtectRWE),
      is_wide_(vectors.bytes == 64),
      is_single_(vectors.real_bytes == sizeof(float)),
      allocation_(listing, {general_registers, is_wide_ ? 0xFFFFFFFC : 0xFFFC, is_wide_ ? 0xF8U : 0},
                  vectors.bytes),
      labels_(listing.labels) {
  allocation_.homes[Listing::frame].index = rbp.getIdx();
  frame_bytes = allocation_.frame_bytes + std::int64_t{sizeof(Cell)} * most_saved;
  write_constants(listing);
  entry = getCurr<Callback>();
  // With one more push the stack is aligned for calls.
  const Reg64 pushed[] = {rbx, rbp, r12, r13, r14, r15, rax};
  for (const Reg64& own : pushed) push(own);
  mov(rbp, rdi);
  for (std::size_t at = 0; at < listing.instructions.size(); ++at) {
    const Instruction& own = listing.instructions[at];
    const Value subject = own.action == Action::store ? own.from[2] : own.to;
    if (own.action > Action::store) {
      write_control(own, at);
    } else if (own.action == Action::any) {
      write_any(own);
    } else if (home(subject).file == general) {
      const bool compares = own.action >= Action::less && own.action <= Action::equal;
      write_general(own, listing.values[compares ? own.from[0] : subject].type);
    } else {
      home(subject).file == vector ? write_vector(own) : write_predicate(own);
    }
  }
  for (std::size_t k = std::size(pushed); k-- > 0;) pop(pushed[k]);
  vzeroupper();
  ret();
  setProtectModeRE();
}

void Assembler::write_constants(const Listing& listing) {
  const auto add_constant = [&](std::int64_t bits) {
    if (!constants_.try_emplace(bits, getCurr()).second) return;
    for (int k = 0; k < (is_single_ ? 16 : 8); ++k) db(static_cast<std::uint64_t>(bits), is_single_ ? 4 : 8);
  };
  add_constant(-1);
  for (const Instruction& own : listing.instructions) {
    if (own.action == Action::constant && home(own.to).file == vector) add_constant(own.number);
  }
}

void Assembler::move_live(std::size_t at, bool saves) {
  std::int64_t offset = allocation_.frame_bytes;
  for (const File file : {general, vector, predicate}) {
    std::uint32_t left = allocation_.live[file][at] & ~(file == general ? preserved : 0);
    for (; left != 0; left &= left - 1, offset += sizeof(Cell)) {
      const int index = std::countr_zero(left);
      const Xbyak::Address place = ptr[rbp + offset];
      if (file == general) saves ? mov(place, Reg64(index)) : mov(Reg64(index), place);
      if (file == vector) saves ? vmovups(place, vector_at(index)) : vmovups(vector_at(index), place);
      if (file == predicate) saves ? kmovw(place, Xbyak::Opmask(index)) : kmovw(Xbyak::Opmask(index), place);
    }
  }
}

void Assembler::write_control(const Instruction& own, std::size_t at) {
  if (own.action == Action::call) {
    move_live(at, true);
    vzeroupper();
    mov(rdi, rbp);
    mov(rax, own.number);
    call(rax);
    return move_live(at, false);
  }
  Xbyak::Label& label = labels_[own.number];
  if (own.action == Action::label) return L(label);
  if (own.action == Action::jump) return jmp(label, T_NEAR);
  const Reg64 first = general_in(own.from[0], rax);
  if (own.action == Action::jump_unless) {
    test(first, first);
    return jz(label, T_NEAR);
  }
  inc(first);
  set_general(own.to, first);
  const Home& limit = home(own.from[1]);
  limit.is_constant ? cmp(first, static_cast<std::uint32_t>(limit.bits))
                    : cmp(first, general_in(own.from[1], rcx));
  jl(label, T_NEAR);
}

void Assembler::load_general(const Reg64& to, Value value) {
  if (home(value).index < 0)
    return home(value).is_constant ? mov(to, home(value).bits) : mov(to, slot(value));
  if (home(value).index != to.getIdx()) mov(to, Reg64(home(value).index));
}

Reg64 Assembler::general_in(Value value, const Reg64& scratch) {
  if (home(value).index >= 0) return Reg64(home(value).index);
  load_general(scratch, value);
  return scratch;
}

void Assembler::set_general(Value value, const Reg64& from) {
  if (home(value).index < 0) return mov(slot(value), from);
  if (home(value).index != from.getIdx()) mov(Reg64(home(value).index), from);
}

Xbyak::Address Assembler::address_of(const Instruction& own) {
  const Reg64 base = general_in(own.from[0], rax);
  if (own.from[1] == none) return ptr[base + own.number];
  const Reg64 index = general_in(own.from[1], rcx);
  // An index is scaled by 8 at the most.
  if (own.stride <= 8) return ptr[base + index * own.stride + own.number];
  lea(rcx, ptr[index * 8]);
  return ptr[base + rcx * (own.stride / 8) + own.number];
}

void Assembler::write_general(const Instruction& own, jit::Type type) {
  const auto [a, b, c] = own.from;
  if (own.action == Action::store) {
    const Reg64 value = general_in(c, rdx);
    return type == jit::Type::integer ? mov(address_of(own), value.cvt32()) : mov(address_of(own), value);
  }
  const Reg64 to = general_for(own.to);
  switch (own.action) {
    case Action::constant:
      if (home(own.to).index >= 0) mov(to, own.number);
      return;
    case Action::copy: load_general(to, a); break;
    case Action::address: lea(to, address_of(own)); break;
    case Action::load:
      type == jit::Type::integer ? movsxd(to, dword[address_of(own).getRegExp()]) : mov(to, address_of(own));
      break;
    case Action::select:
      load_general(rax, c);
      test(general_in(a, rcx), general_in(a, rcx));
      cmovnz(rax, general_in(b, rcx));
      return set_general(own.to, rax);
    case Action::bit_and:
    case Action::bit_or:
    case Action::bit_xor: {
      load_general(rax, a);
      const Reg64 other = general_in(b, rcx);
      own.action == Action::bit_and  ? and_(rax, other)
      : own.action == Action::bit_or ? or_(rax, other)
                                     : xor_(rax, other);
      return set_general(own.to, rax);
    }
    case Action::to_word:
      vxorps(xmm0, xmm0, xmm0);
      vcvtsi2sd(xmm0, xmm0, general_in(a, rax));
      vmovq(to, xmm0);
      break;
    default: type == jit::Type::integer ? write_on_integers(own) : write_on_doubles(own);
  }
  set_general(own.to, to);
}

void Assembler::write_on_integers(const Instruction& own) {
  const Reg64 to = general_for(own.to);
  const Home& second = home(own.from[1]);
  if (own.action == Action::add || (own.action == Action::multiply && second.is_constant)) {
    const Reg64 first = general_in(own.from[0], rax);
    if (own.action == Action::multiply) {
      imul(eax, first.cvt32(), static_cast<int>(second.bits));
    } else {
      lea(eax, second.is_constant ? ptr[first + second.bits] : ptr[first + general_in(own.from[1], rcx)]);
    }
    return movsxd(to, eax);
  }
  load_general(rax, own.from[0]);
  const Xbyak::Reg32 other = general_in(own.from[1], rcx).cvt32();
  switch (own.action) {
    case Action::subtract: sub(eax, other); break;
    case Action::multiply: imul(eax, other); break;
    default:
      cmp(eax, other);
      own.action == Action::less ? setl(al) : own.action == Action::less_equal ? setle(al) : sete(al);
      return movzx(to, al);
  }
  movsxd(to, eax);
}

void Assembler::write_on_doubles(const Instruction& own) {
  const Reg64 to = general_for(own.to);
  vmovq(xmm0, general_in(own.from[0], rax));
  vmovq(xmm1, general_in(own.from[1], rax));
  switch (own.action) {
    case Action::add: vaddsd(xmm0, xmm0, xmm1); break;
    case Action::subtract: vsubsd(xmm0, xmm0, xmm1); break;
    case Action::multiply: vmulsd(xmm0, xmm0, xmm1); break;
    case Action::divide: vdivsd(xmm0, xmm0, xmm1); break;
    default: vcmpsd(xmm0, xmm0, xmm1, predicate_of(own.action)); vpsrlq(xmm0, xmm0, 63);
  }
  vmovq(to, xmm0);
}

}  // namespace mc::detail::stan::jit
