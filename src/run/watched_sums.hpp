// The sums of the coordinates that the verdict watches, in the back end's memory and on the host.
#pragma once

#include <manychain/kernels/compose/record.hpp>

#include "adapt/warmed.hpp"
#include "device/team_grid.hpp"
#include "run/moments.hpp"

namespace mc::detail {

class WatchedSums {
 public:
  static std::int64_t rows_for(std::int64_t coordinates) {
    return sum_rows({.variables = static_cast<int>(Watch::variables_of_each * coordinates)});
  }

  /// `watched` has some coordinates.
  WatchedSums(const Engine& engine, const Watched& watched, std::int64_t chains)
      : moments(watched.center, chains, engine.pilots()),
        sums(engine.device(), rows_for(std::ssize(watched.coordinates)), engine.own(chains)),
        count_(static_cast<int>(watched.coordinates.size())),
        coordinates_(uploaded(engine.device(), std::as_bytes(std::span(watched.coordinates)))),
        center_(uploaded(engine.device(), std::as_bytes(std::span(watched.center)))) {}

  Watch view() const {
    return {static_cast<const int*>(coordinates_.get()), count_, sums.view(),
            static_cast<const double*>(center_.get())};
  }

  Moments moments;
  DeviceGrid sums;

 private:
  static Buffer uploaded(Device& device, std::span<const std::byte> bytes) {
    Buffer buffer = device.allocate(bytes.size());
    device.upload(buffer.get(), bytes.data(), bytes.size());
    return buffer;
  }

  int count_;
  Buffer coordinates_, center_;
};

}  // namespace mc::detail
