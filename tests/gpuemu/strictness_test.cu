// What CUDA's documents leave undefined must fault here, and its nearest lawful twin must not.
#include <gmock/gmock.h>

#include <cstdlib>
#include <functional>
#include <string>
#include <vector>

namespace {

using testing::HasSubstr;

class CudaInterpreter : public testing::Test {
 protected:
  void SetUp() override {
    if (std::getenv("GPUEMU") == nullptr) GTEST_SKIP() << "these would hang a real GPU";
    ASSERT_EQ(cudaMalloc(&out, 64 * sizeof(int)), cudaSuccess);
  }

  /// What the interpreter says of the work, which is empty only if it succeeds.
  static std::string fault_of(const std::function<void()>& work) {
    testing::internal::CaptureStderr();
    work();
    const bool has_failed = cudaDeviceSynchronize() != cudaSuccess;
    cudaDeviceReset();
    const std::string said = testing::internal::GetCapturedStderr();
    EXPECT_EQ(has_failed, !said.empty());
    return said;
  }

  int* out = nullptr;
};

__global__ void sync_after_exit(int* out, unsigned leaving, unsigned mask) {
  if (threadIdx.x >= 32 - leaving) return;
  __syncwarp(mask);
  out[threadIdx.x] = 1;
}

__device__ __noinline__ int exchange(int value, unsigned mask) { return __shfl_xor_sync(mask, value, 1); }

__global__ void shuffle_in_call(int* out, unsigned callers, unsigned mask) {
  out[threadIdx.x] = threadIdx.x < callers ? exchange(threadIdx.x, mask) : 0;
}

__global__ void sync_in_rows(int* out, int rows) {
  for (int row = threadIdx.x; row < rows; row += 32) {
    __syncwarp();
    out[threadIdx.x] = row;
  }
}

__global__ void vote_with_masks(int* out, unsigned of_lane_zero) {
  out[threadIdx.x] = __any_sync(threadIdx.x == 0 ? of_lane_zero : ~0U, threadIdx.x == 3);
}

TEST_F(CudaInterpreter, FaultsWhenALaneInAMaskDoesNotArrive) {
  const auto absent = HasSubstr("0xffff0000 do not reach");
  EXPECT_THAT(fault_of([&] { sync_after_exit<<<1, 32>>>(out, 16, ~0U); }), absent);
  EXPECT_EQ(fault_of([&] { sync_after_exit<<<1, 32>>>(out, 16, 0xFFFF); }), "");
  EXPECT_THAT(fault_of([&] { shuffle_in_call<<<1, 32>>>(out, 16, ~0U); }), absent);
  EXPECT_EQ(fault_of([&] { shuffle_in_call<<<1, 32>>>(out, 16, 0xFFFF); }), "");
  EXPECT_THAT(fault_of([&] { sync_in_rows<<<1, 32>>>(out, 48); }), absent);
  EXPECT_EQ(fault_of([&] { sync_in_rows<<<1, 32>>>(out, 64); }), "");
  EXPECT_THAT(fault_of([&] { vote_with_masks<<<1, 32>>>(out, 0xFF); }), HasSubstr("different masks"));
  EXPECT_EQ(fault_of([&] { vote_with_masks<<<1, 32>>>(out, ~0U); }), "");
}

__global__ void barrier_after_exit(int* out, unsigned staying) {
  if (threadIdx.x >= staying) return;
  __syncthreads();
  out[threadIdx.x] = 1;
}

// Each comment keeps the compiler from merging two barriers into one.
__global__ void two_aligned_barriers(unsigned at_first) {
  if (threadIdx.x < at_first) {
    asm volatile("bar.sync 0; // first");
  } else {
    asm volatile("bar.sync 0; // second");
  }
}

__global__ void two_barriers(int second) {
  if (threadIdx.x < 32) {
    asm volatile("barrier.sync 0; // first");
  } else {
    asm volatile("barrier.sync %0; // second" ::"r"(second));
  }
}

TEST_F(CudaInterpreter, FaultsWhenAThreadMissesItsBlocksBarrier) {
  EXPECT_THAT(fault_of([&] { barrier_after_exit<<<1, 64>>>(out, 32); }), HasSubstr("warp 1 has ended"));
  EXPECT_THAT(fault_of([&] { barrier_after_exit<<<1, 64>>>(out, 48); }), HasSubstr("0xffff0000 of warp 1"));
  EXPECT_EQ(fault_of([&] { barrier_after_exit<<<1, 48>>>(out, 48); }), "");
  EXPECT_THAT(fault_of([] { two_aligned_barriers<<<1, 64>>>(32); }), HasSubstr("another barrier"));
  EXPECT_EQ(fault_of([] { two_aligned_barriers<<<1, 64>>>(64); }), "");
  EXPECT_THAT(fault_of([] { two_barriers<<<1, 64>>>(1); }), HasSubstr("another barrier"));
  EXPECT_EQ(fault_of([] { two_barriers<<<1, 64>>>(0); }), "");
}

__device__ __noinline__ int descend(int depth) {
  volatile int frame[16];
  frame[depth % 16] = depth;
  return depth == 0 ? 0 : descend(depth - 1) * frame[depth % 16];
}

__global__ void recurse(int* out, int depth) { *out = descend(depth); }

TEST_F(CudaInterpreter, GivesARecursionTheDefaultStack) {
  EXPECT_EQ(fault_of([&] { recurse<<<1, 1>>>(out, 3); }), "");
  EXPECT_THAT(fault_of([&] { recurse<<<1, 1>>>(out, 20); }), HasSubstr("stack of 1024 bytes"));
  ASSERT_EQ(cudaDeviceSetLimit(cudaLimitStackSize, 8192), cudaSuccess);
  EXPECT_EQ(fault_of([&] { recurse<<<1, 1>>>(out, 20); }), "");
}

TEST_F(CudaInterpreter, HoldsTheHostMemoryOfAnAsynchronousCopyUntilTheWait) {
  std::vector<int> host(64, 7);
  const auto upload = [&](const std::vector<int>& from) {
    cudaMemcpyAsync(out, from.data(), from.size() * sizeof(int), cudaMemcpyHostToDevice);
  };
  EXPECT_THAT(fault_of([&] { upload(std::vector<int>(64, 7)); }), HasSubstr("changed or freed"));
  EXPECT_THAT(fault_of([&] { upload(host), host.back() = 8; }), HasSubstr("changed or freed"));
  EXPECT_EQ(fault_of([&] { upload(host); }), "");
  int fetched = 0;
  ASSERT_EQ(cudaMemcpyAsync(&fetched, out, sizeof fetched, cudaMemcpyDeviceToHost), cudaSuccess);
  EXPECT_EQ(fetched, 0);
  ASSERT_EQ(cudaDeviceSynchronize(), cudaSuccess);
  EXPECT_EQ(fetched, 7);
}

TEST_F(CudaInterpreter, MakesAContextOnSelectingADevice) {
  setenv("GPUEMU_DEVICES", "2", 1), setenv("GPUEMU_BUSY", "1", 1);
  cudaDeviceProp properties;
  EXPECT_EQ(cudaGetDeviceProperties(&properties, 1), cudaSuccess);
  EXPECT_EQ(cudaSetDevice(1), cudaErrorDevicesUnavailable);
}

TEST_F(CudaInterpreter, VariesTheFreeMemory) {
  std::size_t first = 0, second = 0, total = 0;
  ASSERT_EQ(cudaMemGetInfo(&first, &total), cudaSuccess);
  ASSERT_EQ(cudaMemGetInfo(&second, &total), cudaSuccess);
  EXPECT_NE(first, second);
}

}  // namespace
