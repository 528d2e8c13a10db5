// ctest gives the interpreter to the tests with "Cuda" in their names, and to no others.
#include <cuda_runtime_api.h>
#include <gmock/gmock.h>

#include <cstdlib>
#include <string>

namespace {

class Labels : public testing::TestWithParam<std::string> {};

TEST_P(Labels, DecideWhetherTheInterpreterStandsIn) {
  if (std::getenv("CTEST_INTERACTIVE_DEBUG_MODE") == nullptr) GTEST_SKIP() << "ctest does the labelling";
  cudaDeviceProp device{};
  const bool found = cudaGetDeviceProperties(&device, 0) == cudaSuccess;
  const bool interpreted = std::string(device.name).starts_with("gpuemu");
  EXPECT_EQ(interpreted, std::getenv("GPUEMU") != nullptr);
  if (GetParam() == "Cuda") {
    EXPECT_TRUE(found);
  } else if (std::getenv("GPUEMU_BUILD") == nullptr) {  // set by ./run, which interprets everything
    EXPECT_FALSE(interpreted);
  }
}

INSTANTIATE_TEST_SUITE_P(Interpreter, Labels, testing::Values("Cpu", "Cuda"),
                         [](const auto& backend) { return backend.param; });

}  // namespace
