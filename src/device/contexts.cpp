// The driver is looked up and not linked, so that the library starts on a machine without one.
#include "device/gpus.hpp"

#include <dlfcn.h>

namespace mc::detail {
namespace {

/// The driver's errors have the numbers of the runtime's. The runtime has loaded it, in counting the devices.
template <class... Arguments>
cudaError_t call_driver(const char* name, Arguments... arguments) {
  static void* const driver = ::dlopen("libcuda.so.1", RTLD_LAZY);
  void* const function = driver == nullptr ? nullptr : ::dlsym(driver, name);
  if (function == nullptr) return cudaErrorInsufficientDriver;
  return static_cast<cudaError_t>(reinterpret_cast<int (*)(Arguments...)>(function)(arguments...));
}

}  // namespace

CurrentDevice::CurrentDevice(int device, Context kind) {
  call_driver("cuCtxGetCurrent", &previous_);
  if (kind == Context::primary) {
    status_ = cudaSetDevice(device);
    return;
  }
  int handle = 0;
  status_ = call_driver("cuDeviceGet", &handle, device);
  if (status_ == cudaSuccess) status_ = call_driver("cuCtxCreate_v2", &passing_, 0U, handle);
}

// A destructor has no one to tell. A fault that matters is sticky, and has been reported.
CurrentDevice::~CurrentDevice() {
  if (passing_ != nullptr) call_driver("cuCtxDestroy_v2", passing_);
  call_driver("cuCtxSetCurrent", previous_);
}

}  // namespace mc::detail
