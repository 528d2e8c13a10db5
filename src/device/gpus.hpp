// Finds the GPUs, and turns CUDA's errors into ours.
#pragma once

#include <cuda_runtime_api.h>

#include <optional>

namespace mc::detail {

/// Throws RunError: "CUDA could not `action`".
void check(cudaError_t status, const char* action);
cudaDeviceProp properties_of(int device);
int current_device();
/// The one that is asked for, if it exists, or else the current one.
int choose_device(std::optional<int> asked);

}  // namespace mc::detail
