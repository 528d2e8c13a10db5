// The catalogue and the laws of matrices as CUDA threads.
#include "distributions/catalogue.hpp"
#include "distributions/matrix_laws.hpp"
#include "support/cuda_evaluator.cuh"

template mc::detail::Kernels mc::test::cuda_evaluator<mc::test::Catalogue>(Precision);
template mc::detail::Kernels mc::test::cuda_evaluator<mc::test::MatrixLaws>(Precision);
