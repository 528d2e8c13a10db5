// A program that links the library keeps control of its GPUs.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#if MANYCHAIN_HAS_CUDA
#include <cuda_runtime_api.h>
#include <dlfcn.h>

#include <manychain/detail/storage.hpp>
#include <manychain/error.hpp>

#include "device/device.hpp"
#include "run/known_target.hpp"

namespace mc::test {
namespace {

int current_gpu() {
  int device = -1;
  EXPECT_EQ(cudaGetDevice(&device), cudaSuccess);
  return device;
}

TEST(CudaCaller, FindsItsCurrentDeviceAsItLeftIt) {
  setenv("GPUEMU_DEVICES", "2", 1);
  if (devices().size() < 3) GTEST_SKIP() << "it needs two GPUs";
  Options options{.chains = 32, .draws = 5, .warmup = 5, .seed = 1, .backend = Backend::cuda, .devices = {1}};
  int during = -1;
  options.progress = [&](const Progress& /*progress*/) { return (during = current_gpu()) >= 0; };
  detail::run(program_of({}), options);
  EXPECT_EQ(during, 1);
  EXPECT_EQ(current_gpu(), 0);
  options.progress = [](const Progress& /*progress*/) { return false; };
  EXPECT_THROW(detail::run(program_of({}), options), Cancelled);
  EXPECT_EQ(current_gpu(), 0);
}

bool has_context(int device) {
  unsigned flags = 0;
  int is_active = 0;
  void* const function = dlsym(dlopen("libcuda.so.1", RTLD_LAZY), "cuDevicePrimaryCtxGetState");
  EXPECT_EQ(reinterpret_cast<int (*)(int, unsigned*, int*)>(function)(device, &flags, &is_active), 0);
  return is_active != 0;
}

TEST(CudaCaller, GetsNoContextOnAGpuThatItOnlyListed) {
  setenv("GPUEMU_DEVICES", "2", 1);
  if (devices().size() < 3) GTEST_SKIP() << "it needs two GPUs";
  // The draws are freed after the run has put the caller's lack of a context back.
  detail::run(program_of({}),
              {.chains = 32, .draws = 5, .warmup = 5, .seed = 1, .devices = {1}, .keep_on_device = true});
  EXPECT_TRUE(has_context(1));
  EXPECT_FALSE(has_context(0));
}

TEST(CudaCaller, KeepsTheSameDrawsOnTheDevice) {
  cudaStream_t stream = nullptr;
  ASSERT_EQ(cudaStreamCreate(&stream), cudaSuccess);
  Options options{.chains = 40, .draws = 7, .seed = 1, .backend = Backend::cuda};
  const Fit fetched = detail::run(program_of({}), options);
  options.stream = stream;
  options.keep_on_device = true;
  const Fit kept = detail::run(program_of({}), options);
  EXPECT_TRUE(kept.draws().values.empty());
  const DeviceDraws& draws = kept.device_draws();
  std::vector<double> values(draws.draws * draws.variables * draws.chains);
  ASSERT_EQ(
      cudaMemcpy(values.data(), draws.values.get(), values.size() * sizeof(double), cudaMemcpyDeviceToHost),
      cudaSuccess);
  EXPECT_EQ(values.at((6 * 3 + 1) * 40 + 39), fetched.draws()["x2"].chain(39)[6]);
  EXPECT_EQ(cudaStreamDestroy(stream), cudaSuccess);
}

TEST(CudaCaller, CannotPassHostMemoryAsTheDevices) {
  const auto device = detail::open_cuda({}, nullptr);
  const double on_host[] = {1, 2};
  EXPECT_THROW(detail::Storage(*device).borrow({on_host}, 2), InputError);
}

}  // namespace
}  // namespace mc::test
#endif
