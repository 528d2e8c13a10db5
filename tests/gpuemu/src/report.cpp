// Writes the counters when the process ends, if GPUEMU_REPORT asks for them.
#include <cxxabi.h>

#include <cstdio>
#include <numeric>

#include "runtime.hpp"

namespace emu {
namespace {

__attribute__((destructor)) void report() {
  const char* path = std::getenv("GPUEMU_REPORT");
  const State& s = state();
  std::FILE* out = !path || !s.launches            ? nullptr
                   : std::string_view(path) == "-" ? stderr
                                                   : std::fopen(path, "a");
  if (!out) return;
  std::fprintf(
      out,
      "# launches=%lu launches_during_copies=%lu host_waits=%lu bytes_to_device=%lu bytes_to_host=%lu "
      "peak_device_bytes=%lu contexts=%u\n",
      s.launches, s.overlapped, s.waits, s.to_device, s.to_host, s.peak, s.contexts);
  std::fputs(
      "launches\tthreads\twarp_instructions\tactive_"
      "lanes\tfp32\tfp64\tspecial\tglobal\tshared\tlocal\ttensor\t"
      "coalescing\tblock_threads\tshared_bytes\tevents\tevent_lanes\tlongest\tsectors\tkernel\n",
      out);
  for (const auto& [name, c] : s.counters) {
    const u64 total = std::accumulate(c.issued.begin(), c.issued.end(), u64{0});
    std::fprintf(out, "%lu\t%lu\t%lu\t%.3f", c.launches, c.threads, total, c.lanes / (32.0 * total));
    for (int unit = Fp32; unit < unit_count; ++unit) std::fprintf(out, "\t%lu", c.issued[unit]);
    std::fprintf(out, "\t%.3f\t%lu\t%lu\t%lu\t%lu\t%lu\t%lu\t%s\n",
                 c.sectors ? double(c.ideal_sectors) / c.sectors : 1.0, c.block_threads, c.shared_bytes,
                 c.events, c.event_lanes, c.longest, c.sectors, demangled(name).c_str());
  }
  std::fflush(out);
}

}  // namespace

std::string demangled(const std::string& name) {
  std::unique_ptr<char, void (*)(void*)> text(abi::__cxa_demangle(name.c_str(), nullptr, nullptr, nullptr),
                                              std::free);
  return text ? text.get() : name;
}

}  // namespace emu
