// A large regression on a GPU, whose rows are evaluated for all chains at once between the move's launches.
#pragma once

#include <manychain/detail/storage.hpp>
#include <manychain/kernels/regression/target.hpp>
#include <manychain/options.hpp>

#include "device/staging.hpp"

namespace mc::detail {

/// Whether a design takes that form. It then has the layout of a TiledPass, which no other kernel reads.
bool suits_tiles(const RegressionTarget& target, const Options& options);

/// The storage owns it.
StagedModel* stage_in_tiles(const RegressionTarget& target, Storage& storage);

/// Those of kernels/regression/tiled.cuh.
TiledKernels tiled_kernels(Precision precision);
/// In single precision. It needs compute capability 8.0.
const void* evaluate_chunks_on_tensor_cores();

}  // namespace mc::detail
