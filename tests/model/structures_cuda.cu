// The structures as CUDA threads.
#include "model/long_rows.hpp"
#include "model/matrix_model.hpp"
#include "model/structures.hpp"
#include "support/cuda_evaluator.cuh"

template mc::detail::Kernels mc::test::cuda_evaluator<mc::test::Structures>(Precision);
template mc::detail::Kernels mc::test::cuda_evaluator<mc::test::LongRows>(Precision);
template mc::detail::Kernels mc::test::cuda_evaluator<mc::test::Scattered>(Precision);
template mc::detail::Kernels mc::test::cuda_evaluator<mc::test::MatrixModel>(Precision);
template mc::detail::Kernels mc::test::cuda_evaluator<mc::test::SolvingModel>(Precision);
