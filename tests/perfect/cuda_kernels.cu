// The small chains as CUDA threads.
#include <manychain/kernels/cuda/launcher.cuh>

#include "perfect/kernels.hpp"

namespace mc::test {
namespace {

struct OnThreads {
  template <class Task, class T, class Real>
  static detail::Kernel kernel() {
    return detail::cuda_kernel<Task, T, Real>();
  }
};

}  // namespace

detail::Kernels perfect_on_cuda(Compiled which) { return perfect_kernels<OnThreads>(which); }

}  // namespace mc::test
