// The tests' jumps as CUDA threads.
#include <manychain/kernels/cuda/launcher.cuh>

#include "jump/two_choices.hpp"

mc::detail::Kernels mc::test::two_choices_on_cuda() {
  return kernels_of_two_choices([]<class Task, class Real>(Task, Real) {
    return detail::cuda_kernel<Task, detail::ModelTarget<TwoChoices>, Real>();
  });
}
