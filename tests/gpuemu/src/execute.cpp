// Runs a grid: blocks one after another, warps in turn between barriers, 32 lanes in lock step.
#include <ucontext.h>

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <exception>
#include <set>
#include <utility>

#include "machine.hpp"

namespace emu {
namespace {

bool is_system_call(const std::string& name) { return name == "vprintf" || name == "__assertfail"; }

/// Returns whether a function that `f` reaches can call itself. `path` has the callers.
bool collect(Function& f, std::set<Function*>& seen, std::set<Function*> path = {}) {
  if (!path.insert(&f).second) return true;
  if (!seen.insert(&f).second) return false;
  bool recurses = false;
  for (const std::string& name : f.callees)
    if (!is_system_call(name)) recurses |= collect(f.module->function(name), seen, path);
  return recurses;
}

struct Plan {
  std::map<std::string, u32> shared_offsets;
  u32 shared_bytes = 0;
  bool has_barrier = false, recurses = false;
};

const Plan& plan_of(Function& kernel) {
  static auto* plans = new std::map<Function*, Plan>;
  auto [it, fresh] = plans->try_emplace(&kernel);
  if (!fresh) return it->second;
  Plan& plan = it->second;
  std::set<Function*> reached;
  plan.recurses = collect(kernel, reached);
  for (const bool dynamic : {false, true})
    for (Function* f : reached) {
      plan.has_barrier |= f->has_barrier;
      for (const auto& [reg, name] : f->symbols) {
        const auto v = f->module->shared.find(name);
        if (v == f->module->shared.end() || v->second.dynamic != dynamic || plan.shared_offsets.count(name))
          continue;
        const u32 align = dynamic ? std::max(16U, v->second.align) : v->second.align;
        plan.shared_bytes =
            (plan.shared_offsets[name] = (plan.shared_bytes + align - 1) / align * align) + v->second.size;
      }
    }
  return plan;
}

/// Where each lane of one call stands. The lanes with the lowest program counter run.
struct Schedule {
  u32 live, active, pc = 0, blocked = 0, next_parked = ~0U;
  u32 at[32];

  void park(u32 lanes, u32 where) {
    for (; lanes; lanes &= lanes - 1) at[std::countr_zero(lanes)] = where;
  }
  void pick() {
    if (!live) return;
    if (!(live & ~blocked)) throw Fault("the lanes of a warp wait at different barriers");
    pc = next_parked = ~0U;
    active = 0;
    for (u32 m = live & ~blocked; m; m &= m - 1) pc = std::min(pc, at[std::countr_zero(m)]);
    for (u32 m = live; m; m &= m - 1) {
      const int lane = std::countr_zero(m);
      if (at[lane] == pc)
        active |= 1U << lane;
      else
        next_parked = std::min(next_parked, at[lane]);
    }
    blocked &= ~active;
  }
  void retire(u32 lanes) {
    live &= ~lanes;
    blocked = 0;
    park(active & ~lanes, pc + 1);
    pick();
  }
};

void execute(Function& f, Warp& warp, u32 lanes, const Instruction* call, u32 caller_base);

void interpret(Function& f, Frame& frame, u32 lanes, u32 base) {
  Warp& warp = frame.warp;
  Counters& counters = *warp.block->counters;
  Schedule s{lanes, lanes, 0, 0, ~0U, {}};
  try {
    while (s.live) {
      if (s.pc >= s.next_parked) {
        s.park(s.active, s.pc);
        s.pick();
      }
      const Instruction& i = f.code[s.pc];
      u32 mask = s.active;
      if (i.guarded) {
        const u64* guard = frame.in(i.guard);
        u32 bits = 0;
        for (u32 lane = 0; lane < 32; ++lane) bits |= u32(guard[lane] & 1) << lane;
        mask &= i.guard_negated ? ~bits : bits;
      }
      if (mask && (i.flow == Flow::WarpSync || i.flow == Flow::BlockSync)) {
        u32 needed = s.live;
        if (i.flow == Flow::WarpSync) {
          needed = 0;
          for_lanes(mask, [&](int lane) { needed |= u32(frame.in(i.selector)[lane]); });
        }
        if (needed & s.live & ~s.active) {
          s.blocked |= s.active;
          s.park(s.active, s.pc);
          s.pick();
          continue;
        }
        require_members(i, frame, mask);
        if (i.flow == Flow::BlockSync)
          warp.barrier = &i, warp.barrier_number = u32(frame.in(i.selector)[std::countr_zero(mask)]);
      }
      if (!i.text.empty()) {
        ++counters.issued[i.unit];
        ++warp.issued;
        counters.lanes += std::popcount(s.active);
      }
      if (!mask) {
        ++s.pc;
        continue;
      }
      switch (i.flow) {
        case Flow::Branch:
          if (mask == s.active) {
            s.pc = i.targets[0];
            break;
          }
          s.park(s.active, s.pc + 1);
          s.park(mask, i.targets[0]);
          s.pick();
          break;
        case Flow::Switch:
          s.park(s.active, s.pc + 1);
          for_lanes(mask, [&](int lane) { s.at[lane] = i.targets.at(u32(frame.in(i.selector)[lane])); });
          s.pick();
          break;
        case Flow::Exit: warp.exited |= mask; [[fallthrough]];
        case Flow::Return: s.retire(mask); break;
        case Flow::Call:
          if (is_system_call(i.callee))
            system_call(i, warp, mask, base);
          else
            execute(f.module->function(i.callee), warp, mask, &i, base);
          if (mask & warp.exited)
            s.retire(mask & warp.exited);
          else
            ++s.pc;
          break;
        default: i.run(frame, mask); ++s.pc;
      }
    }
  } catch (const Fault& e) {
    throw Fault(e.what() + ("\n  at " + std::string(f.code[s.pc].text)));
  } catch (const Unsupported& e) {
    throw Unsupported(e.what() + ("\n  at " + std::string(f.code[s.pc].text)));
  }
}

void execute(Function& f, Warp& warp, u32 lanes, const Instruction* call, u32 caller_base) {
  static auto* spare = new std::vector<std::vector<Lanes>>;
  std::vector<Lanes> registers;
  if (!spare->empty()) {
    registers = std::move(spare->back());
    spare->pop_back();
  }
  if (registers.size() < size_t(f.registers)) registers.resize(f.registers);
  Frame frame{warp, registers.data(), f.constants.data()};

  const u32 base = warp.local_top;
  warp.local_top += f.frame_bytes;
  if (warp.local_top > warp.block->stack_bytes)
    throw Fault("a thread overflows its stack of " + std::to_string(warp.block->stack_bytes) + " bytes");
  for (auto& bytes : warp.local) {
    bytes.resize(base);
    bytes.resize(warp.local_top, 0xFF);
  }
  for (const auto& [reg, name] : f.symbols) set_symbol(f, warp, name, frame.out(reg));
  for (const auto& [reg, offset] : f.frame_addresses)
    std::fill_n(frame.out(reg), 32, local_tag | (base + offset));

  auto copy = [&](const std::vector<Slot>& to, u32 to_base, const std::vector<Slot>& from, u32 from_base) {
    for (size_t k = 0; k < to.size() && k < from.size(); ++k)
      for_lanes(lanes, [&](int lane) {
        u8* bytes = warp.local[lane].data();
        std::memcpy(bytes + to_base + to[k].offset, bytes + from_base + from[k].offset,
                    std::min(to[k].size, from[k].size));
      });
  };
  if (call) copy(f.parameters, base, call->arguments, caller_base);
  interpret(f, frame, lanes, base);
  if (call) copy(call->results, caller_base, f.results, base);
  warp.local_top = base;
  spare->push_back(std::move(registers));
}

/// A warp on a stack of its own, so that it can wait at a barrier.
struct Fiber {
  static constexpr size_t stack_bytes = 256 * 1024;
  std::unique_ptr<char[]> stack{new char[stack_bytes]};
  ucontext_t self, scheduler;
  std::function<void()> body;
  std::exception_ptr error;
  bool done = false;

