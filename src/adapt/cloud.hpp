// What a metric is fitted to: the pilots' draws over the last rounds, or what their moves changed.
#pragma once

#include <deque>

#include "adapt/pilots.hpp"

namespace mc::detail {

/// Each round has a row for each pilot that was chosen. Its gradients are empty where the move keeps none.
class Cloud {
 public:
  /// The most numbers that the clouds of so many rungs take, with the copies that a fit makes.
  static double numbers(int dimension, int pilots, int rungs, bool holds_changes);

  /// Of at most `rounds`, those that a large model has room for. A round has so many positions' numbers.
  static std::size_t affordable(std::size_t rounds, Eigen::Index numbers);

  /// A climb keeps the fewest rounds that fill the metric. After it, the first third are dropped.
  void add_draws(DeviceSample draws, const Preconditioner& metric, bool is_climbing);
  /// In a normal mode, the change in gradient is minus the precision times the change in position. So a fit
  /// to the changes has the shape of the modes, and not of the distances between them.
  void add_changes(const DeviceSample& changes, const Preconditioner& metric);
  void add(DeviceSample round, std::size_t kept);
  void keep_last(std::size_t rounds);

  /// Returns whether there were enough rows. If it has gradients, `refitted` gets the cloud as the new metric
  /// whitens it. A null `gpu` is the host.
  bool fit(Preconditioner& metric, Device* gpu = nullptr, bool may_have_low_rank = false,
           Deviations* refitted = nullptr) const;
  Matrix positions() const { return DeviceMatrix::stacked(positions_, nullptr).fetch(); }
  Matrix gradients() const { return DeviceMatrix::stacked(gradients_, nullptr).fetch(); }
  bool is_empty() const { return positions_.empty(); }
  void persist(Archive& archive) {
    archive("positions", positions_)("gradients", gradients_)("rounds", rounds_);
  }

 private:
  std::deque<DeviceMatrix> positions_, gradients_;
  std::size_t rounds_ = 0;  ///< since the climb
};

}  // namespace mc::detail
