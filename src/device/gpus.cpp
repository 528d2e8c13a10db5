// A machine without a driver is described, not refused.
#include "device/gpus.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "base/messages.hpp"
#include "device/device.hpp"
#include "device/thrust_calls.hpp"

namespace mc::detail {
namespace {

bool has_driver() {
  int version = 0;
  return cudaDriverGetVersion(&version) != cudaSuccess || version > 0;
}

std::string advice_on_loading(cudaError_t status, int capability, bool is_linked) {
  const char* const code = is_linked ? "your program" : "manychain";
  switch (status) {
    case cudaErrorNoKernelImageForDevice:
      return capability < 75 ? fmt::format(
                                   "{} has no code for it. Compute capability 7.0 and 7.2 need a build with "
                                   "CUDA 12, and nothing older will do",
                                   code)
                             : fmt::format("build {} with -DCMAKE_CUDA_ARCHITECTURES={}", code, capability);
    case cudaErrorUnsupportedPtxVersion:
      return fmt::format("update the driver, which is older than the toolkit that built {}", code);
    case cudaErrorInvalidDeviceFunction:
    case cudaErrorInvalidResourceHandle: return fmt::format("link {} with the shared CUDA runtime", code);
    case cudaErrorDevicesUnavailable:
    case cudaErrorMemoryAllocation: return "another process holds it: see nvidia-smi";
    default: return "see `manychain devices --test`";
  }
}

}  // namespace

void check(cudaError_t status, const char* action) {
  if (status == cudaSuccess) return;
  cudaGetLastError();  // so that the caller's next check does not find our error
  const char* const advice =
      status == cudaErrorLaunchTimeout ? ". This GPU drives a display: use another, with --devices" : "";
  fail_run("CUDA could not {}: {} ({}){}", action, cudaGetErrorString(status), cudaGetErrorName(status),
           advice);
}

cudaDeviceProp properties_of(int device) {
  cudaDeviceProp properties{};
  check(cudaGetDeviceProperties(&properties, device), "describe the device");
  return properties;
}

int current_device() {
  int device = 0;
  check(cudaGetDevice(&device), "find the current device");
  return device;
}

int choose_device(std::optional<int> asked) {
  int count = 0;
  check(cudaGetDeviceCount(&count), "count the devices");
  if (asked && (*asked < 0 || *asked >= count))
    refuse("there is no GPU {}. They are numbered from 0 to {}: see `manychain devices`.", *asked, count - 1);
  return asked ? *asked : current_device();
}

std::vector<DeviceInfo> describe_gpus() {
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status != cudaSuccess || count == 0) {
    cudaGetLastError();
    const char* reason = !has_driver()
                             ? "no NVIDIA driver is installed"
                             : cudaGetErrorString(status == cudaSuccess ? cudaErrorNoDevice : status);
    return {{Backend::cuda, false, 0, "", reason}};
  }
  std::vector<DeviceInfo> gpus;
  for (int index = 0; index < count; ++index) {
    const cudaDeviceProp gpu = properties_of(index);
    gpus.push_back(
        {Backend::cuda, true, index, gpu.name,
         fmt::format("compute capability {}.{}, {} multiprocessors, {:.1f} GB", gpu.major, gpu.minor,
                     gpu.multiProcessorCount, static_cast<double>(gpu.totalGlobalMem) / 1e9)});
  }
  return gpus;
}

bool may_have_gpu() {
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status == cudaSuccess) return count > 0;
  cudaGetLastError();
  return status != cudaErrorNoDevice && has_driver();
}

std::string probe_gpu(std::optional<int> index, const void* linked_kernel, bool will_be_used) {
  const int device = choose_device(index);
  const CurrentDevice current(
      device, will_be_used ? CurrentDevice::Context::primary : CurrentDevice::Context::passing);
  cudaFuncAttributes attributes{};
  cudaError_t status = current.status();
  if (status == cudaSuccess) status = cudaFuncGetAttributes(&attributes, library_kernel());
  const bool tries_linked = status == cudaSuccess && linked_kernel != nullptr;
  if (tries_linked) status = cudaFuncGetAttributes(&attributes, linked_kernel);
  if (status == cudaSuccess) return {};
  cudaGetLastError();
  const cudaDeviceProp gpu = properties_of(device);
  return fmt::format("GPU {}, of compute capability {}.{}, cannot load the kernels ({}): {}", device,
                     gpu.major, gpu.minor, cudaGetErrorString(status),
                     advice_on_loading(status, 10 * gpu.major + gpu.minor, tries_linked));
}

std::string cuda_versions() {
  int runtime = 0;
  int driver = 0;
  cudaRuntimeGetVersion(&runtime);
  cudaDriverGetVersion(&driver);
  return fmt::format("CUDA {}.{} on a driver for {}.{}", runtime / 1000, runtime % 1000 / 10, driver / 1000,
                     driver % 1000 / 10);
}

int cuda_architecture(const std::vector<int>& devices) {
  int oldest = std::numeric_limits<int>::max();
  for (const int device : devices.empty() ? std::vector{current_device()} : devices) {
    const cudaDeviceProp gpu = properties_of(choose_device(device));
    oldest = std::min(oldest, 10 * gpu.major + gpu.minor);
  }
  return oldest;
}

}  // namespace mc::detail
