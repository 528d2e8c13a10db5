// The CUDA back end: one GPU and one stream, with a thread or a block for each chain.
#include <cuda_runtime_api.h>

#include <algorithm>
#include <new>
#include <utility>
#include <vector>

#include <manychain/kernels/core/array.hpp>
#include <manychain/kernels/core/split.hpp>

#include "base/messages.hpp"
#include "device/buffer_pool.hpp"
#include "device/device.hpp"
#include "device/gpus.hpp"
#include "device/matrix_tasks.hpp"
#include "device/pauses.hpp"
#include "device/thrust_calls.hpp"

namespace mc::detail {
namespace {

/// A buffer may outlive its Device, and freeing it on another GPU would make a context there.
Buffer freed_on(int device, Buffer buffer) {
  void* const memory = buffer.get();
  return {memory, [device, held = std::move(buffer)](void* /*memory*/) mutable {
            const CurrentDevice current(device);
            held.reset();
          }};
}

class CudaDevice final : public Device {
 public:
  CudaDevice(std::optional<int> index, cudaStream_t stream)
      : index_(choose_device(index)), current_(index_), properties_(properties_of(index_)), stream_(stream) {
    check(current_.status(), "select the device");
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

  ~CudaDevice() override {
    if (!staged_.empty()) cudaStreamSynchronize(stream_);
    if (callers_stack_ > 0) cudaDeviceSetLimit(cudaLimitStackSize, callers_stack_);
  }

  Backend backend() const override { return Backend::cuda; }
  std::string name() const override { return properties_.name; }
  /// Sixteen warps on each multiprocessor.
  std::int64_t default_chains() const override {
    return std::int64_t{16} * warp_size * properties_.multiProcessorCount;
  }
  std::size_t total_bytes() const override { return properties_.totalGlobalMem; }
  std::size_t free_bytes() const override {
    std::size_t free = 0;
    std::size_t total = 0;
    check(cudaMemGetInfo(&free, &total), "measure the free memory");
    return free;
  }

  int index() const override { return index_; }
  int capability() const override { return 10 * properties_.major + properties_.minor; }
  CUstream_st* stream() const override { return stream_; }
  bool has_watchdog() const override { return watchdog_ != 0; }

  /// The driver sizes the stack for each kernel, but leaves one that recurses the default of 1 KB.
  void allow_recursion() override {
    constexpr std::size_t wanted = std::size_t{8}
                                   << 10;  // for every thread that fits: 2% to 4% of the memory
    std::size_t limit = 0;
    check(cudaDeviceGetLimit(&limit, cudaLimitStackSize), "read the size of the stack");
    if (limit >= wanted) return;
    check(cudaDeviceSetLimit(cudaLimitStackSize, wanted), "enlarge the stack");
    callers_stack_ = limit;
  }

  Buffer allocate(std::size_t bytes) override {
    try {
      Buffer buffer = freed_on(index_, allocate_on_gpu(bytes));
      clear(buffer.get(), bytes);
      return buffer;
    } catch (const std::bad_alloc&) {
      cudaGetLastError();
      fail_run(
          "the GPU has no room for {:.1f} MB more, with {:.1f} MB free. Free it of other work, "
          "or use more --devices, fewer --chains or a smaller --keep.",
          static_cast<double>(bytes) / 1e6, static_cast<double>(free_bytes()) / 1e6);
    }
  }
  Buffer borrow(std::size_t bytes) override { return pool_.borrow(*this, bytes); }
  void free_borrowed() override { pool_.clear(); }
  void clear(void* memory, std::size_t bytes) override {
    if (bytes > 0) check(cudaMemsetAsync(memory, 0, bytes, stream_), "clear memory");
  }
  /// The GPU may read the source at any time until the next wait. So a small one is kept till then, and a
  /// large one is waited for.
  void upload(void* to, const void* from, std::size_t bytes) override {
    constexpr std::size_t most_staged = std::size_t{4} << 20;
    staged_bytes_ += bytes;
    if (staged_bytes_ <= most_staged) {
      const auto* const first = static_cast<const std::byte*>(from);
      from = staged_.emplace_back(first, first + bytes).data();
    }
    check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyHostToDevice, stream_), "copy to the device");
    if (staged_bytes_ > most_staged) wait();
  }
  void download(void* to, const void* from, std::size_t bytes) override {
    check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToHost, stream_), "copy from the device");
    wait();
  }
  Buffer allocate_pinned(std::size_t bytes) override {
    void* memory = nullptr;
    check(cudaMallocHost(&memory, bytes), "pin host memory");
    return freed_on(index_, {memory, cudaFreeHost});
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
    refuse("it is not in the memory of GPU {}, which runs the chains. Pass host data with Data::set.",
           index_);
  }

  void launch(const Kernel& kernel, const Launch& request, const void* target) override {
    if (request.split.threads > 0 && kernel.cuda_split != nullptr)
      return launch_split(kernel, request, target);
    // Past 12 KB a warp, shared memory would leave too few warps on a multiprocessor to hide any latency.
    constexpr std::size_t shared_limit = std::size_t{12} << 10;
    const std::size_t lane_bytes = static_cast<std::size_t>(warp_size) * kernel.real_bytes;

    const std::int64_t warps = request.rung_count * request.rung_stride() / warp_size;

    Launch launch = request;
    const Shape& shape = launch.shape;
    // A user's model works on the copies of its parameters that are in its workspace.
    launch.shared.workspace = lane_bytes * shape.workspace <= shared_limit;
    launch.shared.vectors = lane_bytes * (launch.shared.count(shape) + 2 * shape.dimension) <= shared_limit;
    const std::size_t shared_bytes = lane_bytes * launch.shared.count(shape);
    launch.scratch =
        scratch_of(warps * (lane_bytes * (shape.cold_lanes() + shape.hot_lanes()) - shared_bytes));
    // Under a watchdog even one iteration of many chains may be too long, so they go one filling at a time.
    const std::int64_t together = has_watchdog() ? default_chains() / warp_size : warps;
    for (std::int64_t first = 0; first < warps; first += together) {
      launch.first_column = first * warp_size;

      const std::int64_t blocks = (std::min(together, warps - first) + block_warps - 1) / block_warps;
      start(kernel.cuda, blocks, block_warps * warp_size, block_warps * shared_bytes, launch, target);
    }
  }

  void launch_blocks(const void* kernel, std::int64_t blocks, int threads, const Launch& launch,
                     const void* target) override {
    start(kernel, blocks, threads, 0, launch, target);
  }
  void for_each(std::int64_t count, const FanOut& task) override { for_each_on_gpu(stream_, count, task); }
  void for_each(std::int64_t count, const SumSuperchains& task) override {
    for_each_on_gpu(stream_, count, task);
  }
  void for_each(std::int64_t count, const Convert& task) override { for_each_on_gpu(stream_, count, task); }
  void for_each(std::int64_t count, const MatrixTask& any) override {
    std::visit([&](const auto& task) { for_each_on_gpu(stream_, count, task); }, any.task);
  }
  void wait() override {
    check(cudaStreamSynchronize(is_copying_ ? follow_work() : stream_), "finish a kernel");
    is_copying_ = false;
    staged_.clear();
    staged_bytes_ = 0;
  }

 private:
  /// The stream of copies, once it has been told to wait for all work so far.
  cudaStream_t follow_work() {
    check(cudaEventRecord(event_.get(), stream_), "record an event");
    check(cudaStreamWaitEvent(copies_.get(), event_.get(), 0), "order two streams");
    is_copying_ = true;
    return copies_.get();
  }

  void start(const void* kernel, std::int64_t blocks, int threads, std::size_t shared_bytes,
             const Launch& launch, const void* target) {
    const auto start_one = [&](const Launch& own) {
      void* arguments[] = {const_cast<Launch*>(&own), const_cast<void*>(target)};
      check(cudaLaunchKernel(kernel, dim3(blocks), dim3(threads), arguments, shared_bytes, stream_),
            "launch a kernel");
    };
    if (!has_watchdog() || !launch.pause.is_allowed) return start_one(launch);
    pauses_.run(*this, kernel, blocks * threads, launch, start_one);
  }

  void* scratch_of(std::size_t bytes) {
    if (bytes > scratch_bytes_) {
      scratch_.reset();
      scratch_bytes_ = 0;
      scratch_ = allocate(bytes);
      scratch_bytes_ = bytes;
    }
    return scratch_.get();
  }

  void launch_split(const Kernel& kernel, Launch launch, const void* target) {
    const int threads = launch.split.threads;
    const std::int64_t columns = launch.rung_count * launch.rung_stride();
    const std::int64_t together = has_watchdog() ? std::min(columns, default_chains() / threads) : columns;
    launch.scratch = scratch_of(together * launch.split.numbers(launch.shape) * kernel.real_bytes);
    for (launch.first_column = 0; launch.first_column < columns; launch.first_column += together) {
      launch_blocks(kernel.cuda_split, std::min(together, columns - launch.first_column), threads, launch,
                    target);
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
  std::vector<std::vector<std::byte>> staged_;  ///< the sources of the uploads since the last wait
  std::size_t staged_bytes_ = 0;
  std::size_t callers_stack_ = 0;  ///< the limit to put back, if it was raised
  Buffer scratch_;
  std::size_t scratch_bytes_ = 0;
  Pauses pauses_;
  BufferPool pool_;
};

}  // namespace

std::unique_ptr<Device> open_cuda(std::optional<int> index, CUstream_st* stream) {
  return std::make_unique<CudaDevice>(index, stream);
}

}  // namespace mc::detail
