// A back end as the host sees it: memory, and a way to run kernels. It knows no model and no move.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <manychain/detail/transport.hpp>
#include <manychain/devices.hpp>
#include <manychain/kernels/compose/launch.hpp>
#include <manychain/kernels/core/superchains.hpp>
#include <manychain/options.hpp>

namespace mc::detail {

using Buffer = std::shared_ptr<void>;
struct MatrixTask;

/// Copies numbers into the other precision. One pair of pointers is null.
struct Convert {
  Numbers from;
  double* in_double;
  float* in_single;

  MC_FN void operator()(std::int64_t index) const {
    if (in_double != nullptr) in_double[index] = from.in_single[index];
    if (in_single != nullptr) in_single[index] = static_cast<float>(from.in_double[index]);
  }
};

/// Work runs in the order of the calls. Only `download` and `wait` wait for it.
class Device {
 public:
  Device() = default;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  virtual ~Device() = default;

  virtual Backend backend() const = 0;
  virtual std::string name() const = 0;
  /// Chains that keep it busy.
  virtual std::int64_t default_chains() const = 0;
  virtual std::size_t total_bytes() const = 0;
  /// It varies with other processes, so no result may depend on it.
  virtual std::size_t free_bytes() const { return total_bytes(); }
  /// Whether it drives a display, whose watchdog ends a launch after a few seconds.
  virtual bool has_watchdog() const { return false; }
  virtual void allow_recursion() {}
  /// Of a GPU: its number, and the stream that all work goes on.
  virtual int index() const { return -1; }
  /// Such as 80, for compute capability 8.0.
  virtual int capability() const { return 0; }
  virtual CUstream_st* stream() const { return nullptr; }

  /// The memory is zeroed.
  virtual Buffer allocate(std::size_t bytes) = 0;
  /// For a short use. It is not zeroed, and may stay taken until `free_borrowed`.
  virtual Buffer borrow(std::size_t bytes) { return allocate(bytes); }
  virtual void free_borrowed() {}
  virtual void clear(void* memory, std::size_t bytes) = 0;
  /// The source may be changed or freed at once.
  virtual void upload(void* to, const void* from, std::size_t bytes) = 0;
  virtual void download(void* to, const void* from, std::size_t bytes) = 0;
  /// Host memory for `download_behind`.
  virtual Buffer allocate_pinned(std::size_t bytes) = 0;
  /// Copies while later work runs. Neither side may be touched until the next `wait`.
  virtual void download_behind(void* pinned, const void* from, std::size_t bytes) = 0;
  virtual void copy(void* to, const void* from, std::size_t bytes) = 0;
  /// Throws InputError unless a caller's pointer is to this device's memory.
  virtual void require_own(const void* memory) const = 0;

  virtual void launch(const Kernel& kernel, const Launch& launch, const void* target) = 0;
  /// Of a GPU: a __global__ function of (Launch, Target) that shares out its own work.
  virtual void launch_blocks(const void* /*kernel*/, std::int64_t /*blocks*/, int /*threads*/,
                             const Launch& /*launch*/, const void* /*target*/) {}
  virtual void for_each(std::int64_t count, const FanOut& task) = 0;
  virtual void for_each(std::int64_t count, const SumSuperchains& task) = 0;
  virtual void for_each(std::int64_t count, const Convert& task) = 0;
  virtual void for_each(std::int64_t count, const MatrixTask& task) = 0;
  virtual void wait() = 0;
};

/// Short enough for a progress bar, Ctrl-C and a display's watchdog. Results do not depend on it.
double launch_seconds(const Device& device);

/// `without_cuda` says why the model has no CUDA kernels, if it has none. A back end that is asked
/// for and absent is an InputError. The members of a team on one machine share out its GPUs or cores.
std::unique_ptr<Device> open_device(const Options& options, const std::string& without_cuda,
                                    const Seat& seat = {});
/// Why the GPU that `open_device` would take cannot run the library's kernels, or one of the caller's own. It
/// is empty if it can, or if there is no GPU to ask.
std::string why_gpu_fails(const Options& options, const Seat& seat, const void* linked_kernel);
/// Whether an option other than the back end needs a GPU.
bool implies_cuda(const Options& options);
int threads_for(const Options& options, const Seat& seat);

std::unique_ptr<Device> open_cpu(int threads);
DeviceInfo describe_cpu();

/// The GPU is the calling thread's current one for as long as the Device lives.
std::unique_ptr<Device> open_cuda(std::optional<int> index, CUstream_st* stream);
/// Each GPU, or one unusable entry with the reason. It makes no context, and so does not try the kernels.
std::vector<DeviceInfo> describe_gpus();
/// Whether a driver is installed and has not said that there is no GPU.
bool may_have_gpu();
/// Loads a kernel of the library and any `linked_kernel`, and returns why they do not load, or nothing. If
/// the GPU is not about to be used, no context is left on it.
std::string probe_gpu(std::optional<int> index, const void* linked_kernel, bool will_be_used);
/// Those of the runtime and the driver, for a bug report.
std::string cuda_versions();
/// Such as 75, for compute capability 7.5: the oldest of these GPUs', or else the current one's.
int cuda_architecture(const std::vector<int>& devices);

}  // namespace mc::detail
