// Draws in the back end's memory: thinned so that they fit, or a window that is emptied when it is full.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <manychain/draws.hpp>

#include "device/team_grid.hpp"
#include "run/plan.hpp"

namespace mc::detail {

class DrawStore {
 public:
  /// `planned` is the run's length, where that is known.
  DrawStore(const Engine& engine, int variables, const Sizes& sizes, std::optional<std::int64_t> planned);

  /// Makes room for a run that now has `recorded` draws a chain and will go on to `draws`.
  Keep prepare(std::int64_t recorded, std::int64_t draws);
  void clear() {
    thin_ = first_thin_;
    used_ = 0;
  }
  void persist(Archive& archive);

  std::size_t bytes() const { return used_ * slot_bytes(); }
  std::int64_t thin() const { return thin_; }
  std::int64_t stored(std::int64_t draws) const { return (draws + thin_ - 1) / thin_; }

  /// The first slots, with a row for each of their variables.
  TeamGrid grid(std::int64_t slots) const;
  /// Only the leader gets values.
  Draws download(std::int64_t draws, const std::vector<std::string>& variables) const;
  DeviceDraws share(std::int64_t draws) const;

 private:
  void reserve(std::int64_t slots, std::int64_t filled);
  std::size_t slot_bytes() const { return sizeof(double) * variables_ * own_.count; }
  double* slot(std::int64_t index) const {
    return static_cast<double*>(buffer_.get()) + index * variables_ * own_.count;
  }

  const Engine* engine_;
  std::int64_t variables_, chains_, window_;
  Share own_;
  std::int64_t most_slots_;  ///< a slot is one draw of each stored chain
  std::int64_t first_thin_, thin_;
  std::int64_t slots_ = 0, used_ = 0;
  Buffer buffer_;
};

}  // namespace mc::detail
