// A regression that is known to be binary when it is compiled. Without the other families and the groups,
// its kernel fits the 128 registers that let 16 warps share a multiprocessor; with them it takes about 168.
#pragma once

#include <manychain/kernels/regression/target.hpp>

namespace mc::detail {

struct BinaryTarget {
  static constexpr bool fits_sixteen_warps = true;

  RegressionTarget regression;

  template <Want want, class Lane>
  MC_INLINE Density<Lane> evaluate(Array<Lane> position, Array<Lane> gradient, Array<Lane> workspace,
                                   Heat<Lane> heat) const {
    return known().evaluate<want>(position, gradient, workspace, heat);
  }

  template <class Lane>
  MC_INLINE void report(Array<Lane> position, Array<Lane> variables, Array<Lane> workspace) const {
    known().report(position, variables, workspace);
  }

 private:
  MC_INLINE RegressionTarget known() const {
    RegressionTarget target = regression;
    target.family = RowFamily::binary;
    target.family_parameters = target.groupings = target.groups = 0;
    return target;
  }
};

}  // namespace mc::detail
