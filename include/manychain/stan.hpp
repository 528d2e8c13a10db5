// Samples a Stan program. It needs no compiler, and the caller need not be compiled by nvcc to use a GPU.
#pragma once

#include <filesystem>

#include <manychain/data.hpp>
#include <manychain/fit.hpp>
#include <manychain/options.hpp>

namespace mc {

/// A fault in the program or its data is an InputError that gives the file, the line and the column.
Fit sample_stan(const std::filesystem::path& program, const Data& data = {}, const Options& options = {});

}  // namespace mc
