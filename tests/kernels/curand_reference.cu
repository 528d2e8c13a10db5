// Reads cuRAND as its manual does, beside the library's own use of it.
#include <stdexcept>

#include <manychain/kernels/random/stream.hpp>

#include "kernels/curand_reference.hpp"

namespace mc::test {
namespace {

__global__ void draw(std::uint64_t seed, std::int64_t first_chain, std::int64_t iteration,
                     DeviceNumbers* all) {
  DeviceNumbers& numbers = all[threadIdx.x];
  curandStatePhilox4_32_10_t state;
  curand_init(seed, first_chain + threadIdx.x,
              static_cast<std::uint64_t>(iteration) << (detail::iteration_shift + 2), &state);
  for (std::uint32_t& bits : numbers.curand_bits) bits = curand(&state);

  detail::Stream<float> stream(seed, first_chain + threadIdx.x, iteration);
  for (int block = 0; block < 2; ++block) {
    float values[4];
    stream.uniforms(values);
    for (int k = 0; k < 4; ++k) numbers.uniforms[4 * block + k] = values[k];
  }
}

void check(cudaError_t status) {
  if (status != cudaSuccess) throw std::runtime_error(cudaGetErrorString(status));
}

}  // namespace

std::vector<DeviceNumbers> numbers_on_device(std::uint64_t seed, std::int64_t first_chain, int chains,
                                             std::int64_t iteration) {
  DeviceNumbers* shared = nullptr;
  check(cudaMallocManaged(&shared, chains * sizeof(DeviceNumbers)));
  draw<<<1, chains>>>(seed, first_chain, iteration, shared);
  check(cudaGetLastError());
  check(cudaDeviceSynchronize());
  std::vector<DeviceNumbers> numbers(shared, shared + chains);
  check(cudaFree(shared));
  return numbers;
}

}  // namespace mc::test
