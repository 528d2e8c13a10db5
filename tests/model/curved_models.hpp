// Posteriors whose scale varies from place to place. They are one model, so that the kernels are compiled
// once.
#pragma once

#include <manychain/fit.hpp>

namespace mc::test {

enum class Curved { funnel, mild_funnel, banana, schools, step, ring, normal };

/// With the move hmc or nuts.
Fit sample_curved(Curved which, const Options& options);

}  // namespace mc::test
