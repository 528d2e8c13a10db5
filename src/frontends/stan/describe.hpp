// What the host needs to know of a Stan program, but for its target and its workspace.
#pragma once

#include <manychain/detail/description.hpp>
#include <manychain/options.hpp>

#include "frontends/stan/pipeline.hpp"

namespace mc::detail::stan {

/// It refers to both. Throws InputError if the options ask for what the program cannot give.
Description describe(const BoundProgram& program, const Compiled& compiled, const Options& options);

/// Only what is computed from stored draws of the parameters.
Description describe_parameters(const BoundProgram& program);

}  // namespace mc::detail::stan
