// The kernels that change a replica's rung, or move it by a mixture. They need no model, so the library holds
// them.
#pragma once

#include <manychain/kernels/compose/launch.hpp>
#include <manychain/options.hpp>

namespace mc::detail {

struct RungKernels {
  struct InEachPrecision {
    Kernel in_single, in_double;
    const Kernel& in(Precision precision) const {
      return precision == Precision::float32 ? in_single : in_double;
    }
  };
  Kernel swap, jump, decide_by_mixture, swap_on_leg;
  InEachPrecision propose_by_mixture, weigh_on_leg;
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
