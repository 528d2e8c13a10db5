// The runtime calls that register, describe and launch kernels.
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "runtime.hpp"

namespace emu {
namespace {

struct Configuration {
  dim3 grid, block;
  size_t shared;
  cudaStream_t stream;
};
thread_local std::vector<Configuration> configurations;

Function* kernel_of(const void* handle) {
  const auto it = state().symbols.find(handle);
  return it == state().symbols.end() ? nullptr : &it->second->image->module().function(it->second->name);
}
bool loads(const Function& kernel) { return kernel.module->arch <= capability(current_device); }
Symbol* add_symbol(const void* host, Image* image, const char* name) {
  std::lock_guard lock(state().mutex);
  auto* symbol = new Symbol{image, name};
  return state().symbols[host ? host : symbol] = symbol;
}

cudaError_t launch(const void* handle, dim3 grid, dim3 block, void** arguments, size_t shared,
                   cudaStream_t stream) {
  Function* kernel = kernel_of(handle);
  if (!kernel) return cudaErrorInvalidDeviceFunction;
  if (!loads(*kernel)) return cudaErrorNoKernelImageForDevice;
  const u64 threads = u64(block.x) * block.y * block.z;
  if (!threads || threads > 1024 || block.z > 64 || !grid.x || !grid.y || !grid.z || grid.x >> 31 ||
      grid.y > 65535 || grid.z > 65535)
    return cudaErrorInvalidConfiguration;
  const u32 fixed = static_shared_bytes(*kernel);
  if (threads > kernel->max_threads ||
      fixed + shared > std::max(default_shared_bytes, fixed + kernel->max_dynamic_shared))
    return cudaErrorInvalidValue;
  if (!is_default(stream) && reinterpret_cast<Stream*>(stream)->device != current_device)
    return cudaErrorInvalidResourceHandle;
  if (long(++state().launches) == setting("GPUEMU_FAIL_LAUNCH", -1)) {
    state().sticky = cudaErrorLaunchFailure;
    return cudaSuccess;
  }
  while (long(state().launches) == setting("GPUEMU_HANG_LAUNCH", -1)) pause();
  state().overlapped += std::ranges::any_of(
      state().pending, [&](const PendingCopy& copy) { return copy.to && !copy.streams.count(stream); });
  Launch l{{grid.x, grid.y, grid.z},
           {block.x, block.y, block.z},
           u32(shared),
           current_device,
           std::vector<u8>((kernel->parameter_bytes + 15) / 16 * 16),
           stack_limit()};
  for (size_t k = 0; k < kernel->parameters.size(); ++k)
    std::memcpy(l.parameters.data() + kernel->parameters[k].offset, arguments[k], kernel->parameters[k].size);
  try {
    run_kernel(*kernel, l, state().counters[kernel->name]);
  } catch (const Fault& e) {
    std::fprintf(stderr, "gpuemu: fault in %s\n  %s\n", demangled(kernel->name).c_str(), e.what());
    state().sticky = cudaErrorIllegalAddress;  // as on a GPU, the next call reports it
  }
  return cudaSuccess;
}

}  // namespace

}  // namespace emu

using namespace emu;

#pragma GCC visibility push(default)
extern "C" {

// Called by the code that nvcc generates.
void** __cudaRegisterFatBinary(void* wrapper) {
  return reinterpret_cast<void**>(new Image{load<const u8*>(static_cast<u8*>(wrapper) + 8), nullptr});
}
void __cudaRegisterFatBinaryEnd(void**) {}
void __cudaUnregisterFatBinary(void**) {}
char __cudaInitModule(void**) { return 1; }
void __cudaRegisterFunction(void** image, const char* host, char*, const char* name, int, uint3*, uint3*,
                            dim3*, dim3*, int*) {
  add_symbol(host, reinterpret_cast<Image*>(image), name);
}
void __cudaRegisterVar(void** image, char* host, char*, const char* name, int, size_t, int, int) {
  add_symbol(host, reinterpret_cast<Image*>(image), name);
}
unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, size_t shared, cudaStream_t stream) {
  configurations.push_back({grid, block, shared, stream});
  return 0;
}
cudaError_t __cudaPopCallConfiguration(dim3* grid, dim3* block, size_t* shared, void* stream) {
  const Configuration c = configurations.back();
  configurations.pop_back();
  *grid = c.grid, *block = c.block, *shared = c.shared, *static_cast<cudaStream_t*>(stream) = c.stream;
  return cudaSuccess;
}
cudaError_t cudaGetKernel(cudaKernel_t* kernel, const void* host) {
  *kernel = static_cast<cudaKernel_t>(const_cast<void*>(host));
  return cudaSuccess;
}
cudaError_t __cudaGetKernel(cudaKernel_t* kernel, const void* host) { return cudaGetKernel(kernel, host); }
cudaError_t __cudaLaunchKernel(cudaKernel_t k, dim3 grid, dim3 block, void** args, size_t shared,
                               cudaStream_t s) {
  return cudaLaunchKernel(k, grid, block, args, shared, s);
}

