// Defines cpu_evaluator, for a file that instantiates it.
#pragma once

#include <manychain/kernels/cpu/launcher.hpp>

#include "support/model_program.hpp"

template <class Model>
mc::detail::Kernel mc::test::cpu_evaluator(Precision precision) {
  return precision == Precision::float32
             ? detail::cpu_kernel<detail::Evaluate<true>, detail::ModelTarget<Model>, detail::Lanes<float>>()
             : detail::cpu_kernel<detail::Evaluate<true>, detail::ModelTarget<Model>,
                                  detail::Lanes<double>>();
}
