// A Stan program's density as machine code, for the library's samplers.
#pragma once

#include <manychain/detail/program.hpp>

#include "frontends/stan/jit/machine_code.hpp"

namespace mc::detail::stan::jit {

/// The bytes of Description::target.
struct JitTarget {
  MachineCode *in_single, *in_double;
};

std::vector<Kernels> kernels(Move move, std::span<const Precision> precisions);

}  // namespace mc::detail::stan::jit
