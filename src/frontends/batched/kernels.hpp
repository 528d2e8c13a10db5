// The model of a batched likelihood that has only bounds. Its kernels are built into the library.
#pragma once

#include <manychain/batched.hpp>

namespace mc::detail {

/// Its declarations are all that it needs.
struct Box {
  double log_volume = 0;  ///< of the parameters that have both bounds

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(-log_volume);
  }
};

Kernel cpu_box_kernel();
Kernel cuda_box_kernel();

}  // namespace mc::detail
