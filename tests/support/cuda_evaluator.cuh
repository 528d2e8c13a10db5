// Defines cuda_evaluator, for a file that instantiates it.
#pragma once

#include <manychain/kernels/cuda/launcher.cuh>

#include "support/model_program.hpp"

template <class Model>
mc::detail::Kernel mc::test::cuda_evaluator(Precision precision) {
  const auto in = []<class Real>(Real) {
    using Target = detail::ModelTarget<Model>;
    detail::Kernel kernel = detail::cuda_kernel<detail::Evaluate<true>, Target, Real>();
    // It is slow to compile, so only a model that asks gets it.
    if constexpr (requires { Model::is_also_split; })
      kernel.cuda_split =
          reinterpret_cast<const void*>(detail::split_kernel<detail::Evaluate<true>, Target, Real>);
    return kernel;
  };
  return precision == Precision::float32 ? in(0.0F) : in(0.0);
}
