// The CUDA back end: one GPU and one stream, with a thread for each chain.
#include <cuda_runtime_api.h>
#include <fmt/core.h>

#include <algorithm>
#include <new>

#include <manychain/error.hpp>
#include <manychain/kernels/array.hpp>
#include <manychain/kernels/row_share.hpp>

#include "engine/device.hpp"
#include "engine/gpus.hpp"
#include "engine/thrust_calls.hpp"

namespace mc::detail {
namespace {

/// Makes a device current, and then puts the caller's back.
class CurrentDevice {
 public:
  explicit CurrentDevice(int device) { check(cudaSetDevice(device), "select the device"); }
  CurrentDevice(const CurrentDevice&) = delete;
  CurrentDevice& operator=(const CurrentDevice&) = delete;
  // A destructor has no one to tell; a fault that matters is sticky, and has been reported.
  ~CurrentDevice() { static_cast<void>(cudaSetDevice(previous_)); }

 private:
  int previous_ = current_device();
};

class CudaDevice final : public Device {
 public:
  CudaDevice(std::optional<int> index, cudaStream_t stream)
      : index_(choose_device(index)), current_(index_), properties_(properties_of(index_)), stream_(stream) {
    check(cudaDeviceGetAttribute(&watchdog_, cudaDevAttrKernelExecTimeout, index_), "describe the device");
    if (stream_ != nullptr) return;
    // A blocking stream, so that it waits for data that the caller wrote on the default one.
    check(cudaStreamCreate(&stream_), "create a stream");
    own_stream_.reset(stream_, cudaStreamDestroy);
    cudaStream_t copies = nullptr;
    check(cudaStreamCreateWithFlags(&copies, cudaStreamNonBlocking), "create a stream");
    copies_.reset(copies, cudaStreamDestroy);
    cudaEvent_t event = nullptr;
    check(cudaEventCreateWithFlags(&event, cudaEventDisableTiming), "create an event");
    event_.reset(event, cudaEventDestroy);
  }

  Backend backend() const override { return Backend::cuda; }
  std::string name() const override { return properties_.name; }
  /// Sixteen warps on each multiprocessor.
  std::int64_t default_chains() const override {
    return std::int64_t{16} * warp_size * properties_.multiProcessorCount;
  }
  std::size_t free_bytes() const override {
    std::size_t free = 0;
    std::size_t total = 0;
    check(cudaMemGetInfo(&free, &total), "measure the free memory");
    return free;
  }

  bool has_watchdog() const override { return watchdog_ != 0; }

