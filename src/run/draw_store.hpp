// The stored draws. They stay on the device until the run ends, thinned so that they fit `keep`.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <manychain/draws.hpp>

#include "engine/device.hpp"

namespace mc::detail {

class DrawStore {
 public:
  /// `planned` is the run's length, where that is known.
  DrawStore(Device& device, int variables, std::int64_t chains, std::int64_t keep,
            std::optional<std::int64_t> planned);

  /// Makes room for a run that now has `recorded` draws a chain and will go on to `draws`.
  Keep prepare(std::int64_t recorded, std::int64_t draws);
  void clear() { thin_ = first_thin_; }

  std::int64_t chains() const { return chains_; }
  std::int64_t thin() const { return thin_; }
  std::int64_t stored(std::int64_t draws) const { return (draws + thin_ - 1) / thin_; }

  Draws download(std::int64_t draws, const std::vector<std::string>& variables) const;
  DeviceDraws share(std::int64_t draws) const;

 private:
  std::size_t slot_bytes() const { return sizeof(double) * variables_ * chains_; }
  double* slot(std::int64_t index) const {
    return static_cast<double*>(buffer_.get()) + index * variables_ * chains_;
  }

  Device* device_;
  std::int64_t variables_, chains_;
  std::int64_t most_slots_;  ///< a slot is one draw of each stored chain
  std::int64_t first_thin_, thin_;
  std::int64_t slots_ = 0;
  Buffer buffer_;
};

}  // namespace mc::detail
