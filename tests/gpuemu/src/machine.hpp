// The emulated machine: tagged addresses, warps, decoded instructions and counters.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace emu {

using u8 = std::uint8_t;
using u16 = std::uint16_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using s8 = std::int8_t;
using s16 = std::int16_t;
using s32 = std::int32_t;
using s64 = std::int64_t;

/// The program did something that a GPU would not allow.
struct Fault : std::runtime_error {
  using runtime_error::runtime_error;
};
/// The program is valid, but uses something that is not emulated.
struct Unsupported : std::runtime_error {
  using runtime_error::runtime_error;
};

// Device addresses are non-canonical, so a host dereference crashes as it would beside a real GPU.
constexpr u64 global_tag = 0x0DULL << 56, shared_tag = 0x0EULL << 56, local_tag = 0x0FULL << 56,
              parameter_tag = 0x0CULL << 56, tag_mask = 0xFFULL << 56;
constexpr int slot_shift = 36;
constexpr u64 offset_mask = (1ULL << slot_shift) - 1, slot_count = 1ULL << 20;
constexpr u32 full_warp = 0xFFFFFFFF;

struct Allocation {
  u8* bytes = nullptr;
  u64 size = 0;
  int device = 0;
};

struct Memory {
  std::vector<Allocation> slots{1};
  std::map<u64, u64> mapped;  // pinned and managed host ranges: start -> size
  std::array<u64, 16> used{};
  u64 next = 1;

  u64 allocate(u64 size, int device);
  bool release(u64 address);
  const Allocation* find(u64 address, u64 size) const {
    const u64 slot = (address & ~tag_mask) >> slot_shift;
    if ((address & tag_mask) != global_tag || slot >= slots.size()) return nullptr;
    const Allocation& a = slots[slot];
    return a.bytes && (address & offset_mask) + size <= a.size ? &a : nullptr;
  }
  bool is_mapped(u64 address, u64 size) const;
};
Memory& memory();

enum Unit { Other, Fp32, Fp64, Special, GlobalAccess, SharedAccess, LocalAccess, Tensor, unit_count };

struct Counters {
  u64 launches = 0, threads = 0, lanes = 0, sectors = 0, ideal_sectors = 0;
  u64 block_threads = 0, shared_bytes = 0;  // of the largest block
  u64 longest = 0;                          // the instructions of each launch's busiest warp, summed
  u64 events = 0, event_lanes = 0;          // at __prof_trigger
  std::array<u64, unit_count> issued{};     // warp instructions
};

struct alignas(64) Lanes {
  u64 v[32];
};
struct Frame;
struct Function;

/// An operand is a register (reg >= 0) or entry ~reg of the function's constants.
struct Operand {
  std::vector<int> regs;  // several for {a, b} and p|q
  s64 offset = 0;
  bool negated = false;
};

enum class Flow { Plain, Branch, Switch, Call, Return, Exit, WarpSync, BlockSync };

struct Slot {
  u32 offset = 0, size = 0;
};

struct Instruction {
  Flow flow = Flow::Plain;
  Unit unit = Other;
  bool guarded = false, guard_negated = false;
  bool is_aligned = false;  // of a BlockSync: the whole block must be at this very instruction
  int guard = 0;
  int selector = 0;  // the member mask of a WarpSync, the barrier of a BlockSync, the index of a Switch
  std::vector<u32> targets;
  std::function<void(Frame&, u32 mask)> run;
  std::string callee;
  std::vector<Slot> arguments, results;
  std::string_view text;
};

struct Variable {
  u64 size = 0;
  std::vector<u8> initial;
  std::vector<std::pair<u64, std::string>> pointers;  // offset -> the variable pointed to
  std::map<int, u64> address;                         // by device
};

struct SharedVariable {
  u32 align = 0, size = 0;
  bool dynamic = false;
};

struct Module {
  explicit Module(std::string ptx);
  u64 address_of(const std::string& variable, int device);
  Function& function(const std::string& name);

  std::string text;
  int arch = 0;
  std::map<std::string, Variable> variables;
  std::map<std::string, SharedVariable> shared;
  std::map<std::string, std::unique_ptr<Function>> functions;
};

