// Checks a run's options.
#pragma once

#include <cstdint>

#include <manychain/detail/program.hpp>

namespace mc::detail {

/// Throws InputError, naming the option.
void check_options(const Options& options);

std::uint64_t seed_for(const Options& options);

}  // namespace mc::detail
