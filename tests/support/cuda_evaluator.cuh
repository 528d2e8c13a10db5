// Defines cuda_evaluator, for a file that instantiates it.
#pragma once

#include <manychain/kernels/cuda/launcher.cuh>

#include "support/model_program.hpp"

template <class Model>
mc::detail::Kernel mc::test::cuda_evaluator(Precision precision) {
  return precision == Precision::float32
             ? detail::cuda_kernel<detail::Evaluate<true>, detail::ModelTarget<Model>, float>()
             : detail::cuda_kernel<detail::Evaluate<true>, detail::ModelTarget<Model>, double>();
}
