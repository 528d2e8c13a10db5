// The runtime calls that allocate, fill and copy memory.
#include <algorithm>
#include <cstdlib>

#include "runtime.hpp"

namespace emu {
namespace {

bool on_device(const void* p) { return (reinterpret_cast<u64>(p) & tag_mask) == global_tag; }
u8* bytes_of(const void* p, u64 size) {
  const u64 address = reinterpret_cast<u64>(p);
  if (!on_device(p)) return reinterpret_cast<u8*>(address);
  const Allocation* a = memory().find(address, size);
  return a ? a->bytes + (address & offset_mask) : nullptr;
}

cudaError_t copy(void* to, const void* from, size_t size, cudaMemcpyKind kind, cudaStream_t stream,
                 bool async) {
  if (!size) return cudaSuccess;
  u8 *target = bytes_of(to, size), *source = bytes_of(from, size);
  auto fits = [&](const void* p, bool device) {
    return on_device(p) == device || memory().is_mapped(reinterpret_cast<u64>(p), size);
  };
  if (!target || !source || (kind != cudaMemcpyDefault && !(fits(to, kind & 1) && fits(from, kind & 2))))
    return cudaErrorInvalidValue;
  if (on_device(to) != on_device(from)) (on_device(to) ? state().to_device : state().to_host) += size;
  if (async && on_device(from) && !on_device(to)) {
    state().pending.push_back({to, nullptr, {source, source + size}, {stream}, ++state().order});
    return cudaSuccess;
  }
  if (async && !on_device(from) && on_device(to)) {
    state().pending.push_back({nullptr, from, {source, source + size}, {stream}, ++state().order});
  } else if (!on_device(to) || !on_device(from)) {
    deliver(stream);
  }
  state().waits += !on_device(to);
  std::memmove(target, source, size);
  return cudaSuccess;
}

/// Less what other processes have taken.
u64 free_bytes() {
  const u64 used = memory().used[current_device] + (u64(setting("GPUEMU_TAKEN_MB", 0)) << 20);
  return capacity() - std::min(used, capacity());
}

u8* symbol_address(const void* host) {
  const auto it = state().symbols.find(host);
  return it == state().symbols.end() ? nullptr
                                     : reinterpret_cast<u8*>(it->second->image->module().address_of(
                                           it->second->name, current_device));
}

}  // namespace

}  // namespace emu

using namespace emu;

