// Finds the GPUs, makes one current, and turns CUDA's errors into ours.
#pragma once

#include <cuda_runtime_api.h>

#include <optional>

struct CUctx_st;

namespace mc::detail {

/// Throws RunError: "CUDA could not `action`".
void check(cudaError_t status, const char* action);
cudaDeviceProp properties_of(int device);
int current_device();
/// The one that is asked for, if it exists, or else the current one.
int choose_device(std::optional<int> asked);

/// Makes a GPU current in this thread, and then puts back the caller's context, or its lack of one.
/// cudaSetDevice cannot do that: it makes a context, which takes some hundred megabytes and fails on a GPU
/// that another rank holds.
class CurrentDevice {
 public:
  enum class Context {
    primary,  ///< the one that the process shares, which stays
    passing   ///< one of its own, which ends with it
  };

  explicit CurrentDevice(int device, Context kind = Context::primary);
  CurrentDevice(const CurrentDevice&) = delete;
  CurrentDevice& operator=(const CurrentDevice&) = delete;
  ~CurrentDevice();

  cudaError_t status() const { return status_; }

 private:
  CUctx_st *previous_ = nullptr, *passing_ = nullptr;
  cudaError_t status_ = cudaSuccess;
};

}  // namespace mc::detail
