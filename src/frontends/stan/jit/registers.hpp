// Gives each value of a listing one of the processor's registers, or else a place in the frame.
#pragma once

#include "frontends/stan/jit/listing.hpp"

namespace mc::detail::stan::jit {

enum File { general, vector, predicate };

struct Allocation {
  /// `usable` has a bit for each register of each File. Masks go among the vectors if no predicate is usable.
  Allocation(const Listing& listing, const std::array<std::uint32_t, 3>& usable, int vector_bytes);

  struct Home {
    File file = general;
    int index = -1;           ///< of its register, if it has one
    std::int64_t offset = 0;  ///< otherwise in the frame; but a constant has no place
    bool is_constant = false;
    std::int64_t bits = 0;
  };
  std::vector<Home> homes;
  /// For each File and instruction, the registers whose values live on after it.
  std::array<std::vector<std::uint32_t>, 3> live;
  std::int64_t frame_bytes;
};

}  // namespace mc::detail::stan::jit