  void start(std::function<void()> f) {
    body = std::move(f);
    done = false;
    getcontext(&self);
    self.uc_stack = {stack.get(), 0, stack_bytes};
    self.uc_link = &scheduler;
    makecontext(
        &self,
        +[] {
          Fiber& me = *current;
          try {
            me.body();
          } catch (...) {
            me.error = std::current_exception();
          }
          me.done = true;
        },
        0);
  }
  void resume() {
    current = this;
    swapcontext(&scheduler, &self);
    if (error) std::rethrow_exception(error);
  }
  void yield() { swapcontext(&self, &scheduler); }
  static inline Fiber* current = nullptr;
};

}  // namespace

u32 static_shared_bytes(Function& kernel) { return plan_of(kernel).shared_bytes; }

void run_kernel(Function& kernel, const Launch& launch, Counters& counters) {
  static const bool reversed = std::getenv("GPUEMU_REVERSE") != nullptr;
  const Plan& plan = plan_of(kernel);
  const u32 threads = launch.block[0] * launch.block[1] * launch.block[2], count = (threads + 31) / 32;
  const u64 blocks = u64(launch.grid[0]) * launch.grid[1] * launch.grid[2];
  ++counters.launches;
  counters.threads += blocks * threads;
  counters.block_threads = std::max<u64>(counters.block_threads, threads);
  counters.shared_bytes = std::max<u64>(counters.shared_bytes, plan.shared_bytes + launch.dynamic_shared);

  Block block{&launch, &counters, {}, {}, plan.shared_offsets};
  // The driver enlarges the stack to what a kernel needs, but cannot know how deep a recursion goes.
  block.stack_bytes = plan.recurses ? std::max(launch.stack_limit, kernel.frame_bytes) : 512 * 1024;
  std::vector<Warp> warps(count);
  std::vector<Fiber> fibers(plan.has_barrier ? count : 0);
  u64 longest = 0;
  for (u64 b = 0; b < blocks; ++b) {
    block.index = {u32(b % launch.grid[0]), u32(b / launch.grid[0] % launch.grid[1]),
                   u32(b / launch.grid[0] / launch.grid[1])};
    block.shared.assign(plan.shared_bytes + launch.dynamic_shared, 0xFF);
    for (u32 k = 0; k < count; ++k) {
      Warp& warp = warps[k];
      warp.block = &block;
      warp.index = reversed ? count - 1 - k : k;
      warp.exited = 0;
      const u32 left = threads - warp.index * 32, lanes = left >= 32 ? full_warp : (1U << left) - 1;
      warp.present = lanes;
      if (!plan.has_barrier) {
        execute(kernel, warp, lanes, nullptr, 0);
        continue;
      }
      warp.wait_for_block = [&fiber = fibers[k]] { fiber.yield(); };
      fibers[k].start([&kernel, &warp, lanes] { execute(kernel, warp, lanes, nullptr, 0); });
    }
    while (std::any_of(fibers.begin(), fibers.end(), [](const Fiber& f) { return !f.done; })) {
      for (Warp& warp : warps) warp.barrier = nullptr;
      for (Fiber& fiber : fibers) fiber.resume();
      require_one_barrier(warps);
      block.last_votes = std::exchange(block.votes, 0);
      block.last_voters = std::exchange(block.voters, 0);
    }
    for (Warp& warp : warps) longest = std::max(longest, std::exchange(warp.issued, 0));
  }
  counters.longest += longest;
}

}  // namespace emu
