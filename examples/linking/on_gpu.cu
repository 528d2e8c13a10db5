// Samples a model inside a CUDA program: the data is made on the device, all work goes on the
// program's own stream, and its own kernel reads the draws where they lie.
#include <cstdlib>
#include <iostream>

#include <manychain/sample.hpp>

#include "location.hpp"

void check(cudaError_t status) {
  if (status == cudaSuccess) return;
  std::cerr << cudaGetErrorString(status) << '\n';
  std::exit(1);
}

__global__ void make_data(float* y) { y[threadIdx.x] = 1.0F + threadIdx.x; }

__global__ void count_above(const double* draws, std::size_t count, double limit, unsigned* result) {
  for (std::size_t i = threadIdx.x; i < count; i += blockDim.x) {
    if (draws[i] > limit) atomicAdd(result, 1U);
  }
}

int main() {
  cudaStream_t stream = nullptr;
  float* y = nullptr;
  unsigned* above = nullptr;
  check(cudaStreamCreate(&stream));
  check(cudaMalloc(&y, 4 * sizeof(float)));
  check(cudaMallocManaged(&above, sizeof(unsigned)));
  *above = 0;
  make_data<<<1, 4, 0, stream>>>(y);

  mc::Data data;
  data.set_on_device("y", y, {4});
  const mc::Fit fit =
      mc::sample<Location>(data, {.chains = 2048, .seed = 1, .stream = stream, .keep_on_device = true});
  std::cout << fit.summary() << fit.verdict() << '\n';

  const mc::DeviceDraws& draws = fit.device_draws();
  const std::size_t count = draws.chains * draws.draws;
  count_above<<<1, 256, 0, stream>>>(draws.values.get(), count, 3, above);
  check(cudaStreamSynchronize(stream));
  std::cout << "P(mu > 3) = " << static_cast<double>(*above) / count << '\n';

  check(cudaFree(above));
  check(cudaFree(y));
  check(cudaStreamDestroy(stream));
  return fit.converged() ? 0 : 3;
}
