// A Stan program's density on the CPU's vector lanes, with no compiler.
#pragma once

#include <manychain/detail/program.hpp>

#include "frontends/stan/evaluator/bytecode.hpp"
#include "frontends/stan/ir/routine.hpp"

namespace mc::detail::stan {

struct Loaded {
  explicit Loaded(const Routine& own);

  const Routine& routine;
  Bytecode program;
  std::vector<int> capacities;
  /// Of each array that is the same for all chains, in a thread's own memory, after its registers.
  std::vector<std::size_t> cells;
  std::size_t all_cells = 0;

  /// Its registers follow its arrays.
  long workspace() const { return routine.lanes + program.registers[lanes]; }
};

/// The bytes of Description::target.
struct EvaluatorTarget {
  const Loaded *value, *gradient, *report;
};

std::vector<Kernels> evaluator_kernels(Move move, std::span<const Precision> precisions);

}  // namespace mc::detail::stan
