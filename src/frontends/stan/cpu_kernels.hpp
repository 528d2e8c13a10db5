// A Stan program's density on the CPU's vector lanes, with no compiler.
#pragma once

#include <manychain/detail/program.hpp>
#include <manychain/kernels/core/array.hpp>

#include "frontends/stan/evaluator/loaded.hpp"
#include "frontends/stan/jit/machine_code.hpp"

namespace mc::detail::stan {

/// The bytes of Description::target. It has machine code, or else the evaluator's routines.
struct LaneTarget {
  jit::MachineCode *in_single = nullptr, *in_double = nullptr;
  const Loaded *of_value = nullptr, *of_gradient = nullptr, *of_report = nullptr;

  // Only cpu_kernels.cpp has these, since it is compiled for the processor's vectors.
  template <Want want, class Lane>
  Density<Lane> evaluate(Array<Lane> position, Array<Lane> gradient, Array<Lane> workspace,
                         Heat<Lane> heat) const;
  template <class Lane>
  void report(Array<Lane> position, Array<Lane> variables, Array<Lane> workspace) const;
};

std::vector<Kernels> lane_kernels(Move move, std::span<const Precision> precisions);

}  // namespace mc::detail::stan
