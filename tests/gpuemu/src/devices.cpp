// The runtime calls that describe devices, and those that report errors.
#include <cstring>

#include "runtime.hpp"

namespace emu {
namespace {

int attribute(cudaDeviceAttr a, int device) {
  switch (a) {
    case cudaDevAttrMaxThreadsPerBlock:
    case cudaDevAttrMaxBlockDimX:
    case cudaDevAttrMaxBlockDimY:
    case cudaDevAttrMaxThreadsPerMultiProcessor: return 1024;
    case cudaDevAttrMaxBlockDimZ: return 64;
    case cudaDevAttrMaxGridDimX: return 0x7FFFFFFF;
    case cudaDevAttrMaxGridDimY:
    case cudaDevAttrMaxGridDimZ: return 65535;
    case cudaDevAttrMaxSharedMemoryPerBlock: return default_shared_bytes;
    case cudaDevAttrMaxSharedMemoryPerBlockOptin:
    case cudaDevAttrMaxSharedMemoryPerMultiprocessor: return opt_in_shared_bytes;
    case cudaDevAttrTotalConstantMemory:
    case cudaDevAttrMaxRegistersPerBlock:
    case cudaDevAttrMaxRegistersPerMultiprocessor: return 65536;
    case cudaDevAttrWarpSize:
    case cudaDevAttrSingleToDoublePrecisionPerfRatio: return 32;
    case cudaDevAttrMultiProcessorCount: return multiprocessors;
    case cudaDevAttrMaxBlocksPerMultiprocessor: return 16;
    case cudaDevAttrComputeCapabilityMajor: return capability(device) / 10;
    case cudaDevAttrComputeCapabilityMinor: return capability(device) % 10;
    case cudaDevAttrClockRate: return 1590000;
    case cudaDevAttrL2CacheSize: return 4 << 20;
    case cudaDevAttrKernelExecTimeout: return int(setting("GPUEMU_WATCHDOG", 0));
    case cudaDevAttrUnifiedAddressing:
    case cudaDevAttrManagedMemory:
    case cudaDevAttrCanMapHostMemory:
    case cudaDevAttrConcurrentKernels:
    case cudaDevAttrMemoryPoolsSupported: return 1;
    default: return 0;
  }
}

struct ErrorDescription {
  const char *name, *text;
};

ErrorDescription describe(cudaError_t error) {
  switch (error) {
    case cudaSuccess: return {"cudaSuccess", "no error"};
    case cudaErrorInvalidValue: return {"cudaErrorInvalidValue", "invalid argument"};
    case cudaErrorMemoryAllocation: return {"cudaErrorMemoryAllocation", "out of memory"};
    case cudaErrorInvalidConfiguration:
      return {"cudaErrorInvalidConfiguration", "invalid configuration argument"};
    case cudaErrorInvalidDeviceFunction: return {"cudaErrorInvalidDeviceFunction", "invalid device function"};
    case cudaErrorNoDevice: return {"cudaErrorNoDevice", "no CUDA-capable device is detected"};
    case cudaErrorInvalidDevice: return {"cudaErrorInvalidDevice", "invalid device ordinal"};
    case cudaErrorDevicesUnavailable:
      return {"cudaErrorDevicesUnavailable", "CUDA-capable device(s) is/are busy or unavailable"};
    case cudaErrorNoKernelImageForDevice:
      return {"cudaErrorNoKernelImageForDevice", "no kernel image is available for execution on the device"};
    case cudaErrorInvalidResourceHandle: return {"cudaErrorInvalidResourceHandle", "invalid resource handle"};
    case cudaErrorSymbolNotFound: return {"cudaErrorSymbolNotFound", "named symbol not found"};
    case cudaErrorIllegalAddress:
      return {"cudaErrorIllegalAddress", "an illegal memory access was encountered"};
    case cudaErrorLaunchFailure: return {"cudaErrorLaunchFailure", "unspecified launch failure"};
    default: return {"cudaErrorUnknown", "unknown error"};
  }
}

}  // namespace

int capability(int device) {
  const char* text = std::getenv("GPUEMU_CAPABILITY");
  if (!text) return 75;
  for (; device > 0 && std::strchr(text, ','); --device) text = std::strchr(text, ',') + 1;
  return std::atoi(text);
}

}  // namespace emu

using namespace emu;

#pragma GCC visibility push(default)
extern "C" {

// Devices.
cudaError_t cudaGetDeviceCount(int* n) {
  *n = device_count();
  return query([] {});
}
cudaError_t cudaDeviceSynchronize() {
  return api([] { wait(nullptr); });
}
cudaError_t cudaDeviceReset() {
  state().sticky = last_error = cudaSuccess;
  state().pending.clear();
  return cudaSuccess;
}
cudaError_t cudaDeviceCanAccessPeer(int* can, int, int) {
  return query([&] { *can = 0; });
}
cudaError_t cudaDriverGetVersion(int* v) {
  *v = CUDART_VERSION;
  return cudaSuccess;
}
cudaError_t cudaRuntimeGetVersion(int* v) {
  *v = CUDART_VERSION;
  return cudaSuccess;
}
cudaError_t cudaDeviceGetAttribute(int* v, cudaDeviceAttr a, int d) {
  return query([&] {
    return d < 0 || d >= device_count() ? cudaErrorInvalidDevice : (*v = attribute(a, d), cudaSuccess);
  });
}
cudaError_t cudaGetDeviceProperties(cudaDeviceProp* p, int d) {
  return query([&] {
    if (d < 0 || d >= device_count()) return cudaErrorInvalidDevice;
    *p = {};
    std::strcpy(p->name, "gpuemu (emulated on the CPU)");
    p->totalGlobalMem = capacity();
    p->major = capability(d) / 10, p->minor = capability(d) % 10, p->warpSize = 32,
    p->multiProcessorCount = multiprocessors, p->maxBlocksPerMultiProcessor = 16;
    p->maxThreadsPerBlock = p->maxThreadsPerMultiProcessor = p->maxThreadsDim[0] = p->maxThreadsDim[1] = 1024,
    p->maxThreadsDim[2] = 64;
    p->maxGridSize[0] = 0x7FFFFFFF, p->maxGridSize[1] = p->maxGridSize[2] = 65535;
    p->sharedMemPerBlock = default_shared_bytes,
    p->sharedMemPerBlockOptin = p->sharedMemPerMultiprocessor = opt_in_shared_bytes;
    p->totalConstMem = p->regsPerBlock = p->regsPerMultiprocessor = 65536, p->l2CacheSize = 4 << 20;
    p->unifiedAddressing = p->managedMemory = p->canMapHostMemory = p->memoryPoolsSupported = 1;
    return cudaSuccess;
  });
}

// Errors.
cudaError_t cudaPeekAtLastError() { return last_error; }
cudaError_t cudaGetLastError() {
  const cudaError_t e = last_error;
  if (e != state().sticky) last_error = cudaSuccess;
  return e;
}
const char* cudaGetErrorName(cudaError_t e) { return describe(e).name; }
const char* cudaGetErrorString(cudaError_t e) { return describe(e).text; }

}  // extern "C"
#pragma GCC visibility pop
