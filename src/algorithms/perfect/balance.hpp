// Compares one step's transition probabilities with the model's density.
#pragma once

#include <string>

#include "algorithms/perfect/transitions.hpp"

namespace mc::detail {

struct Balance {
  std::string fault{};      ///< empty if none was found
  bool is_complete = true;  ///< or else too many states may lead to the first to tell whether enough do
};

/// Whether the step leaves the density as it is, on `states` and those that they lead to, up to `most` in
/// all.
Balance invariance_at(Transitions& transitions, std::vector<Values> states, int step, std::size_t most);

/// Whether `reverse` is the step's reversal at this state, and returns the uniforms that it should.
Balance reversal_at(Transitions& transitions, const Values& state, int step);

}  // namespace mc::detail
