// Device memory, and the loads, stores and atomics that reach it. Every access is checked.
#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "machine.hpp"

namespace emu {
namespace {

[[noreturn]] void bad_access(const Warp& warp, int lane, u64 address, u32 size, const char* why) {
  char text[256];
  std::snprintf(text, sizeof text, "%s: %u bytes at 0x%llx by thread %u of block (%u,%u,%u)", why, size,
                static_cast<unsigned long long>(address), warp.index * 32 + lane, warp.block->index[0],
                warp.block->index[1], warp.block->index[2]);
  throw Fault(text);
}

struct Address {
  int reg;
  s64 offset;
  bool shared;
  u64 of(const Frame& f, int lane) const {
    const u64 a = f.in(reg)[lane] + offset;
    return shared ? shared_tag | u32(a) : a;
  }
};

/// Resolves one warp-wide access, and counts it by memory space and by the 32-byte sectors it touches.
void resolve_warp(Frame& f, u32 mask, const Address& at, u32 size, u8** pointers) {
  u64 addresses[32];
  u32 n = 0;
  for (u32 m = mask; m; m &= m - 1) {
    const int lane = __builtin_ctz(m);
    const u64 a = at.of(f, lane);
    const bool repeated = n && a == addresses[n - 1] && (a & tag_mask) != local_tag;
    pointers[lane] =
        repeated ? pointers[31 - __builtin_clz(mask & ((1U << lane) - 1))] : resolve(f.warp, lane, a, size);
    if (!repeated) addresses[n++] = a;
  }
  Counters& c = *f.warp.block->counters;
  const u64 tag = addresses[0] & tag_mask;
  if (tag == parameter_tag) return;
  --c.issued[Other];
  ++c.issued[tag == shared_tag ? SharedAccess : tag == local_tag ? LocalAccess : GlobalAccess];
  if (tag == shared_tag || tag == local_tag) return;
  if (!std::is_sorted(addresses, addresses + n)) std::sort(addresses, addresses + n);
  n = std::unique(addresses, addresses + n) - addresses;
  c.ideal_sectors += (n * size + 31) / 32;
  for (u32 k = 0; k < n; ++k) c.sectors += k == 0 || addresses[k] / 32 != addresses[k - 1] / 32;
}

template <class T>
void bind_transfer(Instruction& i, bool store, Address at, const std::vector<int>& regs) {
  i.run = [=](Frame& f, u32 mask) {
    u8* p[32];
    resolve_warp(f, mask, at, sizeof(T) * regs.size(), p);
    for (size_t k = 0; k < regs.size(); ++k) {
      if (store)
        for_lanes(mask, [&, in = f.in(regs[k])](int lane) {
          const T v = T(in[lane]);
          std::memcpy(p[lane] + k * sizeof v, &v, sizeof v);
        });
      else
        for_lanes(mask,
                  [&, out = f.out(regs[k])](int lane) { out[lane] = u64(load<T>(p[lane] + k * sizeof(T))); });
    }
  };
}

template <class T>
bool bind_atomic(Instruction& i, const Opcode& op, Address at, const std::vector<Operand>& o) {
  std::function<T(T, T, T)> update;
  if (op.has("add")) update = [](T old, T b, T) { return old + b; };
  if (op.has("min")) update = [](T old, T b, T) { return std::min(old, b); };
  if (op.has("max")) update = [](T old, T b, T) { return std::max(old, b); };
  if (op.has("exch")) update = [](T, T b, T) { return b; };
  if constexpr (std::is_integral_v<T>) {
    if (op.has("cas")) update = [](T old, T b, T c) { return old == b ? c : old; };
    if (op.has("and")) update = [](T old, T b, T) { return old & b; };
    if (op.has("or")) update = [](T old, T b, T) { return old | b; };
    if (op.has("xor")) update = [](T old, T b, T) { return old ^ b; };
    if (op.has("inc")) update = [](T old, T b, T) { return old >= b ? 0 : old + 1; };
    if (op.has("dec")) update = [](T old, T b, T) { return old == 0 || old > b ? b : old - 1; };
  }
  const bool returns = op.name() == "atom";
  i.run = [=, b = o[1 + returns].regs[0], c = o.back().regs[0], d = o[0].regs[0]](Frame& f, u32 mask) {
    u8* p[32];
    resolve_warp(f, mask, at, sizeof(T), p);
    for (; mask; mask &= mask - 1) {
      const int lane = __builtin_ctz(mask);
      const T old = load<T>(p[lane]),
              updated = update(old, from_bits<T>(f.in(b)[lane]), from_bits<T>(f.in(c)[lane]));
      std::memcpy(p[lane], &updated, sizeof updated);
      if (returns) f.out(d)[lane] = to_bits(old);
    }
  };
  return bool(update);
}

}  // namespace

Memory& memory() {
  static Memory* m = new Memory;
  return *m;
}

u64 Memory::allocate(u64 size, int device) {
  u8* bytes = static_cast<u8*>(std::malloc(size + 1));
  if (!bytes) return 0;
  std::memset(bytes, 0xFF, size);  // a NaN in either precision, so unwritten memory shows
  while (next < slots.size() && slots[next].bytes) next = next % (slot_count - 1) + 1;
  if (next == slots.size()) slots.emplace_back();
  const u64 slot = next;
  slots[slot] = {bytes, size, device};
  next = next % (slot_count - 1) + 1;
  used[device] += size;
  return global_tag | slot << slot_shift;
}

bool Memory::release(u64 address) {
  const Allocation* a = find(address, 0);
  if (!a || (address & offset_mask)) return false;
  used[a->device] -= a->size;
  std::free(a->bytes);
  slots[a - slots.data()] = {};
  return true;
}

bool Memory::is_mapped(u64 address, u64 size) const {
  auto it = mapped.upper_bound(address);
  return it != mapped.begin() && (--it, address + size <= it->first + it->second);
}

u8* resolve(Warp& warp, int lane, u64 address, u32 size) {
  if (address & (size - 1)) bad_access(warp, lane, address, size, "misaligned access");
  const u64 offset = address & ~tag_mask;
  const Launch& launch = *warp.block->launch;
  switch (address & tag_mask) {
    case global_tag: {
      const Allocation* a = memory().find(address, size);
      if (!a) bad_access(warp, lane, address, size, "global memory out of bounds or freed");
      if (a->device != launch.device) bad_access(warp, lane, address, size, "memory of another device");
      return a->bytes + (address & offset_mask);
    }
    case shared_tag:
      if (offset + size > warp.block->shared.size())
        bad_access(warp, lane, address, size, "shared memory out of bounds");
      return warp.block->shared.data() + offset;
    case local_tag:
      if (offset + size > warp.local_top) bad_access(warp, lane, address, size, "local memory out of bounds");
      return warp.local[lane].data() + offset;
    case parameter_tag:
      if (offset + size > launch.parameters.size())
        bad_access(warp, lane, address, size, "parameter out of bounds");
      return const_cast<u8*>(launch.parameters.data()) + offset;
  }
  if (!memory().is_mapped(address, size))
    bad_access(warp, lane, address, size, "host or null pointer used on the device");
  return reinterpret_cast<u8*>(address);
}

bool bind_memory(Instruction& i, const Opcode& op, const std::vector<Operand>& o) {
  const std::string& n = op.name();
  if (n == "membar" || n == "fence" || n == "prefetch" || n == "nanosleep" || n == "griddepcontrol") {
    i.run = [](Frame&, u32) {};
    return true;
  }
  if (n == "pmevent") {
    i.run = [](Frame& f, u32 mask) {
      ++f.warp.block->counters->events;
      f.warp.block->counters->event_lanes += std::popcount(mask);
    };
    return true;
  }
  if (n == "trap") {
    i.run = [](Frame&, u32) { throw Fault("trap"); };
    return true;
  }
  const auto types = op.types();
  if (types.empty() || (n != "ld" && n != "ldu" && n != "st" && n != "atom" && n != "red")) return false;
  const std::string& t = types.back();
  const Operand& where = o[n == "st" || n == "red" ? 0 : 1];
  const Address at{where.regs[0], where.offset, op.has("shared") || op.has("shared::cta")};
  if (n == "atom" || n == "red")
    return t == "f32"           ? bind_atomic<float>(i, op, at, o)
           : t == "f64"         ? bind_atomic<double>(i, op, at, o)
           : t == "s32"         ? bind_atomic<s32>(i, op, at, o)
           : t == "s64"         ? bind_atomic<s64>(i, op, at, o)
           : type_bytes(t) == 4 ? bind_atomic<u32>(i, op, at, o)
                                : type_bytes(t) == 8 && bind_atomic<u64>(i, op, at, o);
  const bool store = n == "st", is_signed = t[0] == 's';
  const std::vector<int>& regs = o[store].regs;
  switch (type_bytes(t)) {
    case 1: is_signed ? bind_transfer<s8>(i, store, at, regs) : bind_transfer<u8>(i, store, at, regs); break;
    case 2:
      is_signed ? bind_transfer<s16>(i, store, at, regs) : bind_transfer<u16>(i, store, at, regs);
      break;
    case 4:
      is_signed ? bind_transfer<s32>(i, store, at, regs) : bind_transfer<u32>(i, store, at, regs);
      break;
    default: bind_transfer<u64>(i, store, at, regs);
  }
  return true;
}

}  // namespace emu
