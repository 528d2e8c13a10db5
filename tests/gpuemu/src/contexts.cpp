// The calls that choose a device, and so make a context on it, with the few of the driver's that go with
// them.
#include "runtime.hpp"

namespace emu {
namespace {

constexpr u32 default_stack_bytes = 1024;

cudaError_t refusal_of(int device) {
  if (device < 0 || device >= device_count()) return cudaErrorInvalidDevice;
  return device == setting("GPUEMU_BUSY", -1) ? cudaErrorDevicesUnavailable : cudaSuccess;
}

void make_current(Context* context) {
  current_context = context;
  current_device = context ? context->device : 0;
}

}  // namespace

cudaError_t enter_device(int device) {
  static auto* primaries = new std::map<int, Context>;
  if (const cudaError_t refusal = refusal_of(device)) return refusal;
  state().contexts |= 1U << device;
  make_current(&primaries->try_emplace(device, Context{device}).first->second);
  return cudaSuccess;
}

u32& stack_limit() {
  return state().stack_limits.try_emplace(current_device, default_stack_bytes).first->second;
}

}  // namespace emu

using namespace emu;

#pragma GCC visibility push(default)
extern "C" {

cudaError_t cudaGetDevice(int* d) {
  return query([&] { *d = current_device; });
}
cudaError_t cudaSetDevice(int d) {
  return query([&] { return enter_device(d); });
}
cudaError_t cudaSetDeviceFlags(unsigned) {
  return query([] {});
}
cudaError_t cudaDeviceSetLimit(cudaLimit limit, size_t value) {
  return api([&] {
    if (limit != cudaLimitStackSize) return cudaSuccess;
    return value > 512 * 1024 ? cudaErrorInvalidValue : (stack_limit() = value, cudaSuccess);
  });
}
cudaError_t cudaDeviceGetLimit(size_t* value, cudaLimit limit) {
  return api([&] {
    if (limit != cudaLimitStackSize) throw Unsupported("reading a limit other than the stack's");
    *value = stack_limit();
  });
}

// The driver's results have the runtime's numbers.
int cuDeviceGet(int* device, int ordinal) { return *device = ordinal, 0; }
int cuCtxGetCurrent(Context** context) { return *context = current_context, 0; }
int cuCtxSetCurrent(Context* context) { return make_current(context), 0; }
int cuCtxCreate_v2(Context** context, unsigned /*flags*/, int device) {
  if (const cudaError_t refusal = refusal_of(device)) return refusal;
  return make_current(*context = new Context{device}), 0;
}
int cuCtxDestroy_v2(Context* context) {
  if (context == current_context) make_current(nullptr);
  delete context;
  return 0;
}
int cuDevicePrimaryCtxGetState(int device, unsigned* flags, int* is_active) {
  std::lock_guard lock(state().mutex);
  *flags = 0, *is_active = int(state().contexts >> device & 1);
  return 0;
}

}  // extern "C"
#pragma GCC visibility pop
