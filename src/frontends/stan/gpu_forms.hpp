// The other two forms in which a GPU may evaluate a Stan program, where they gain.
#pragma once

#include <manychain/detail/description.hpp>

#include "frontends/stan/generate/source.hpp"
#include "frontends/stan/pipeline.hpp"

namespace mc::detail::stan {

/// `model` has its shape and its cost. The result points into `compiled`.
GpuForms plan_forms(const Compiled& compiled, const Description& model);

}  // namespace mc::detail::stan
