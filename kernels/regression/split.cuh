// Evaluates a regression on a block. The threads share the groups and the rows. Each sums its own part of the
// gradient in the leading coordinates, which are those that belong to no group.
#pragma once

#include <manychain/kernels/regression/target.hpp>
#include <manychain/kernels/split/block.cuh>

namespace mc::detail {

/// As OwnGroups. The block's common memory has the leading coordinates as an Array, the effects, and each
/// row's derivative.
template <class Real>
struct SplitGroups {
  static constexpr bool is_split = true;
  const RegressionTarget& target;
  Array<Real> leading;
  Real *coordinates, *derivatives, *effects, *of_rows;

  MC_DEVICE SplitGroups(const RegressionTarget& regression, const SplitMemory<Real>& memory, Real* results)
      : target(regression),
        leading{memory.common},
        coordinates(memory.position + target.group_index(0)),
        derivatives(results + target.group_index(0)),
        effects(leading.from(target.group_index(0)).first),
        of_rows(effects + target.groups) {
    for_own(0, target.group_index(0), [&](int k) { leading[k] = memory.position[k]; });
    __syncthreads();
  }

  MC_DEVICE RowShare share() const { return own_share(); }
  MC_DEVICE void add(int row, int /*group*/, Real derivative) const { of_rows[row] = derivative; }
  MC_DEVICE void before_rows() const { __syncthreads(); }
  MC_DEVICE void after_rows() const {
    if (target.groups > 0 && target.rows > 0)
      add_up(target.to_groups, of_rows, [&](int group, Real sum) { derivatives[group] = sum; });
  }
};

template <Want want, class Real>
MC_DEVICE Density<Real> evaluate_split(const RegressionTarget& target, const SplitMemory<Real>& memory,
                                       Heat<Real> heat) {
  const SplitGroups<Real> groups(target, memory, memory.gradient);
  const Density<Real> density = target.evaluate_with<want>(
      groups, groups.leading, memory.workspace.from(target.own_lanes()), memory.workspace, heat);
  if constexpr (want != Want::value)
    add_up(target.to_leading, memory.cells, [&](int k, Real sum) { memory.gradient[k] = sum; });
  return density;
}

template <class Real>
MC_DEVICE void report_split(const RegressionTarget& target, const SplitMemory<Real>& memory) {
  const SplitGroups<Real> groups(target, memory, memory.exchange);
  target.report_with(groups, groups.leading, memory.exchange);
}

}  // namespace mc::detail
