// Machine code for AVX2, which is written otherwise. This file is compiled without AVX-512.
#include "stan/jit_agreement.hpp"

#include <manychain/kernels/cpu/elementary.hpp>

namespace mc::test {

TEST(StanJit, AgreesWithTheEvaluatorUnderAvx2) {
  expect_jit_to_agree_on_all<detail::Lanes<float>, detail::Lanes<double>>();
}

}  // namespace mc::test
