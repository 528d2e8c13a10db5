// Reads the text of one prior, such as normal(0, 2.5).
#pragma once

#include <string_view>

#include "frontends/formula/priors.hpp"

namespace mc::detail {

/// Its `parameter` is left empty.
Prior parse_prior(std::string_view spec);

}  // namespace mc::detail
