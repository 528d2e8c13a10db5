// Defines cuda_evaluator, for a file that instantiates it.
#pragma once

#include <manychain/kernels/cuda/launcher.cuh>

#include "support/model_program.hpp"

template <class Model>
mc::detail::Kernels mc::test::cuda_evaluator(Precision precision) {
  const auto in = []<class Real>(Real) {
    using Target = detail::ModelTarget<Model>;
    detail::Kernels kernels{detail::cuda_kernel<detail::Evaluate<true>, Target, Real>(), {}};
    // They are slow to compile, so only a model that asks gets them.
    if constexpr (requires { Model::is_also_split; })
      kernels.evaluate.cuda_split =
          reinterpret_cast<const void*>(detail::split_kernel<detail::Evaluate<true>, Target, Real>);
    if constexpr (requires { Model::is_also_tiled; })
      kernels.tiled = detail::tiled_model_kernels<Target, Real>();
    return kernels;
  };
  return precision == Precision::float32 ? in(0.0F) : in(0.0);
}
