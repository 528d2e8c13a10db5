// The regression kernels that are built into the library, so that `fit` needs no compiler.
#pragma once

#include <span>
#include <vector>

#include <manychain/kernels/launch.hpp>
#include <manychain/options.hpp>

namespace mc::detail {

std::vector<Kernels> regression_cpu_kernels(Move move, std::span<const Precision> precisions);
std::vector<Kernels> regression_cuda_kernels(Move move, std::span<const Precision> precisions,
                                             bool is_binary);
/// Every other move, and Gibbs, in one kernel.
std::vector<Kernels> regression_cpu_samplers(std::span<const Precision> precisions);
std::vector<Kernels> regression_cuda_samplers(std::span<const Precision> precisions);
/// Reversible jump among the terms.
std::vector<Kernels> regression_cpu_selection(std::span<const Precision> precisions);
std::vector<Kernels> regression_cuda_selection(std::span<const Precision> precisions);

}  // namespace mc::detail