struct Function {
  Module* module = nullptr;
  std::string name;
  std::string_view source;
  bool is_kernel = false, decoded = false, has_barrier = false;
  std::vector<Instruction> code;
  std::vector<Lanes> constants;
  std::vector<std::pair<int, std::string>> symbols;  // registers that are set on entry
  std::vector<std::pair<int, u32>> frame_addresses;  // register -> offset in the local frame
  std::vector<Slot> parameters, results;
  std::vector<std::string> callees;
  int registers = 0;
  u32 frame_bytes = 0, parameter_bytes = 0, max_threads = 1024, max_dynamic_shared = 0;
};

struct Launch {
  std::array<u32, 3> grid, block;
  u32 dynamic_shared = 0;
  int device = 0;
  std::vector<u8> parameters;
  u32 stack_limit = 0;  // cudaLimitStackSize
};

struct Block {
  const Launch* launch;
  Counters* counters;
  std::array<u32, 3> index;
  std::vector<u8> shared;
  std::map<std::string, u32> shared_offsets;
  u32 stack_bytes = 0;
  u32 votes = 0, voters = 0, last_votes = 0, last_voters = 0;  // for bar.red
};

struct Warp {
  Block* block;
  u32 index = 0, present = 0, exited = 0, carry = 0, local_top = 0;
  u64 issued = 0;
  const Instruction* barrier = nullptr;  // at which it waits; null once it has ended
  u32 barrier_number = 0;
  std::array<std::vector<u8>, 32> local;
  std::function<void()> wait_for_block;
};

struct Frame {
  Warp& warp;
  Lanes* registers;
  const Lanes* constants;
  const u64* in(int reg) const { return reg >= 0 ? registers[reg].v : constants[~reg].v; }
  u64* out(int reg) const { return registers[reg].v; }
};

template <class T>
T from_bits(u64 bits) {
  if constexpr (std::is_same_v<T, float>)
    return __builtin_bit_cast(float, u32(bits));
  else if constexpr (std::is_same_v<T, double>)
    return __builtin_bit_cast(double, bits);
  else
    return T(bits);
}
template <class T>
u64 to_bits(T value) {
  if constexpr (std::is_same_v<T, float>)
    return __builtin_bit_cast(u32, value);
  else if constexpr (std::is_same_v<T, double>)
    return __builtin_bit_cast(u64, value);
  else
    return u64(value);
}
template <class F>
void for_lanes(u32 mask, F f) {
  if (mask == full_warp) {
#ifndef __clang__
#pragma GCC ivdep
#endif
    for (int lane = 0; lane < 32; ++lane) f(lane);
  } else {
    for (; mask; mask &= mask - 1) f(__builtin_ctz(mask));
  }
}

/// An opcode split at its dots: ld.global.f32.
struct Opcode {
  std::vector<std::string> parts;
  const std::string& name() const { return parts[0]; }
  bool has(std::string_view part) const;
  std::vector<std::string> types() const;
};
constexpr u32 round_up(u32 n, u32 to) { return (n + to - 1) / to * to; }

/// A value at an address that need not be aligned.
template <class T>
T load(const u8* p) {
  T v;
  std::memcpy(&v, p, sizeof v);
  return v;
}

u32 type_bytes(std::string_view type);  // 0 where it is no type

void decode(Function& function);                                                 // decode.cpp
void order_for_reconvergence(std::vector<Instruction>& code);                    // order.cpp
bool bind_arithmetic(Instruction&, const Opcode&, const std::vector<Operand>&);  // arithmetic.cpp
bool bind_memory(Instruction&, const Opcode&, const std::vector<Operand>&);      // access.cpp
bool bind_collective(Instruction&, const Opcode&, const std::vector<Operand>&);  // collective.cpp
bool bind_tensor(Instruction&, const Opcode&, const std::vector<Operand>&);      // tensor.cpp
void require_members(const Instruction& i, const Frame& frame, u32 arrived);     // collective.cpp
void require_one_barrier(const std::vector<Warp>& warps);                        // collective.cpp
u8* resolve(Warp& warp, int lane, u64 address, u32 size);                        // access.cpp
void set_symbol(Function& f, Warp& warp, const std::string& name, u64* out);     // builtins.cpp
void system_call(const Instruction& i, Warp& warp, u32 mask, u32 base);          // builtins.cpp
u32 static_shared_bytes(Function& kernel);                                       // execute.cpp
void run_kernel(Function& kernel, const Launch& launch, Counters& counters);     // execute.cpp

}  // namespace emu
