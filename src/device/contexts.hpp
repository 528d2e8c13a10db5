// Works on a GPU without leaving a trace on any other. cudaSetDevice makes a context, which takes some
// hundred megabytes and fails on a GPU that another rank holds, so it cannot be what restores the caller's.
#pragma once

#include <cuda_runtime_api.h>

struct CUctx_st;

namespace mc::detail {

/// Makes a GPU current in this thread, and then puts back the caller's context, or its lack of one.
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
