// Data, a stream and draws that belong to the caller's GPU.
#include <cuda_runtime_api.h>

#include <numeric>

#include <manychain/data.hpp>

#include "doses.hpp"

namespace promised {
namespace {

// Only kernels from nvcc can read such data. examples/linking/on_gpu.cu has some, and its test runs them.
static_assert(requires(mc::Data data, const double* wide, const float* narrow) {
  data.set_on_device("y", wide, {4}).set_on_device("X", narrow, {4, 2});
});

TEST(Promise, CudaDrawsOnTheDevice) {
  cudaStream_t stream = nullptr;
  ASSERT_EQ(cudaStreamCreate(&stream), cudaSuccess);
  const mc::Fit fit = fit_doses({.chains = 32,
                                 .draws = 5,
                                 .warmup = 5,
                                 .seed = 1,
                                 .backend = mc::Backend::cuda,
                                 .precision = mc::Precision::float64,
                                 .devices = {0},
                                 .stream = stream,
                                 .keep_on_device = true});
  EXPECT_TRUE(fit.draws().values.empty());
  const mc::DeviceDraws& draws = fit.device_draws();
  ASSERT_EQ(std::tuple(draws.variables, draws.chains, draws.draws), std::tuple(2, 32, 5));
  double values[5][2][32] = {};
  ASSERT_EQ(cudaMemcpy(values, draws.values.get(), sizeof values, cudaMemcpyDeviceToHost), cudaSuccess);
  double total = 0;
  for (const auto& draw : values) total += std::reduce(std::begin(draw[1]), std::end(draw[1]));
  EXPECT_NEAR(total / (32 * 5), fit.summary()["dose"].mean, 1e-9);
  cudaStreamDestroy(stream);
}

}  // namespace
}  // namespace promised
