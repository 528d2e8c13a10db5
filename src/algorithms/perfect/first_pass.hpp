// How long a draw's first pass should be. Any length gives exact draws, but passes that nearly always fail
// are wasted, and each one's end makes the rest of a warp wait.
#pragma once

#include "algorithms/perfect/space.hpp"

namespace mc::detail {

struct FirstPass {
  int doublings = 0;
  Values typical{};  ///< a state that the update reached
};

/// The shortest in which a quarter of a few trials on the host coalesce, or as far as a little work got them.
FirstPass first_pass(const UpdateCode& code, const std::vector<Values>& starts);

}  // namespace mc::detail
