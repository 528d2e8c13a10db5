// The system gives one error for every limit, so each is compared with what the process uses.
#include "base/shortage.hpp"

#include <fmt/core.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <optional>

#include "base/host_memory.hpp"
#include "base/messages.hpp"

namespace mc::detail {
namespace {

std::string size_text(std::size_t bytes) {
  const double megabytes = static_cast<double>(bytes) / 1e6;
  return megabytes < 1000 ? fmt::format("{:.0f} MB", megabytes) : fmt::format("{:.1f} GB", megabytes / 1000);
}

std::optional<std::size_t> soft_limit(int resource) {
  rlimit limit{};
  if (::getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return std::nullopt;
  return limit.rlim_cur;
}

std::size_t stack_of_a_thread() {
  pthread_attr_t defaults;
  std::size_t bytes = 0;
  ::pthread_attr_init(&defaults);
  ::pthread_attr_getstacksize(&defaults, &bytes);
  ::pthread_attr_destroy(&defaults);
  return bytes;
}

bool has_room_for(std::size_t bytes) {
  void* const start = ::mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return start != MAP_FAILED && ::munmap(start, bytes) == 0;
}

}  // namespace

std::string memory_limit_text() {
  const std::optional<std::size_t> space = soft_limit(RLIMIT_AS), data = soft_limit(RLIMIT_DATA);
  if (data && *data < space.value_or(*data + 1))
    return fmt::format("ulimit -d allows this process {}", size_text(*data));
  if (space) return fmt::format("ulimit -v allows this process {}", size_text(*space));
  return fmt::format("this machine's memory, or the job's share of it, is {}", size_text(host_memory()));
}

OutOfMemory::OutOfMemory(MemoryUse use)
    : message_(std::make_shared<const std::string>(fmt::format(
          "out of memory while {}: {}. Allow more, or {}.", use.doing, memory_limit_text(), use.way_out))) {}

void fail_to_start_thread(const std::system_error& error, std::string_view way_out) {
  const std::string otherwise = way_out.empty() ? "" : fmt::format(", or {}", way_out);
  constexpr std::size_t guard = 1U << 16U;
  if (const std::size_t stack = stack_of_a_thread(); !has_room_for(stack + guard)) {
    fail_run(
        "cannot start a thread: there is no memory for its stack of {} (ulimit -s), as {}. Allow "
        "more memory{}.",
        size_text(stack), memory_limit_text(), otherwise);
  }
  if (error.code() != std::errc::resource_unavailable_try_again)
    fail_run("cannot start a thread: {}. Allow this process threads{}.", error.code().message(), otherwise);
  const std::optional<std::size_t> most = soft_limit(RLIMIT_NPROC);
  fail_run(
      "cannot start a thread: a limit on processes and threads is reached (ulimit -u{}, or a "
      "container's pids.max). Raise it{}.",
      most ? fmt::format(", which is {}", *most) : "", otherwise);
}

}  // namespace mc::detail
