// Checks a run's options, and fills in the sizes that were left out.
#pragma once

#include <cstdint>

#include <manychain/detail/program.hpp>

#include "engine/device.hpp"

namespace mc::detail {

/// Throws InputError, naming the option.
void check_options(const Options& options);

struct Sizes {
  std::int64_t chains, keep;
};
/// Throws InputError, with what would fit, if the device has no room for them.
Sizes choose_sizes(const Options& options, const Shape& shape, const Device& device, std::size_t rungs);

}  // namespace mc::detail