// Kernels.
cudaError_t cudaLaunchKernel(const void* k, dim3 grid, dim3 block, void** args, size_t shared,
                             cudaStream_t s) {
  return api([&] { return launch(k, grid, block, args, shared, s); });
}
cudaError_t cudaLaunchKernelExC(const cudaLaunchConfig_t* c, const void* k, void** args) {
  return cudaLaunchKernel(k, c->gridDim, c->blockDim, args, c->dynamicSmemBytes, c->stream);
}
cudaError_t cudaLaunchHostFunc(cudaStream_t s, cudaHostFn_t f, void* data) {
  return api([&] {
    deliver(s);
    f(data);
  });
}
cudaError_t cudaLibraryLoadData(cudaLibrary_t* library, const void* code, cudaJitOption*, void**, unsigned,
                                cudaLibraryOption*, void**, unsigned) {
  return api([&] {
    const auto* bytes = static_cast<const u8*>(code);
    if (bytes[0] == 0x7F) throw Unsupported("loading a cubin: load PTX instead");
    std::string ptx = load<u32>(bytes) == 0xBA55ED50 ? extract_ptx(bytes) : static_cast<const char*>(code);
    *library = reinterpret_cast<cudaLibrary_t>(new Image{nullptr, std::make_unique<Module>(std::move(ptx))});
  });
}
cudaError_t cudaLibraryGetKernel(cudaKernel_t* kernel, cudaLibrary_t library, const char* name) {
  return api([&] {
    auto* image = reinterpret_cast<Image*>(library);
    if (!image->module().functions.count(name)) return cudaErrorSymbolNotFound;
    *kernel = reinterpret_cast<cudaKernel_t>(add_symbol(nullptr, image, name));
    return cudaSuccess;
  });
}
cudaError_t cudaLibraryUnload(cudaLibrary_t) { return cudaSuccess; }
cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* a, const void* k) {
  return api([&] {
    Function* f = kernel_of(k);
    if (!f) return cudaErrorInvalidDeviceFunction;
    if (!loads(*f)) return cudaErrorNoKernelImageForDevice;
    *a = {};
    a->ptxVersion = a->binaryVersion = f->module->arch;
    a->maxThreadsPerBlock = f->max_threads;
    a->sharedSizeBytes = static_shared_bytes(*f);
    a->localSizeBytes = f->frame_bytes;
    a->maxDynamicSharedSizeBytes =
        std::max<int>(f->max_dynamic_shared, default_shared_bytes - a->sharedSizeBytes);
    a->numRegs = 64;  // PTX has no register allocation: ask ptxas for the real figure
    return cudaSuccess;
  });
}
cudaError_t cudaFuncSetAttribute(const void* k, cudaFuncAttribute a, int value) {
  return api([&] {
    Function* f = kernel_of(k);
    if (!f) return cudaErrorInvalidDeviceFunction;
    if (a != cudaFuncAttributeMaxDynamicSharedMemorySize) return cudaSuccess;
    if (value + static_shared_bytes(*f) > opt_in_shared_bytes) return cudaErrorInvalidValue;
    f->max_dynamic_shared = value;
    return cudaSuccess;
  });
}
cudaError_t cudaFuncSetCacheConfig(const void*, cudaFuncCache) {
  return api([] {});
}
cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(int* blocks, const void* k, int threads,
                                                                   size_t shared, unsigned) {
  return api([&] {
    Function* f = kernel_of(k);
    if (!f || threads <= 0) return cudaErrorInvalidValue;
    *blocks =
        std::min<int>({16, 1024 / threads,
                       int(opt_in_shared_bytes / std::max<size_t>(1, shared + static_shared_bytes(*f)))});
    return cudaSuccess;
  });
}
cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessor(int* blocks, const void* k, int threads,
                                                          size_t shared) {
  return cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(blocks, k, threads, shared, 0);
}

}  // extern "C"
#pragma GCC visibility pop
