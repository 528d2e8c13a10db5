// The variates in a CUDA kernel.
#include <stdexcept>

#include "variates/draw.hpp"

namespace mc::test {
namespace {

__global__ void draw_chains(Variate variate, double* all) {
  draw_chain(variate, blockIdx.x * blockDim.x + threadIdx.x, all);
}

}  // namespace

std::vector<double> draws_on_cuda(const Variate& variate, int chains) {
  std::vector<double> draws(chains * draws_a_chain);
  const std::size_t bytes = draws.size() * sizeof(double);
  double* on_device = nullptr;
  if (cudaMalloc(&on_device, bytes) == cudaSuccess) {
    draw_chains<<<chains / 32, 32>>>(variate, on_device);
    cudaMemcpy(draws.data(), on_device, bytes, cudaMemcpyDeviceToHost);
    cudaFree(on_device);
  }
  const cudaError_t status = cudaGetLastError();
  if (status != cudaSuccess) throw std::runtime_error(cudaGetErrorString(status));
  return draws;
}

}  // namespace mc::test
