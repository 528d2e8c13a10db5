// A prior whose coordinates depend on each other, under a narrow normal likelihood.
#pragma once

#include <manychain/detail/program.hpp>

namespace mc::test {

enum class DependentPrior {
  chained,  ///< x1 is a standard normal, and x2 is N(2 x1, 1)
  funnel,   ///< x1 is N(0, 6), and x2 is N(0, exp(x1))
};

/// It has kernels for HMC on the CPU, in double alone.
detail::Program prior_program(DependentPrior prior);

}  // namespace mc::test
