// The rows of a grid, summed over each superchain on the devices and brought to the host.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "device/engine.hpp"

namespace mc::detail {

class SuperchainSums {
 public:
  SuperchainSums() = default;
  /// Over all of the engine's team, who must all ask for it.
  SuperchainSums(const Engine& engine, Grid grid, std::int64_t rows, std::int64_t chains)
      : SuperchainSums(engine.device(), engine.team(), grid, rows, chains, engine.pilots()) {}
  SuperchainSums(Device& device, const Team& team, Grid grid, std::int64_t rows, std::int64_t chains,
                 int pilots = pilot_count)
      : chains_(chains), pilots_(pilots), values_(2 * rows * superchains()) {
    const Share share = team.share_of(chains);
    const std::size_t bytes = values_.size() * sizeof(double);
    team.relay(values_, [&] {
      if (share.count == 0) return;
      const Buffer results = device.allocate(bytes);
      if (share.first > 0) device.upload(results.get(), values_.data(), bytes);
      device.for_each(rows * superchains(), SumSuperchains{grid, superchains(), share.count, share.first,
                                                           static_cast<double*>(results.get())});
      device.download(values_.data(), results.get(), bytes);
    });
  }

  /// From what SumSuperchains has left.
  SuperchainSums(std::int64_t chains, std::span<const double> results, int pilots = pilot_count)
      : chains_(chains), pilots_(pilots), values_(results.begin(), results.end()) {}

  void persist(Archive& archive) { archive("chains", chains_)("sums", values_); }

  std::int64_t superchains() const { return std::min<std::int64_t>(chains_, pilots_); }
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
  int pilots_ = pilot_count;
  std::vector<double> values_;
};

}  // namespace mc::detail
