// What the emulated calls of the CUDA runtime share. Work runs when it is issued, except that an
// asynchronous copy holds on to its host memory until the host has waited for it.
#pragma once

#include <cuda_runtime_api.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <set>

#include "machine.hpp"

namespace emu {

using Clock = std::chrono::steady_clock;
constexpr u32 default_shared_bytes = 48 * 1024, opt_in_shared_bytes = 64 * 1024, multiprocessors = 40;

inline long setting(const char* name, long fallback) {
  const char* text = std::getenv(name);
  return text ? std::atol(text) : fallback;
}
inline int device_count() { return int(std::clamp(setting("GPUEMU_DEVICES", 1), 0L, 16L)); }
inline u64 capacity() { return u64(setting("GPUEMU_MEMORY_MB", 8192)) << 20; }

/// Such as 75. The setting lists one for each device, and its last stands for the rest.
int capability(int device);

/// The PTX for the oldest architecture in a fat binary.
std::string extract_ptx(const u8* fatbin);

struct Image {
  const u8* fatbin = nullptr;
  std::unique_ptr<Module> parsed;
  Module& module() { return *(parsed ? parsed : parsed = std::make_unique<Module>(extract_ptx(fatbin))); }
};
struct Symbol {
  Image* image;
  std::string name;
};
struct Stream {
  int device;
};
struct Event {
  Clock::time_point time;
  cudaStream_t stream = nullptr;
  u64 order = 0;
};
struct PendingCopy {
  void* to;          // null for a copy to the device, which has been made
  const void* from;  // of that kind of copy: it must still hold the bytes when the host waits
  std::vector<u8> bytes;
  std::set<cudaStream_t> streams;
  u64 order;
};

struct State {
  std::recursive_mutex mutex;
  std::map<const void*, Symbol*> symbols;
  std::map<std::string, Counters> counters;
  std::vector<PendingCopy> pending;
  u64 order = 0, launches = 0, allocations = 0, to_device = 0, to_host = 0, waits = 0, peak = 0;
  u64 overlapped = 0;  // launches that need not wait for a copy that is under way
  cudaError_t sticky = cudaSuccess;
  u32 contexts = 0;  // a bit for each device that has its primary context
  std::map<int, u32> stack_limits;
};
inline State& state() {
  static State* s = new State;
  return *s;
}

inline thread_local cudaError_t last_error = cudaSuccess;
inline thread_local int current_device = 0;
struct Context {
  int device;
};
inline thread_local Context* current_context = nullptr;

/// Makes the device's primary context, if need be, and makes it current.
cudaError_t enter_device(int device);
u32& stack_limit();

/// Every entry point: takes the lock, records the error, and ends the process on what is not emulated.
template <class F>
cudaError_t query(F f, bool needs_context = false) {
  std::lock_guard lock(state().mutex);
  cudaError_t result = device_count() ? state().sticky : cudaErrorNoDevice;
  if (!result && needs_context && !current_context) result = enter_device(current_device);
  try {
    if constexpr (std::is_void_v<decltype(f())>) {
      if (!result) f();
    } else if (!result)
      result = f();
  } catch (const Unsupported& e) {
    std::fprintf(stderr, "gpuemu: not emulated: %s\n", e.what());
    std::_Exit(86);
  } catch (const Fault& e) {
    std::fprintf(stderr, "gpuemu: fault: %s\n", e.what());
    result = state().sticky = cudaErrorIllegalAddress;
  }
  if (result) last_error = result;
  return result;
}

/// An entry point that works on the current device, and so makes a context there.
template <class F>
cudaError_t api(F f) {
  return query(f, true);
}

inline bool is_default(cudaStream_t s) { return reinterpret_cast<u64>(s) <= 2; }

/// Completes the pending copies of a stream, up to the given one.
void deliver(cudaStream_t stream, u64 up_to = ~0ULL);
/// The same, counted as a wait of the host.
void wait(cudaStream_t stream, u64 up_to = ~0ULL);

std::string demangled(const std::string& name);

}  // namespace emu
