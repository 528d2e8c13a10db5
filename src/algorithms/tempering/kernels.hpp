// The kernels that change a replica's rung. They need no model, so the library holds them.
#pragma once

#include <manychain/kernels/compose/launch.hpp>
#include <manychain/options.hpp>

namespace mc::detail {

struct RungKernels {
  Kernel swap, jump;
};

RungKernels cpu_rung_kernels();
RungKernels cuda_rung_kernels();

inline RungKernels rung_kernels([[maybe_unused]] Backend backend) {
#if MANYCHAIN_HAS_CUDA
  if (backend == Backend::cuda) return cuda_rung_kernels();
#endif
  return cpu_rung_kernels();
}

}  // namespace mc::detail
