// The structures as CUDA threads.
#include "model/structures.hpp"
#include "support/cuda_evaluator.cuh"

template mc::detail::Kernel mc::test::cuda_evaluator<mc::test::Structures>(Precision);
