// Lists the back ends, and picks the one for a run.
#include <fmt/core.h>

#include <manychain/devices.hpp>
#include <manychain/error.hpp>

#include "engine/device.hpp"
#include "engine/workers.hpp"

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
std::unique_ptr<Device> open_cuda(const Options& /*options*/) { throw InputError(describe_gpus()[0].detail); }
int cuda_architecture(std::optional<int> /*device*/) { throw InputError(describe_gpus()[0].detail); }
#endif

std::unique_ptr<Device> open_device(const Options& options, const std::string& without_cuda) {
  const bool implies_cuda = options.device || options.stream != nullptr || options.keep_on_device;
  if (options.backend == Backend::cpu && implies_cuda) {
    throw InputError(
        "a GPU, a stream or draws on the device were asked for with the cpu back end. Drop one or the "
        "other.");
  }
  if (options.backend != Backend::cpu) {
    const DeviceInfo gpu = describe_gpus().front();
    const std::string obstacle = gpu.usable ? without_cuda : gpu.detail;
    if (obstacle.empty()) return open_cuda(options);
    if (options.backend == Backend::cuda || implies_cuda) {
      throw InputError(
          fmt::format("the cuda back end cannot run: {}. Use --backend cpu to run on the CPU.", obstacle));
    }
  }
  return open_cpu(options.threads.value_or(usable_cores()));
}

}  // namespace detail
}  // namespace mc
