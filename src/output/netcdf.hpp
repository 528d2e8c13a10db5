// The contents of draws.nc: ArviZ's InferenceData.
#pragma once

#include <manychain/fit.hpp>

#include "output/pending_file.hpp"

namespace mc::detail {

/// Throws InputError if this build lacks the netCDF library, or this machine does.
void require_netcdf();
void write_netcdf(const Fit& fit, PendingFile& file);

}  // namespace mc::detail
