// A batched likelihood with a kernel of its own, in which a warp shares the rows of each chain.
#include <iostream>

#include <manychain/batched.hpp>

#include "waves.cuh"

__global__ void evaluate(mc::Batch batch, const double* design, const double* y) {
  const double* const weights = batch.positions + blockIdx.x * columns;
  double squares = 0;
  double gradient[columns] = {};
  for (int row = threadIdx.x; row < rows; row += 32) {
    double residual = y[row];
    for (int k = 0; k < columns; ++k) residual -= design[k * rows + row] * weights[k];
    for (int k = 0; k < columns; ++k) gradient[k] += design[k * rows + row] * residual;
    squares += residual * residual;
  }
  squares = sum_over_warp(squares);
  if (threadIdx.x == 0) batch.log_likelihoods[blockIdx.x] = -squares / 2;
  for (int k = 0; batch.gradients != nullptr && k < columns; ++k) {
    const double total = sum_over_warp(gradient[k]);
    if (threadIdx.x == 0) batch.gradients[blockIdx.x * columns + k] = total;
  }
}

int main() {
  const Waves waves;
  const auto launch = [&](const mc::Batch& batch) {
    evaluate<<<batch.chains, 32, 0, batch.stream>>>(batch, waves.design.get(), waves.y.get());
    check(cudaGetLastError());
  };
  const mc::BatchedLikelihood likelihood{launch, true, mc::BatchedLikelihood::Memory::device};
  const mc::Fit fit = mc::sample_batched({{"w", -10, 10, columns}}, likelihood, {.seed = 1});
  std::cout << fit.summary() << fit.verdict() << '\n';
  return fit.converged() ? 0 : 3;
}
