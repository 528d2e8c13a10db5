// A Stan program's routines as one C++ struct, which g++, clang, nvcc and NVRTC all compile. No text of the
// user's is in it.
#pragma once

#include <string>
#include <vector>

#include "frontends/stan/ir/routine.hpp"

namespace mc::detail::stan {

struct GeneratedSource {
  explicit GeneratedSource(const Routines& routines);

  /// It defines the Target mc::detail::StanTarget, whose bytes are a GeneratedData.
  std::string text;
  /// The arrays that that points to, in order.
  std::vector<const Memory*> data;
  /// Of what a thread keeps on its stack: arrays of data alone that no table could hold.
  std::size_t stack_bytes = 0;
};

}  // namespace mc::detail::stan
