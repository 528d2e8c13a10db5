// The schools with their likelihood in the model, to set the staged moves beside.
#include <manychain/sample.hpp>

#include "batched/schools.hpp"

mc::Fit mc::test::sample_fused_schools(const Options& options) {
  if (options.move == Move::nuts) return sample<Schools<true>, Move::nuts>({}, options);
  return options.move == Move::mala ? sample<Schools<true>, Move::mala>({}, options)
                                    : sample<Schools<true>>({}, options);
}
