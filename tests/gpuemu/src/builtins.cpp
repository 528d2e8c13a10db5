// What device code finds ready-made: special registers, the addresses of variables, printf and assert.
#include <algorithm>
#include <bit>
#include <cstdio>

#include "machine.hpp"

namespace emu {

void set_symbol(Function& f, Warp& warp, const std::string& name, u64* out) {
  Block& block = *warp.block;
  const Launch& l = *block.launch;
  auto fill = [&](auto value) {
    for (u32 lane = 0; lane < 32; ++lane) out[lane] = value(lane);
  };
  auto all = [&](u64 value) { std::fill_n(out, 32, value); };
  const int axis = name.back() - 'x';
  if (name[0] != '%') {
    const auto shared = block.shared_offsets.find(name);
    return all(shared != block.shared_offsets.end() ? shared->second : f.module->address_of(name, l.device));
  }
  if (name.starts_with("%tid."))
    return fill([&](u32 lane) {
      const u32 t = warp.index * 32 + lane;
      return axis == 0   ? t % l.block[0]
             : axis == 1 ? t / l.block[0] % l.block[1]
                         : t / l.block[0] / l.block[1];
    });
  if (name.starts_with("%ntid.")) return all(l.block[axis]);
  if (name.starts_with("%ctaid.")) return all(block.index[axis]);
  if (name.starts_with("%nctaid.")) return all(l.grid[axis]);
  if (name == "%laneid") return fill([](u32 lane) { return lane; });
  if (name == "%warpid") return all(warp.index);
  if (name == "%lanemask_eq") return fill([](u32 lane) { return 1U << lane; });
  if (name == "%lanemask_lt") return fill([](u32 lane) { return (1U << lane) - 1; });
  if (name == "%lanemask_le") return fill([](u32 lane) { return (2U << lane) - 1; });
  if (name == "%lanemask_gt") return fill([](u32 lane) { return ~((2U << lane) - 1); });
  if (name == "%lanemask_ge") return fill([](u32 lane) { return ~((1U << lane) - 1); });
  if (name == "%dynamic_smem_size") return all(l.dynamic_shared);
  if (name == "%smid" || name.starts_with("%clock") || name.starts_with("%envreg") || name == "%globaltimer")
    return all(0);
  throw Unsupported("the special register " + name);
}

void system_call(const Instruction& i, Warp& warp, u32 mask, u32 base) {
  for (; mask; mask &= mask - 1) {
    const int lane = std::countr_zero(mask);
    auto read = [&]<class T>(T, u64 address) {
      T v;
      std::memcpy(&v, resolve(warp, lane, address, sizeof v), sizeof v);
      return v;
    };
    auto argument = [&]<class T>(T, int k) { return read(T{}, local_tag | (base + i.arguments[k].offset)); };
    auto text = [&](u64 address) {
      std::string s;
      while (const char c = read(char{}, address++)) s += c;
      return s;
    };
    const std::string first = text(argument(u64{}, 0));
    if (i.callee == "__assertfail")
      throw Fault("assertion failed: " + first + " at " + text(argument(u64{}, 1)) + ":" +
                  std::to_string(argument(u32{}, 2)));
    u64 at = argument(u64{}, 1);
    auto next = [&]<class T>(T) {
      at = (at + sizeof(T) - 1) / sizeof(T) * sizeof(T) + sizeof(T);
      return read(T{}, at - sizeof(T));
    };
    for (size_t k = 0; k < first.size(); ++k) {
      if (first[k] != '%') {
        std::putchar(first[k]);
        continue;
      }
      const size_t end = std::min(first.find_first_of("%cdiouxXpeEfFgGaAs", k + 1), first.size() - 1);
      const std::string spec = first.substr(k, end + 1 - k);
      k = end;
      if (spec.back() == '%')
        std::putchar('%');
      else if (spec.back() == 's')
        std::printf(spec.c_str(), text(next(u64{})).c_str());
      else if (std::strchr("eEfFgGaA", spec.back()))
        std::printf(spec.c_str(), next(double{}));
      else if (spec.find_first_of("lzp") != spec.npos)
        std::printf(spec.c_str(), next(u64{}));
      else
        std::printf(spec.c_str(), next(u32{}));
    }
  }
}

}  // namespace emu
