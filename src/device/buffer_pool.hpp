// Keeps a GPU's memory between uses. Freeing it would wait for the GPU, and warm-up takes dozens of matrices
// a round. All work is on one stream, so a buffer may be lent again while its last kernel is still to run.
#pragma once

#include <algorithm>
#include <vector>

#include "device/device.hpp"

namespace mc::detail {

class BufferPool {
 public:
  Buffer borrow(Device& device, std::size_t bytes) {
    const auto is_idle_within = [](std::size_t least, std::size_t most) {
      return [=](const Kept& kept) {
        return kept.buffer.use_count() == 1 && least <= kept.bytes && kept.bytes <= most;
      };
    };
    bytes = std::max<std::size_t>(bytes, 256);
    const auto found = std::ranges::find_if(kept_, is_idle_within(bytes, 2 * bytes));
    if (found != kept_.end()) return found->buffer;
    // A cloud grows by a round at a time, and the number of pilots in a round varies a little.
    std::erase_if(kept_, is_idle_within(bytes / 2, bytes));
    bytes += bytes / 8;
    return kept_.emplace_back(Kept{device.allocate(bytes), bytes}).buffer;
  }
  void clear() { kept_.clear(); }

 private:
  struct Kept {
    Buffer buffer;
    std::size_t bytes;
  };
  std::vector<Kept> kept_;
};

}  // namespace mc::detail
