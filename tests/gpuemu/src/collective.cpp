// Instructions that several lanes or warps take part in.
#include <algorithm>
#include <bit>
#include <cstdio>

#include "machine.hpp"

namespace emu {
namespace {

u32 ballot(const Frame& f, u32 mask, const Operand& p) {
  u32 bits = 0;
  for (int lane = 0; lane < 32; ++lane) bits |= u32(bool(f.in(p.regs[0])[lane] & 1) != p.negated) << lane;
  return bits & mask;
}

/// Binds a warp collective: f(frame, lane, members) gives the lane's value and predicate.
template <class F>
bool collective(Instruction& i, const std::vector<Operand>& o, F f) {
  i.flow = Flow::WarpSync;
  i.selector = o.back().regs[0];
  i.run = [f, members = i.selector, d = o[0].regs](Frame& frame, u32 mask) {
    std::pair<u64, bool> results[32];
    for (int lane = 0; lane < 32; ++lane) {
      if (mask >> lane & 1) results[lane] = f(frame, lane, u32(frame.in(members)[lane]) & mask);
    }
    for_lanes(mask, [&](int lane) {
      frame.out(d[0])[lane] = results[lane].first;
      if (d.size() > 1) frame.out(d[1])[lane] = results[lane].second;
    });
  };
  return true;
}

bool block_barrier(Instruction& i, const Opcode& op, const std::vector<Operand>& o) {
  const bool reduces = op.has("red");
  if (op.has("arrive") || op.has("cluster") || o.size() != (reduces ? 3U : 1U)) return false;
  i.flow = Flow::BlockSync;
  i.is_aligned = op.name() == "bar" || op.has("aligned");
  i.selector = o[reduces ? 1 : 0].regs[0];
  i.run = [o, reduces, count = op.has("popc"), all = op.has("and")](Frame& f, u32 mask) {
    Block& b = *f.warp.block;
    if (reduces) {
      b.votes += std::popcount(ballot(f, mask, o[2]));
      b.voters += std::popcount(mask);
    }
    f.warp.wait_for_block();
    const u64 result = count ? b.last_votes : all ? b.last_votes == b.last_voters : b.last_votes > 0;
    if (reduces) for_lanes(mask, [&](int lane) { f.out(o[0].regs[0])[lane] = result; });
  };
  return true;
}

std::string hex(u32 lanes) {
  char text[11];
  std::snprintf(text, sizeof text, "0x%08x", lanes);
  return text;
}

}  // namespace

// PTX excuses lanes that have exited, but CUDA C++ does not promise to, and the compiler may move an exit.
void require_members(const Instruction& i, const Frame& frame, u32 arrived) {
  const u32 present = frame.warp.present;
  if (i.flow == Flow::BlockSync) {
    if (arrived == present) return;
    throw Fault("the lanes " + hex(present & ~arrived) + " of warp " + std::to_string(frame.warp.index) +
                " do not reach their block's barrier");
  }
  const u64* masks = frame.in(i.selector);
  for (u32 left = arrived; left;) {
    const int first = std::countr_zero(left);
    const u32 named = u32(masks[first]) & present;
    if (!(named >> first & 1)) throw Fault("a lane takes part in a warp collective whose mask leaves it out");
    if (named & ~arrived)
      throw Fault("the lanes " + hex(named & ~arrived) + " do not reach a warp collective that names them");
    for (u32 others = named; others; others &= others - 1) {
      if ((u32(masks[std::countr_zero(others)]) & present) != named)
        throw Fault("the lanes of a warp collective give different masks");
    }
    left &= ~named;
  }
}

void require_one_barrier(const std::vector<Warp>& warps) {
  const auto first = std::ranges::find_if(warps, [](const Warp& warp) { return warp.barrier != nullptr; });
  if (first == warps.end()) return;
  const Instruction& barrier = *first->barrier;
  for (const Warp& warp : warps) {
    const bool agrees = warp.barrier && warp.barrier_number == first->barrier_number &&
                        (warp.barrier == &barrier || !(warp.barrier->is_aligned || barrier.is_aligned));
    if (agrees) continue;
    throw Fault("warp " + std::to_string(warp.index) +
                (warp.barrier ? " is at another barrier" : " has ended") + " while warp " +
                std::to_string(first->index) + " waits\n  at " + std::string(barrier.text));
  }
}

bool bind_collective(Instruction& i, const Opcode& op, const std::vector<Operand>& o) {
  using Result = std::pair<u64, bool>;
  const std::string& n = op.name();
  if (n == "activemask") {
    i.run = [d = o[0].regs[0]](Frame& f, u32 mask) {
      for_lanes(mask, [&](int lane) { f.out(d)[lane] = mask; });
    };
    return true;
  }
  if (n == "bar" && op.has("warp")) {
    i.flow = Flow::WarpSync;
    i.selector = o[0].regs[0];
    i.run = [](Frame&, u32) {};
    return true;
  }
  if (n == "bar" || n == "barrier") return block_barrier(i, op, o);
  if (!op.has("sync")) return false;
  if (n == "shfl") {
    const char mode = op.has("up") ? 'u' : op.has("down") ? 'd' : op.has("bfly") ? 'b' : 'i';
    return collective(i, o, [o, mode](Frame& f, int lane, u32 members) {
      const int b = f.in(o[2].regs[0])[lane] & 31, c = int(f.in(o[3].regs[0])[lane]), segment = c >> 8 & 31;
      const int bound = (lane & segment) | (c & 31 & ~segment);
      int from = mode == 'u'   ? lane - b
                 : mode == 'd' ? lane + b
                 : mode == 'b' ? lane ^ b
                               : (lane & segment) | (b & ~segment);
      const bool valid = mode == 'u' ? from >= bound : from <= bound;
      if (!valid) from = lane;
      return Result{members >> from & 1 ? f.in(o[1].regs[0])[from] : ~0ULL,
                    valid};  // an absent lane gives a NaN
    });
  }
  if (n == "vote") {
    const char mode = op.has("all") ? 'l' : op.has("any") ? 'y' : op.has("uni") ? 'u' : 'b';
    return collective(i, o, [o, mode](Frame& f, int, u32 members) {
      const u32 yes = ballot(f, members, o[1]);
      return Result{mode == 'b'   ? yes
                    : mode == 'y' ? yes != 0
                                  : yes == members || (mode == 'u' && !yes),
                    false};
    });
  }
  if (n == "match")
    return collective(i, o,
                      [a = o[1].regs[0], any = op.has("any"), field = op.has("b64") ? ~0ULL : full_warp](
                          Frame& f, int lane, u32 members) {
                        u32 same = 0;
                        for (int k = 0; k < 32; ++k)
                          same |= u32(!((f.in(a)[k] ^ f.in(a)[lane]) & field)) << k;
                        same &= members;
                        return Result{any || same == members ? same : 0, same == members};
                      });
  if (n == "redux" && !op.has("f32"))
    return collective(i, o, [a = o[1].regs[0], op, is_signed = op.has("s32")](Frame& f, int, u32 members) {
      auto value = [&](u32 m) {
        const u64 v = f.in(a)[std::countr_zero(m)];
        return is_signed ? s64(s32(v)) : s64(u32(v));
      };
      s64 r = value(members);
      while (members &= members - 1) {
        const s64 v = value(members);
        r = op.has("add")   ? r + v
            : op.has("min") ? std::min(r, v)
            : op.has("max") ? std::max(r, v)
            : op.has("and") ? r & v
            : op.has("or")  ? r | v
                            : r ^ v;
      }
      return Result{r, false};
    });
  return false;
}

}  // namespace emu
