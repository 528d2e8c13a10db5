// A routine as bytecode, with the places that the evaluator needs to run it on lanes.
#pragma once

#include "frontends/stan/evaluator/bytecode.hpp"
#include "frontends/stan/ir/routine.hpp"

namespace mc::detail::stan {

struct Loaded {
  explicit Loaded(const Routine& own) : routine(own), program(own.code) {
    for (const Memory& array : program.arrays) {
      capacities.push_back(array.capacity);
      cells.push_back(all_cells);
      if (array.role == Memory::local && !array.is_varying) all_cells += std::max(array.capacity, 1);
    }
  }

  const Routine& routine;
  Bytecode program;
  std::vector<int> capacities;
  /// Of each array that is the same for all chains, in a thread's own memory, after its registers.
  std::vector<std::size_t> cells;
  std::size_t all_cells = 0;

  /// Its registers follow its arrays.
  long workspace() const { return routine.lanes + program.registers[lanes]; }
};

}  // namespace mc::detail::stan
