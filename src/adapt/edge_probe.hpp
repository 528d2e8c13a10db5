// Finds whether the posterior reaches so near a bound that a precision rounds the parameter onto it. The
// pilots cannot tell: that mass may be rare, or lie behind the very wall that rounding makes.
#pragma once

#include <optional>

#include "adapt/pilots.hpp"

namespace mc::detail {

struct Overrun {
  const char* parameter;
  bool is_cut_off;  ///< the density is not finite out there, so no chain can go
};

/// It looks at the posterior, and at the prior if a rung has it.
std::optional<Overrun> find_overrun(Pilots& pilots, Precision precision);

}  // namespace mc::detail
