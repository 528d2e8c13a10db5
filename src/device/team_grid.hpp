// A grid whose columns are spread over a team, seen as one: that is how files hold it, for any split.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>

#include "device/engine.hpp"

namespace mc::detail {

struct TeamGrid {
  Device* device;
  const Team* team;
  Grid own;
  std::int64_t rows = 0;
  std::int64_t columns = 0;  ///< of each rung, over the whole team
  Share share;               ///< those of them that `own` has
  std::int64_t rungs = 1;

  /// With the padding, so that a resumed vector has the same neighbours.
  static TeamGrid of(Device& device, const Team& team, const DeviceGrid& grid, std::int64_t chains,
                     std::int64_t rungs = 1);
  static TeamGrid of(const Engine& engine, const DeviceGrid& grid, std::int64_t chains,
                     std::int64_t rungs = 1) {
    return of(engine.device(), engine.team(), grid, chains, rungs);
  }

  /// Gives the leader whole rows, a few at a time.
  void gather(const std::function<void(std::int64_t first_row, std::span<const double>)>& use) const;
  void persist(Archive& archive, std::string_view name) const;

 private:
  std::int64_t rows_at_once() const;
};

}  // namespace mc::detail
