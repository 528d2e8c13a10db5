// Random numbers from the device.
#pragma once

#include <cstdint>
#include <vector>

namespace mc::test {

struct DeviceNumbers {
  std::uint32_t curand_bits[8];  ///< from a cuRAND state, read one number after another
  float uniforms[8];             ///< from the Stream that the moves use
};

std::vector<DeviceNumbers> numbers_on_device(std::uint64_t seed, std::int64_t first_chain, int chains,
                                             std::int64_t iteration);

}  // namespace mc::test
