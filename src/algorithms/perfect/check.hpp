// What must hold of a model's update for its draws to be exact, checked before the run.
#pragma once

#include "algorithms/perfect/space.hpp"

namespace mc::detail {

/// Throws InputError unless each step keeps the density and any order, and for Fill has its reversal.
/// A small space is checked at every state and step, and a large one at a fixed sample of them.
/// Returns notices of the steps that it could not judge.
std::vector<std::string> check_update(const Space& space, Precision precision, bool with_reverse);

}  // namespace mc::detail
