// From the IR to a listing.
#pragma once

#include <map>

#include "frontends/stan/ir/routine.hpp"
#include "frontends/stan/jit/frame.hpp"
#include "frontends/stan/jit/listing.hpp"

namespace mc::detail::stan::jit {

/// The data that lanes read in single precision.
using SingleData = std::map<const Contents*, std::vector<float>>;

/// Without `has_density` the terms are not summed, and what only they need is left out. The listing has the
/// addresses of the routine's data, and of what it adds to `singles`.
Listing translated(const Routine& routine, bool has_density, const Vectors& vectors, SingleData& singles);

}  // namespace mc::detail::stan::jit
