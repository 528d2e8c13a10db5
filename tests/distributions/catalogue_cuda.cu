// The catalogue as CUDA threads.
#include "distributions/catalogue.hpp"
#include "support/cuda_evaluator.cuh"

template mc::detail::Kernels mc::test::cuda_evaluator<mc::test::Catalogue>(Precision);