  Buffer allocate(std::size_t bytes) override {
    try {
      Buffer buffer = allocate_on_gpu(bytes);
      clear(buffer.get(), bytes);
      return buffer;
    } catch (const std::bad_alloc&) {
      cudaGetLastError();
      throw RunError(
          fmt::format("the GPU has no room for {:.1f} MB more, with {:.1f} MB free. Free it of other work, "
                      "or use more --devices, fewer --chains or a smaller --keep.",
                      static_cast<double>(bytes) / 1e6, static_cast<double>(free_bytes()) / 1e6));
    }
  }
  void clear(void* memory, std::size_t bytes) override {
    if (bytes > 0) check(cudaMemsetAsync(memory, 0, bytes, stream_), "clear memory");
  }
  /// A copy from pageable memory has read its source by the time that the call returns.
  void upload(void* to, const void* from, std::size_t bytes) override {
    check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyHostToDevice, stream_), "copy to the device");
  }
  void download(void* to, const void* from, std::size_t bytes) override {
    check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToHost, stream_), "copy from the device");
    wait();
  }
  Buffer allocate_pinned(std::size_t bytes) override {
    void* memory = nullptr;
    check(cudaMallocHost(&memory, bytes), "pin host memory");
    return {memory, cudaFreeHost};
  }
  /// A caller's stream was promised all of the work, so there it only spares the wait.
  void download_behind(void* pinned, const void* from, std::size_t bytes) override {
    check(cudaMemcpyAsync(pinned, from, bytes, cudaMemcpyDeviceToHost, copies_ ? follow_work() : stream_),
          "copy from the device");
  }
  void copy(void* to, const void* from, std::size_t bytes) override {
    check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToDevice, stream_), "copy on the device");
  }
  void require_own(const void* memory) const override {
    cudaPointerAttributes attributes{};
    check(cudaPointerGetAttributes(&attributes, memory), "look up a pointer");
    if (attributes.type == cudaMemoryTypeManaged ||
        (attributes.type == cudaMemoryTypeDevice && attributes.device == index_))
      return;
    throw InputError(fmt::format(
        "it is not in the memory of GPU {}, which runs the chains. Pass host data with Data::set.", index_));
  }

  void launch(const Kernel& kernel, const Launch& request, const void* target) override {
    if (request.splits_rows && kernel.cuda_split != nullptr) return launch_split(kernel, request, target);
    // Past 12 KB a warp, shared memory would leave too few warps on a multiprocessor to hide any latency.
    constexpr std::size_t shared_limit = std::size_t{12} << 10;
    const std::size_t lane_bytes = static_cast<std::size_t>(warp_size) * kernel.real_bytes;
    const std::size_t hot_bytes = lane_bytes * request.shape.hot_lanes();
    const std::int64_t warps = request.rung_count * request.rung_stride() / warp_size;

    Launch launch = request;
    launch.hot_is_shared = hot_bytes <= shared_limit;
    launch.scratch =
        scratch_of(warps * (lane_bytes * launch.shape.cold_lanes() + (launch.hot_is_shared ? 0 : hot_bytes)));
    // Under a watchdog even one iteration of many chains may be too long, so they go one filling at a time.
    const std::int64_t together = has_watchdog() ? default_chains() / warp_size : warps;
    for (std::int64_t first = 0; first < warps; first += together) {
      launch.first_column = first * warp_size;
      void* arguments[] = {&launch, const_cast<void*>(target)};
      const std::int64_t blocks = (std::min(together, warps - first) + block_warps - 1) / block_warps;
      check(cudaLaunchKernel(kernel.cuda, dim3(blocks), dim3(block_warps * warp_size), arguments,
                             launch.hot_is_shared ? block_warps * hot_bytes : 0, stream_),
            "launch a kernel");
    }
  }
  void for_each(std::int64_t count, const FanOut& task) override { for_each_on_gpu(stream_, count, task); }
  void for_each(std::int64_t count, const SumSuperchains& task) override {
    for_each_on_gpu(stream_, count, task);
  }
  void for_each(std::int64_t count, const Convert& task) override { for_each_on_gpu(stream_, count, task); }
  void wait() override {
    check(cudaStreamSynchronize(is_copying_ ? follow_work() : stream_), "finish a kernel");
    is_copying_ = false;
  }

 private:
  /// The stream of copies, once it has been told to wait for all work so far.
  cudaStream_t follow_work() {
    check(cudaEventRecord(event_.get(), stream_), "record an event");
    check(cudaStreamWaitEvent(copies_.get(), event_.get(), 0), "order two streams");
    is_copying_ = true;
    return copies_.get();
  }

  void* scratch_of(std::size_t bytes) {
    if (bytes > scratch_bytes_) {
      scratch_.reset(), scratch_bytes_ = 0;
      scratch_ = allocate(bytes), scratch_bytes_ = bytes;
    }
    return scratch_.get();
  }

  void launch_split(const Kernel& kernel, Launch launch, const void* target) {
    launch.scratch = scratch_of(split_scratch_bytes(launch.shape, kernel.real_bytes));
    const std::int64_t columns = launch.rung_count * launch.rung_stride();
    for (launch.first_column = 0; launch.first_column < columns; launch.first_column += split_together) {
      void* arguments[] = {&launch, const_cast<void*>(target)};
      const std::int64_t blocks = std::min<std::int64_t>(split_together, columns - launch.first_column);
      check(cudaLaunchKernel(kernel.cuda_split, dim3(blocks), dim3(split_threads + 1), arguments, 0, stream_),
            "launch a kernel");
    }
  }

  int index_;
  int watchdog_ = 0;
  CurrentDevice current_;
  cudaDeviceProp properties_;
  cudaStream_t stream_;
  std::shared_ptr<CUstream_st> own_stream_, copies_;
  std::shared_ptr<CUevent_st> event_;
  bool is_copying_ = false;
  Buffer scratch_;
  std::size_t scratch_bytes_ = 0;
};

}  // namespace

std::unique_ptr<Device> open_cuda(std::optional<int> index, CUstream_st* stream) {
  return std::make_unique<CudaDevice>(index, stream);
}

}  // namespace mc::detail
