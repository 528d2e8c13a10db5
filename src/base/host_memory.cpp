// Reads the limits and the use of memory from Linux.
#include "base/host_memory.hpp"

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>

namespace mc::detail {
namespace {

std::size_t bytes_in_status(std::string_view field) {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with(field)) return 1024 * std::stoull(line.substr(field.size()));
  }
  return 0;
}

}  // namespace

std::size_t host_memory() {
  auto bytes =
      static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  // Slurm and containers set theirs on this process's control group, or on one above it.
  std::filesystem::path group = "/";
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    if (line.starts_with("0::/")) group = line.substr(3);
  }
  for (;; group = group.parent_path()) {
    std::size_t most = 0;
    if (std::ifstream("/sys/fs/cgroup" / group.relative_path() / "memory.max") >> most)
      bytes = std::min(bytes, most);
    if (!group.has_relative_path()) break;
  }
  rlimit limit{};
  return ::getrlimit(RLIMIT_AS, &limit) == 0 ? std::min<std::size_t>(bytes, limit.rlim_cur) : bytes;
}

std::size_t resident_memory() { return bytes_in_status("VmRSS:"); }

std::size_t peak_memory() { return bytes_in_status("VmHWM:"); }

void prepare_heap() {
#ifdef __GLIBC__
  // Otherwise each of warm-up's matrices is mapped anew: a quarter of the time with 1000 parameters.
  constexpr int largest_in_heap = 32 << 20;
  mallopt(M_MMAP_THRESHOLD, largest_in_heap);
  mallopt(M_TRIM_THRESHOLD, 128 << 20);
  // The heap keeps this block, and all that a small run needs then lies in huge pages: a tenth of its time.
  constexpr std::size_t bytes = largest_in_heap - (1 << 20);
  void* const block = std::malloc(bytes);
  if (block != nullptr) advise_huge_pages(block, bytes);
  std::free(block);
#endif
}

}  // namespace mc::detail
