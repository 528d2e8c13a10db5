// The tests' samplers as CUDA threads.
#include <manychain/kernels/cuda/launcher.cuh>

#include "moves/samplers.hpp"

mc::detail::Kernels mc::test::sampler_on_cuda(Compiled which, Precision precision) {
  return kernels_of(which, precision, []<class Task, class T, class Real>(Task, std::type_identity<T>, Real) {
    return detail::cuda_kernel<Task, T, Real>();
  });
}
