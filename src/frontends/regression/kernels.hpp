// The regression kernels that are built into the library, so that `fit` needs no compiler.
#pragma once

#include <span>
#include <vector>

#include <manychain/detail/program.hpp>

namespace mc::detail {

std::vector<Kernels> regression_cpu_kernels(Move move, std::span<const Precision> precisions);
/// For HMC, NUTS and the random walk.
std::vector<Kernels> regression_cuda_kernels(Move move, std::span<const Precision> precisions,
                                             bool is_binary);
/// For Gibbs, for selecting terms, and in one kernel for every other move.
std::vector<Kernels> regression_cuda_samplers(Move move, std::span<const Precision> precisions);

}  // namespace mc::detail
