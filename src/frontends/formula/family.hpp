// What each family asks of the response.
#pragma once

#include <string>
#include <vector>

#include "frontends/formula/design.hpp"
#include "frontends/formula/families.hpp"
#include "frontends/formula/frame.hpp"

namespace mc::detail {

/// Sets the design's response and failures, or throws InputError at a value that the family cannot have.
void fill_response(Design& design, const Formula& formula, const Frame& frame, Family family);

}  // namespace mc::detail
