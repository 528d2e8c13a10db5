// Machine code for the widest vectors of this processor.
#include "stan/jit_agreement.hpp"

#include <manychain/kernels/cpu/elementary.hpp>

namespace mc::test {

TEST(StanJit, AgreesWithTheEvaluator) {
  expect_jit_to_agree_on_all<detail::Lanes<float>, detail::Lanes<double>>();
}

}  // namespace mc::test
