// Compiles CUDA source in this process, with NVRTC. That library is loaded when it is first asked for.
#pragma once

#include <string>
#include <vector>

namespace mc::detail::stan {

struct NvrtcImage {
  std::vector<std::string> symbols;  ///< of its kernels
  std::string code;                  ///< PTX; or machine code, for a driver that is older than NVRTC
};

/// False also in a build without CUDA 12.8, which cannot load its output; or if MANYCHAIN_NVRTC names no
/// library.
bool has_nvrtc();
/// With these kernels, by their C++ names. It is cached. Throws RunError.
NvrtcImage nvrtc_image(const std::string& source, const std::vector<std::string>& names, int capability);
/// Handles that cudaLaunchKernel takes, on any GPU. They last as long as the process.
std::vector<const void*> kernels_in(const NvrtcImage& image);

}  // namespace mc::detail::stan
