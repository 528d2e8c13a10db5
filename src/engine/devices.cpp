// Lists the back ends, and picks the one for a run.
#include <fmt/core.h>

#include <algorithm>
#include <thread>

#include <manychain/devices.hpp>
#include <manychain/error.hpp>
#include <manychain/kernels/array.hpp>
#include <manychain/kernels/row_share.hpp>

#include "base/workers.hpp"
#include "engine/device.hpp"

namespace mc {

std::vector<DeviceInfo> devices() {
  std::vector<DeviceInfo> all = detail::describe_gpus();
  all.insert(all.begin(), detail::describe_cpu());
  return all;
}

namespace detail {

#if !MANYCHAIN_HAS_CUDA
std::vector<DeviceInfo> describe_gpus() {
  return {{Backend::cuda, false, 0, "",
           "this build has no CUDA back end: install the CUDA Toolkit and build again"}};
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

std::size_t split_scratch_bytes(const Shape& shape, int real_bytes) {
  const std::size_t numbers = std::size_t{warp_size} * shape.cold_lanes() +
                              std::size_t{warp_size + split_threads} * shape.hot_lanes();
  return split_together * numbers * real_bytes;
}

int threads_for(const Options& options, const Seat& seat) {
  if (options.threads || seat.local_size == 1 || !seat.is_remote)
    return options.threads.value_or(usable_cores());
  // A launcher may have bound this rank to its own cores, or left all of them to every rank.
  return std::clamp(static_cast<int>(std::thread::hardware_concurrency()) / seat.local_size, 1,
                    usable_cores());
}

std::unique_ptr<Device> open_device(const Options& options, const std::string& without_cuda,
                                    const Seat& seat) {
  if (options.backend == Backend::cpu && implies_cuda(options)) {
    throw InputError(
        "a GPU, a stream or draws on the device were asked for with the cpu back end. Drop one or the "
        "other.");
  }
  if (options.backend != Backend::cpu) {
    const std::vector<DeviceInfo> gpus = describe_gpus();
    const std::string obstacle = gpus.front().usable ? without_cuda : gpus.front().description;
    std::optional<int> index;
    if (seat.size > 1) index = seat.local_rank % static_cast<int>(gpus.size());
    if (!options.devices.empty()) index = options.devices[seat.local_rank % options.devices.size()];
    if (obstacle.empty()) return open_cuda(index, options.stream);
    if (options.backend == Backend::cuda || implies_cuda(options)) {
      throw InputError(
          fmt::format("the cuda back end cannot run: {}. Use --backend cpu to run on the CPU.", obstacle));
    }
  }
  return open_cpu(threads_for(options, seat));
}

}  // namespace detail
}  // namespace mc