#pragma GCC visibility push(default)
extern "C" {

cudaError_t cudaMalloc(void** p, size_t size) {
  return api([&] {
    const bool is_taken = long(++state().allocations) == setting("GPUEMU_FAIL_MALLOC", -1);
    const bool fits = !is_taken && size <= offset_mask && size <= free_bytes();
    *p = reinterpret_cast<void*>(size && fits ? memory().allocate(size, current_device) : 0);
    state().peak = std::max(state().peak, memory().used[current_device]);
    return *p || !size ? cudaSuccess : cudaErrorMemoryAllocation;
  });
}
cudaError_t cudaHostAlloc(void** p, size_t size, unsigned) {
  return api([&] {
    if (posix_memalign(p, 256, size + 1)) return cudaErrorMemoryAllocation;
    std::memset(*p, 0xFF, memory().mapped[reinterpret_cast<u64>(*p)] = size);
    return cudaSuccess;
  });
}
cudaError_t cudaFree(void* p) {
  return api([&] {
    if (!p || memory().release(reinterpret_cast<u64>(p))) return cudaSuccess;
    deliver(nullptr);
    return memory().mapped.erase(reinterpret_cast<u64>(p)) ? (std::free(p), cudaSuccess)
                                                           : cudaErrorInvalidValue;
  });
}
cudaError_t cudaMallocAsync(void** p, size_t size, cudaStream_t) { return cudaMalloc(p, size); }
cudaError_t cudaFreeAsync(void* p, cudaStream_t) { return cudaFree(p); }
cudaError_t cudaMallocHost(void** p, size_t size) { return cudaHostAlloc(p, size, 0); }
cudaError_t cudaMallocManaged(void** p, size_t size, unsigned) { return cudaHostAlloc(p, size, 0); }
cudaError_t cudaFreeHost(void* p) { return cudaFree(p); }
cudaError_t cudaHostRegister(void* p, size_t size, unsigned) {
  return api([&] { memory().mapped[reinterpret_cast<u64>(p)] = size; });
}
cudaError_t cudaHostUnregister(void* p) {
  return api([&] {
    deliver(nullptr);
    memory().mapped.erase(reinterpret_cast<u64>(p));
  });
}
cudaError_t cudaHostGetDevicePointer(void** device, void* host, unsigned) {
  return api([&] { *device = host; });
}
cudaError_t cudaMemGetInfo(size_t* free, size_t* total) {
  return api([&] {
    *total = capacity();
    // Other processes come and go, so no two answers in a row are the same.
    static u64 calls = 0;
    *free = free_bytes() - free_bytes() / 256 * (calls++ % 3);
  });
}
cudaError_t cudaPointerGetAttributes(cudaPointerAttributes* a, const void* p) {
  return api([&] {
    const Allocation* found = memory().find(reinterpret_cast<u64>(p), 0);
    const bool mapped = memory().is_mapped(reinterpret_cast<u64>(p), 1);
    *a = {};
    a->type = found ? cudaMemoryTypeDevice : mapped ? cudaMemoryTypeHost : cudaMemoryTypeUnregistered;
    a->device = found ? found->device : current_device;
    a->devicePointer = found || mapped ? const_cast<void*>(p) : nullptr;
    a->hostPointer = found ? nullptr : const_cast<void*>(p);
  });
}
cudaError_t cudaMemcpy(void* to, const void* from, size_t n, cudaMemcpyKind k) {
  return api([&] { return copy(to, from, n, k, nullptr, false); });
}
cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t n, cudaMemcpyKind k, cudaStream_t s) {
  return api([&] { return copy(to, from, n, k, s, true); });
}
cudaError_t cudaMemcpyPeer(void* to, int, const void* from, int, size_t n) {
  return cudaMemcpy(to, from, n, cudaMemcpyDeviceToDevice);
}
cudaError_t cudaMemcpyPeerAsync(void* to, int, const void* from, int, size_t n, cudaStream_t) {
  return cudaMemcpy(to, from, n, cudaMemcpyDeviceToDevice);
}
static cudaError_t copy_rows(void* to, size_t to_pitch, const void* from, size_t from_pitch, size_t width,
                             size_t rows, cudaMemcpyKind k, cudaStream_t s, bool async) {
  return api([&] {
    if (width > to_pitch || width > from_pitch) return cudaErrorInvalidValue;
    const u64 waits = state().waits;
    cudaError_t e = cudaSuccess;
    for (size_t r = 0; r < rows && !e; ++r)
      e = copy(static_cast<u8*>(to) + r * to_pitch, static_cast<const u8*>(from) + r * from_pitch, width, k,
               s, async);
    state().waits = std::min(state().waits, waits + 1);
    return e;
  });
}
cudaError_t cudaMemcpy2D(void* to, size_t tp, const void* from, size_t fp, size_t w, size_t h,
                         cudaMemcpyKind k) {
  return copy_rows(to, tp, from, fp, w, h, k, nullptr, false);
}
cudaError_t cudaMemcpy2DAsync(void* to, size_t tp, const void* from, size_t fp, size_t w, size_t h,
                              cudaMemcpyKind k, cudaStream_t s) {
  return copy_rows(to, tp, from, fp, w, h, k, s, true);
}
cudaError_t cudaMemset(void* p, int value, size_t n) {
  return api([&] {
    u8* bytes = on_device(p) || memory().is_mapped(reinterpret_cast<u64>(p), n) ? bytes_of(p, n) : nullptr;
    if (bytes) std::memset(bytes, value, n);
    return bytes || !n ? cudaSuccess : cudaErrorInvalidValue;
  });
}
cudaError_t cudaMemsetAsync(void* p, int value, size_t n, cudaStream_t) { return cudaMemset(p, value, n); }
cudaError_t cudaGetSymbolAddress(void** p, const void* symbol) {
  return api([&] { return (*p = symbol_address(symbol)) ? cudaSuccess : cudaErrorInvalidValue; });
}
cudaError_t cudaMemcpyToSymbol(const void* symbol, const void* from, size_t n, size_t offset,
                               cudaMemcpyKind k) {
  return api([&] { return copy(symbol_address(symbol) + offset, from, n, k, nullptr, false); });
}
cudaError_t cudaMemcpyToSymbolAsync(const void* symbol, const void* from, size_t n, size_t offset,
                                    cudaMemcpyKind k, cudaStream_t) {
  return cudaMemcpyToSymbol(symbol, from, n, offset, k);
}
cudaError_t cudaMemcpyFromSymbol(void* to, const void* symbol, size_t n, size_t offset, cudaMemcpyKind k) {
  return api([&] { return copy(to, symbol_address(symbol) + offset, n, k, nullptr, false); });
}

}  // extern "C"
#pragma GCC visibility pop
