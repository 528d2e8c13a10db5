// Chooses between single and double precision.
#pragma once

#include <string>

#include "adapt/pilots.hpp"

namespace mc::detail {

/// How far single precision is from double, at the pilots' positions.
struct Rounding {
  /// The larger of the sd of the log density's error, and any variable's error in its own sds. An underflow
  /// is none: it is no error in any chain.
  double noise = 0;
  std::string underflowing{};   ///< a variable that single precision holds only as 0
  bool is_mostly_lost = false;  ///< it has a scale of its own down there, and is not just negligible
};

/// Past `most_noise`, or if a variable is mostly lost, it leaves the sampler in double and the pilots as they
/// were.
Rounding use_single_within(double most_noise, Pilots& pilots, Precision asked);

/// Leaves the sampler in the precision to sample in.
void choose_precision(Pilots& pilots, Precision asked, Warmed& warmed);

}  // namespace mc::detail
