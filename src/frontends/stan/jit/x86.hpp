// Writes a listing as x86-64 code, for AVX2 or AVX-512, through Xbyak.
//
// rbp holds the frame. An operand that has no register passes through rax, rcx or rdx, the first two vector
// registers, or k1 and k2.
#pragma once

#define XBYAK_NO_OP_NAMES
#include <xbyak/xbyak.h>

#include <deque>
#include <optional>

#include "frontends/stan/jit/frame.hpp"
#include "frontends/stan/jit/registers.hpp"

namespace mc::detail::stan::jit {

class Assembler : public Xbyak::CodeGenerator {
 public:
  Assembler(const Listing& listing, const Vectors& vectors);

  Callback entry = nullptr;
  std::int64_t frame_bytes = 0;

 private:
  using Home = Allocation::Home;
  const Home& home(Value value) const { return allocation_.homes[value]; }
  Xbyak::Address slot(Value value) const { return ptr[rbp + home(value).offset]; }
  Xbyak::Address address_of(const Instruction& own);
  void write_constants(const Listing& listing);
  void write_control(const Instruction& own, std::size_t at);
  void move_live(std::size_t at, bool saves);

  // General registers.
  /// Its own register, or else `scratch` with its value.
  Xbyak::Reg64 general_in(Value value, const Xbyak::Reg64& scratch);
  Xbyak::Reg64 general_for(Value value) const {
    return home(value).index < 0 ? rax : Xbyak::Reg64(home(value).index);
  }
  void load_general(const Xbyak::Reg64& to, Value value);
  void set_general(Value value, const Xbyak::Reg64& from);
  void write_general(const Instruction& own, jit::Type type);
  void write_on_integers(const Instruction& own);
  void write_on_doubles(const Instruction& own);

  // Vector registers and predicates.
  Xbyak::Xmm vector_at(int index) const {
    return Xbyak::Xmm(is_wide_ ? Xbyak::Operand::ZMM : Xbyak::Operand::YMM, index);
  }
  Xbyak::Xmm vector_in(Value value, int scratch);
  Xbyak::Xmm vector_for(Value value) const { return vector_at(std::max(home(value).index, 0)); }
  /// Its register or its memory, which is good until the next call.
  const Xbyak::Operand& anywhere(Value value);
  Xbyak::Opmask predicate_in(Value value, const Xbyak::Opmask& scratch);
  void write_vector(const Instruction& own);
  void write_product(const Instruction& own);
  void write_binary(const Instruction& own);
  void write_predicate(const Instruction& own);
  void write_any(const Instruction& own);

  bool is_wide_, is_single_;
  Allocation allocation_;
  std::deque<Xbyak::Label> labels_;
  std::map<std::int64_t, const void*> constants_;  ///< lanes by their bits, which stand before the code
  Xbyak::Xmm last_register_;
  std::optional<Xbyak::Address> last_address_;
};

/// The predicates of vcmpps and its like, all false for a NaN.
inline std::uint8_t predicate_of(Action action) {
  return action == Action::less ? 1 : action == Action::less_equal ? 2 : 0;
}

}  // namespace mc::detail::stan::jit
