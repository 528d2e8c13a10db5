// A machine without a driver is described, not refused.
#include "engine/gpus.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include <manychain/error.hpp>

#include "engine/device.hpp"

namespace mc::detail {

void check(cudaError_t status, const char* action) {
  if (status == cudaSuccess) return;
  cudaGetLastError();  // so that the caller's next check does not find our error
  const char* const advice =
      status == cudaErrorLaunchTimeout ? ". This GPU drives a display: use another, with --devices" : "";
  throw RunError(fmt::format("CUDA could not {}: {} ({}){}", action, cudaGetErrorString(status),
                             cudaGetErrorName(status), advice));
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
  if (asked && (*asked < 0 || *asked >= count)) {
    throw InputError(fmt::format(
        "there is no GPU {}. They are numbered from 0 to {}: see `manychain devices`.", *asked, count - 1));
  }
  return asked ? *asked : current_device();
}

std::vector<DeviceInfo> describe_gpus() {
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status != cudaSuccess || count == 0) {
    cudaGetLastError();
    int driver = 0;
    const bool no_driver = cudaDriverGetVersion(&driver) == cudaSuccess && driver == 0;
    const char* reason = no_driver ? "no NVIDIA driver is installed"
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

int cuda_architecture(const std::vector<int>& devices) {
  int oldest = std::numeric_limits<int>::max();
  for (const int device : devices.empty() ? std::vector{current_device()} : devices) {
    const cudaDeviceProp gpu = properties_of(choose_device(device));
    oldest = std::min(oldest, 10 * gpu.major + gpu.minor);
  }
  return oldest;
}

}  // namespace mc::detail
