// The CPU back end: threads take vectors of chains one after another.
#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <fstream>
#include <new>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

#include "base/host_memory.hpp"
#include "base/messages.hpp"
#include "base/workers.hpp"
#include "device/device.hpp"
#include "device/instructions.hpp"
#include "device/matrix_tasks.hpp"

namespace mc::detail {
namespace {

/// Treats subnormal numbers as 0 while it lives: x86 takes a hundred cycles over each one, and the
/// tails of a density are full of them.
class FlushSubnormals {
#ifdef __SSE2__
 public:
  FlushSubnormals() { _mm_setcsr(saved_ | 0x8040); }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;
  ~FlushSubnormals() { _mm_setcsr(saved_); }

 private:
  unsigned saved_ = _mm_getcsr();
#endif
};

std::string processor_model() {
  std::ifstream file("/proc/cpuinfo");
  for (std::string line; std::getline(file, line);) {
    const std::size_t colon = line.find(": ");
    if (line.starts_with("model name") && colon != std::string::npos) return line.substr(colon + 2);
  }
  return "CPU";
}

std::string processor_name() {
  return fmt::format("{} with {}", processor_model(), kernel_instructions().vectors);
}

class CpuDevice final : public Device {
 public:
  explicit CpuDevice(int threads) : workers_(threads), scratch_(threads) {}

  Backend backend() const override { return Backend::cpu; }
  std::string name() const override { return processor_name(); }
  std::int64_t default_chains() const override { return 1024; }
  std::size_t total_bytes() const override { return host_memory(); }

  Buffer allocate(std::size_t bytes) override {
    static constexpr std::align_val_t alignment{128};
    Buffer buffer(operator new(bytes, alignment), [](void* memory) { operator delete(memory, alignment); });
    advise_huge_pages(buffer.get(), bytes);
    clear(buffer.get(), bytes);
    return buffer;
  }
  /// All threads share the first touch of new pages, which is half of a small model's warm-up.
  void clear(void* memory, std::size_t bytes) override {
    static constexpr std::size_t chunk = 1 << 20;
    workers_.for_each(
        static_cast<std::int64_t>((bytes + chunk - 1) / chunk), [&](std::size_t part, int /*worker*/) {
          std::memset(static_cast<char*>(memory) + part * chunk, 0, std::min(chunk, bytes - part * chunk));
        });
  }
  void upload(void* to, const void* from, std::size_t bytes) override { copy(to, from, bytes); }
  void download(void* to, const void* from, std::size_t bytes) override { copy(to, from, bytes); }
  Buffer allocate_pinned(std::size_t bytes) override { return allocate(bytes); }
  void download_behind(void* pinned, const void* from, std::size_t bytes) override {
    copy(pinned, from, bytes);
  }
  void copy(void* to, const void* from, std::size_t bytes) override {
    if (bytes > 0) std::memcpy(to, from, bytes);
  }
  void require_own(const void* /*memory*/) const override {
    refuse(
        "the data is on a GPU, but the run is on the CPU. Use the cuda back end, or pass it with Data::set.");
  }

  void launch(const Kernel& kernel, const Launch& launch, const void* target) override {
    const std::size_t lanes = static_cast<std::size_t>(launch.shape.hot_lanes()) + launch.shape.cold_lanes();
    const std::size_t bytes = lanes * kernel.width * kernel.real_bytes;
    const std::int64_t vectors = (launch.chains + kernel.width - 1) / kernel.width;
    // A large model has few vectors and much scratch memory, which idle threads need none of.
    const std::size_t tasks = vectors * launch.rung_count;
    for (std::size_t index = 0; index < std::min(tasks, scratch_.size()); ++index) {
      if (bytes > scratch_[index].bytes) scratch_[index] = {allocate(bytes), bytes};
    }
    workers_.for_each(vectors * launch.rung_count, [&](std::int64_t index, int worker) {
      [[maybe_unused]] const FlushSubnormals flush;
      // A ladder's rungs go to one thread, which then also swaps them.
      const int rungs = launch.rung_count;
      kernel.cpu(launch, target, kernel.density,
                 index % rungs * launch.rung_stride() + index / rungs * kernel.width,
                 scratch_[tasks <= scratch_.size() ? index : worker].memory.get());
    });
  }
  void for_each(std::int64_t count, const FanOut& task) override { share(count, task); }
  void for_each(std::int64_t count, const SumSuperchains& task) override { share(count, task); }
  void for_each(std::int64_t count, const Convert& task) override { share(count, task); }
  void for_each(std::int64_t count, const MatrixTask& any) override {
    std::visit([&](const auto& task) { share(count, task); }, any.task);
  }
  void wait() override {}

 private:
  template <class Task>
  void share(std::int64_t count, const Task& task) {
    static constexpr std::int64_t chunk = 2048;
    workers_.for_each((count + chunk - 1) / chunk, [&](std::int64_t part, int /*worker*/) {
      for (std::int64_t index = part * chunk; index < std::min(count, (part + 1) * chunk); ++index)
        task(index);
    });
  }

  struct Scratch {
    Buffer memory;
    std::size_t bytes = 0;
  };

  Workers workers_;
  std::vector<Scratch> scratch_;
};

}  // namespace

std::unique_ptr<Device> open_cpu(int threads) { return std::make_unique<CpuDevice>(threads); }

DeviceInfo describe_cpu() {
  const int cores = usable_cores();
  return {Backend::cpu, true, 0, processor_name(), fmt::format("{} core{}", cores, cores == 1 ? "" : "s")};
}

}  // namespace mc::detail
