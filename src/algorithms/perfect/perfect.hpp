// Perfect sampling: each iteration is an exact draw of a discrete model.
#pragma once

#include "algorithms/algorithm.hpp"

namespace mc::detail {

/// Null unless the options ask for it, or the model has no other move. It throws NotCoalesced once a chain
/// has reached the limit.
std::unique_ptr<Algorithm> make_perfect(const Job& job);

}  // namespace mc::detail
