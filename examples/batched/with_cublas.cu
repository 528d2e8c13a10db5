// A batched likelihood of two matrix products in cuBLAS. A batch's arrays have a row for each chain, so to
// cuBLAS they are matrices with a column for each.
#include <cublas_v2.h>

#include <iostream>

#include <manychain/batched.hpp>

#include "waves.cuh"

void check(cublasStatus_t status) {
  if (status != CUBLAS_STATUS_SUCCESS) throw std::runtime_error(cublasGetStatusString(status));
}

/// Turns each chain's predictions into its residuals.
__global__ void compare(double* predictions, const double* y, double* log_likelihoods) {
  double* const own = predictions + blockIdx.x * rows;
  double squares = 0;
  for (int row = threadIdx.x; row < rows; row += 32) {
    own[row] = y[row] - own[row];
    squares += own[row] * own[row];
  }
  squares = sum_over_warp(squares);
  if (threadIdx.x == 0) log_likelihoods[blockIdx.x] = -squares / 2;
}

int main() {
  const Waves waves;
  cublasHandle_t handle = nullptr;
  check(cublasCreate(&handle));
  std::shared_ptr<double> residuals;
  int room = 0;

  const auto evaluate = [&](const mc::Batch& batch) {
    const int chains = static_cast<int>(batch.chains);
    if (chains > room) {
      room = chains;
      residuals = on_device(std::vector<double>(std::size_t{rows} * room));
    }
    const double one = 1;
    const double zero = 0;
    check(cublasSetStream(handle, batch.stream));
    check(cublasDgemm(handle, CUBLAS_OP_N, CUBLAS_OP_N, rows, chains, columns, &one, waves.design.get(), rows,
                      batch.positions, columns, &zero, residuals.get(), rows));
    compare<<<chains, 32, 0, batch.stream>>>(residuals.get(), waves.y.get(), batch.log_likelihoods);
    check(cudaGetLastError());
    if (batch.gradients == nullptr) return;
    check(cublasDgemm(handle, CUBLAS_OP_T, CUBLAS_OP_N, columns, chains, rows, &one, waves.design.get(), rows,
                      residuals.get(), rows, &zero, batch.gradients, columns));
  };
  const mc::Fit fit = mc::sample_batched(
      {{"w", -10, 10, columns}}, {evaluate, true, mc::BatchedLikelihood::Memory::device}, {.seed = 1});
  std::cout << fit.summary() << fit.verdict() << '\n';
  check(cublasDestroy(handle));
  return fit.converged() ? 0 : 3;
}
