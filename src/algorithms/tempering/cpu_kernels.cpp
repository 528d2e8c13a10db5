// Changes of rung on the CPU.
#include <manychain/kernels/cpu/launcher.hpp>
#include <manychain/kernels/tempering/jump.hpp>

#include "algorithms/tempering/kernels.hpp"

mc::detail::RungKernels mc::detail::cpu_rung_kernels() {
  return {cpu_kernel<Swap<MetropolisSwap>, SwapPlan, Lanes<double>>(), cpu_kernel<Jump, JumpPlan, double>()};
}
