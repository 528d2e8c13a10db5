// The contents of draws.nc: ArviZ's InferenceData.
#pragma once

#include <manychain/fit.hpp>

#include "base/pending_file.hpp"
#include "files/draw_blocks.hpp"

namespace mc::detail {

/// Throws InputError if this build lacks the netCDF library, or this machine does.
void require_netcdf();
void write_netcdf(const Fit& fit, const DrawBlocks& all, PendingFile& file);

}  // namespace mc::detail
