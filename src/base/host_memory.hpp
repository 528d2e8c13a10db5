// The host's memory: its limits and its use in bytes, and huge pages.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>

namespace mc::detail {

/// The machine's, or less under a limit on the job or the process.
std::size_t host_memory();
/// What this process has of it now.
std::size_t resident_memory();
/// The most that it has had.
std::size_t peak_memory();

/// Sets malloc for runs. It holds for the whole process, so it is for the command and not for the library.
void prepare_heap();

/// Without them, page faults are a tenth of the time that a large file takes to read. A system may ignore it.
inline void advise_huge_pages(void* start, std::size_t bytes) {
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  if (std::align(huge_page, huge_page, start, bytes) != nullptr)
    ::madvise(start, bytes / huge_page * huge_page, MADV_HUGEPAGE);
}

/// For a string or a vector.
template <class Container>
void reserve_huge(Container& container, std::size_t size) {
  container.reserve(size);
  advise_huge_pages(container.data(), size * sizeof(typename Container::value_type));
}

}  // namespace mc::detail
