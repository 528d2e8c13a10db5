// Reads the limits and the use of memory from Linux.
#include "base/host_memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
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

}  // namespace mc::detail
