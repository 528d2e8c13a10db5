// Page faults are a tenth of the time that a large file takes to read, unless the pages are huge.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>

namespace mc::detail {

/// For a string or a vector. The advice is only that, so a system may ignore it.
template <class Container>
void reserve_huge(Container& container, std::size_t size) {
  container.reserve(size);
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  void* start = container.data();
  std::size_t bytes = size * sizeof(typename Container::value_type);
  if (std::align(huge_page, huge_page, start, bytes) != nullptr)
    ::madvise(start, bytes / huge_page * huge_page, MADV_HUGEPAGE);
}

}  // namespace mc::detail
