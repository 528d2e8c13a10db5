// The rows of a grid, summed over each superchain on the device and brought to the host.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "engine/device.hpp"

namespace mc::detail {

/// Warm-up's chains, and so the most superchains that a run has.
inline constexpr int pilot_count = 128;

inline std::int64_t superchains_of(std::int64_t chains) {
  return std::min<std::int64_t>(chains, pilot_count);
}

class SuperchainSums {
 public:
  SuperchainSums() = default;
  SuperchainSums(Device& device, Grid grid, std::int64_t rows, std::int64_t chains)
      : chains_(chains), values_(2 * rows * superchains()) {
    const Buffer results = device.allocate(values_.size() * sizeof(double));
    device.for_each(rows * superchains(),
                    SumSuperchains{grid, superchains(), chains, static_cast<double*>(results.get())});
    device.download(values_.data(), results.get(), values_.size() * sizeof(double));
  }

  std::int64_t superchains() const { return superchains_of(chains_); }
  double size_of(std::int64_t superchain) const {
    const std::int64_t size = (chains_ - superchain + superchains() - 1) / superchains();
    return static_cast<double>(size);
  }
  double sum(std::size_t row, std::int64_t superchain) const {
    return values_[2 * (row * superchains() + superchain)];
  }
  /// Of the squares of its chains' values.
  double sum_of_squares(std::size_t row, std::int64_t superchain) const {
    return values_[2 * (row * superchains() + superchain) + 1];
  }
  double total(std::size_t row) const {
    double all = 0;
    for (std::int64_t superchain = 0; superchain < superchains(); ++superchain) all += sum(row, superchain);
    return all;
  }

 private:
  std::int64_t chains_ = 0;
  std::vector<double> values_;
};

}  // namespace mc::detail
