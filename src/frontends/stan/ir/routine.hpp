// A finished program for the chains, with the places of its arrays in their workspace.
#pragma once

#include <algorithm>

#include "frontends/stan/ir/code.hpp"

namespace mc::detail::stan {

struct Routine {
  Code code;
  double steps = 0;               ///< the evaluator's, in one run
  long tape = 0;                  ///< lanes
  bool may_overflow = false;      ///< a loop on a parameter pushes on the tape
  std::vector<long> places{};     ///< of each local array of lanes, after the tape
  std::vector<bool> is_scalar{};  ///< generated code keeps it in a variable instead
  long lanes = 0, lanes_without_scalars = 0;

  void place_arrays() {
    for (const Memory& array : code.arrays)
      is_scalar.push_back(array.role == Memory::local && array.capacity == 1);
    std::vector<bool> is_used(code.arrays.size());
    code.visit(code.top, [&](Id /*id*/, const Node& node) {
      for (const Id array : node.arrays) {
        is_used[array] = true;
        is_scalar[array] = is_scalar[array] && node.op != Op::dense;
      }
    });
    places.resize(code.arrays.size());
    lanes = tape;
    for (const bool scalars : {false, true}) {
      lanes_without_scalars = lanes;
      for (std::size_t k = 0; k < places.size(); ++k) {
        Memory& array = code.arrays[k];
        if (!is_used[k] && array.role == Memory::local) array.capacity = 0;
        if (is_used[k] && array.role == Memory::local && array.is_varying && is_scalar[k] == scalars)
          places[k] = std::exchange(lanes, lanes + std::max(array.capacity, 1));
      }
    }
  }
};

struct Routines {
  Routine value, gradient, report;
};

}  // namespace mc::detail::stan
