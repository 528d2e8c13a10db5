// Chooses between single and double precision.
#pragma once

#include <optional>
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

/// The posterior reaches so near a bound that a precision rounds the parameter onto it. The pilots cannot
/// tell: that mass may be rare, or lie behind the very wall that rounding makes.
struct Overrun {
  const char* parameter;
  bool is_cut_off;  ///< the density is not finite out there, so no chain can go
};

/// It looks at the posterior, and at the prior if a rung has it.
std::optional<Overrun> find_overrun(Pilots& pilots, Precision precision);

}  // namespace mc::detail
