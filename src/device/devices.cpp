// Lists the back ends, and picks the one for a run.

#include <algorithm>
#include <thread>

#include <manychain/devices.hpp>
#include <manychain/error.hpp>
#include <manychain/kernels/core/array.hpp>
#include <manychain/kernels/core/split.hpp>

#include "base/messages.hpp"
#include "base/workers.hpp"
#include "device/device.hpp"

namespace mc {

std::vector<DeviceInfo> devices() {
  std::vector<DeviceInfo> all = detail::describe_gpus();
  for (DeviceInfo& gpu : all) {
    std::string obstacle = gpu.usable ? detail::probe_gpu(gpu.index, nullptr, false) : "";
    if (!obstacle.empty()) {
      gpu.usable = false;
      gpu.description = std::move(obstacle);
    }
  }
  all.insert(all.begin(), detail::describe_cpu());
  return all;
}

namespace detail {
namespace {

/// Empty means the calling thread's current one.
std::optional<int> gpu_for(const Options& options, const Seat& seat, std::size_t gpus) {
  if (!options.devices.empty()) return options.devices[seat.local_rank % options.devices.size()];
  return seat.size > 1 ? std::optional(seat.local_rank % static_cast<int>(gpus)) : std::nullopt;
}

}  // namespace

#if !MANYCHAIN_HAS_CUDA
std::vector<DeviceInfo> describe_gpus() {
  return {{Backend::cuda, false, 0, "", "this build has no CUDA back end: " MANYCHAIN_WHY_NO_CUDA}};
}
bool may_have_gpu() { return false; }
std::string cuda_versions() { return "no CUDA"; }
std::string probe_gpu(std::optional<int> /*index*/, const void* /*linked_kernel*/, bool /*will_be_used*/) {
  return describe_gpus()[0].description;
}
std::unique_ptr<Device> open_cuda(std::optional<int> /*index*/, CUstream_st* /*stream*/) {
  throw InputError(describe_gpus()[0].description);
}
int cuda_architecture(const std::vector<int>& /*devices*/) {
  throw InputError(describe_gpus()[0].description);
}
#endif

bool implies_cuda(const Options& options) {
  return !options.devices.empty() || options.stream != nullptr || options.keep_on_device;
}

int threads_for(const Options& options, const Seat& seat) {
  if (options.threads || seat.local_size == 1 || !seat.is_remote)
    return options.threads.value_or(usable_cores());
  // A launcher may have bound this rank to its own cores, or left all of them to every rank.
  return std::clamp(static_cast<int>(std::thread::hardware_concurrency()) / seat.local_size, 1,
                    usable_cores());
}

std::string why_gpu_fails(const Options& options, const Seat& seat, const void* linked_kernel) {
  const std::vector<DeviceInfo> gpus = describe_gpus();
  return gpus.front().usable ? probe_gpu(gpu_for(options, seat, gpus.size()), linked_kernel, true) : "";
}

std::unique_ptr<Device> open_device(const Options& options, const std::string& without_cuda,
                                    const Seat& seat) {
  if (options.backend == Backend::cpu && implies_cuda(options)) {
    refuse(
        "a GPU, a stream or draws on the device were asked for with the cpu back end. Drop one or the "
        "other.");
  }
  if (options.backend != Backend::cpu) {
    const std::vector<DeviceInfo> gpus = describe_gpus();
    const std::string obstacle = gpus.front().usable ? without_cuda : gpus.front().description;
    if (obstacle.empty()) return open_cuda(gpu_for(options, seat, gpus.size()), options.stream);
    if (options.backend == Backend::cuda || implies_cuda(options))
      refuse("the cuda back end cannot run: {}. Use --backend cpu to run on the CPU.", obstacle);
  }
  return open_cpu(threads_for(options, seat));
}

}  // namespace detail
}  // namespace mc
