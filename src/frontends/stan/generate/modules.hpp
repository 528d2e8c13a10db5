// Kernels from the generated source: by the host's compiler for the CPU, and by NVRTC for a GPU. Both are
// cached.
#pragma once

#include <manychain/detail/program.hpp>

namespace mc::detail::stan {

struct KernelRequest {
  const std::string& source;
  Move move;  ///< a listed one
  std::span<const Precision> precisions;
  bool may_pause;  ///< under a GPU's watchdog
  const Options& options;
  bool has_split = false, has_chunks = false;
};

bool has_cpu_compiler();
std::vector<Kernels> compiled_cpu_kernels(const KernelRequest& request);

/// Why compiled_cuda_kernels cannot be used; "" if it can.
std::string why_no_cuda_compiler();
/// Without NVRTC it takes nvcc.
std::vector<Kernels> compiled_cuda_kernels(const KernelRequest& request);

}  // namespace mc::detail::stan
