// Checks of a model's indices and sizes. Which elements a model reads depends on its data alone, so
// the host finds every fault before the run, and device code needs no checks.
#pragma once

#include <manychain/kernels/core/qualifiers.hpp>

namespace mc::detail {

// These throw InputError.
[[noreturn]] void refuse_index(const char* name, int index, int size);
[[noreturn]] void refuse_sizes(int first, int second);

MC_INLINE void check_index([[maybe_unused]] const char* name, [[maybe_unused]] int index,
                           [[maybe_unused]] int size) {
  MC_ON_HOST(if (index < 0 || index >= size) refuse_index(name, index, size));
}

MC_INLINE void check_segment(const char* name, int first, int count, int size) {
  if (count == 0) return;
  check_index(name, first, size);
  check_index(name, first + count - 1, size);
}

MC_INLINE void check_sizes([[maybe_unused]] int first, [[maybe_unused]] int second) {
  MC_ON_HOST(if (first != second) refuse_sizes(first, second));
}

}  // namespace mc::detail
