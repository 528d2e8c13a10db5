// A regression's rows, with a fused linear predictor: each tile of them is read for the predictor and,
// while it is still in the cache, again for the gradient.
#pragma once

#include <manychain/kernels/core/grid.hpp>
#include <manychain/kernels/core/row_share.hpp>
#include <manychain/kernels/core/shape.hpp>
#include <manychain/kernels/regression/binary.hpp>
#include <manychain/kernels/regression/families.hpp>

namespace mc::detail {

/// Rows in a tile. A CPU with 16 vector registers has a few to spare beside 12 sums. A GPU's thread spills
/// past 36, and all other rows than binary ones pass through its shared memory.
MC_INLINE constexpr int tile_height(bool on_gpu, bool is_binary) {
  return !on_gpu ? 12 : is_binary ? 36 : 16;
}
/// The part of the workspace that rows pass through.
inline constexpr int row_lanes = tile_height(true, false);

struct RegressionRows {
  static constexpr int tile = tile_height(is_device_code, false);

  RowFamily family = RowFamily::gaussian;
  int rows = 0, columns = 0, family_parameters = 0, groupings = 0;
  /// Gaussian rows that a rotation has left with no predictors and no response
  /// (src/frontends/regression/rotation.hpp).
  int empty_rows = 0;
  /// `row_values` is a RowValues for each row, or for a binary one its offset alone.
  Numbers design{}, row_values{};
  const int* group_of_row = nullptr;  ///< for each row, its group in each grouping

  MC_INLINE int sd_index(int grouping) const { return columns + family_parameters + grouping; }
  MC_INLINE int group_index(int group) const { return sd_index(groupings) + group; }

  /// Returns `total` plus the log likelihood, and adds its derivatives times the inverse temperature. The
  /// groups' effects follow the workspace's `row_lanes`. The threads of a split take four rows each, so that
  /// their reads lie side by side.
  template <Want want, bool is_split, class Lane>
  MC_INLINE Lane add_rows(Array<Lane> position, Array<Lane> gradient, Array<Lane> workspace,
                          Lane inverse_temperature, RowShare share, Sum<Lane> total = {}) const {
    using Real = RealOf<Lane>;
    if (family == RowFamily::binary) {
      constexpr int stride = tile_height(is_device_code, true);
      return add_binary_rows < want, is_split ? 4 : stride,
             stride > (design.as<Real>(), row_values.as<Real>(), rows, columns, position, gradient,
                       inverse_temperature, share, total);
    }

    FamilyRows<Lane> terms(family, position.from(columns));
    constexpr int height = is_split ? 4 : tile;
    for_each_tile<height, tile>(design.as<Real>(), rows, columns, share, [&](int top, const Real* entries) {
      total +=
          add_tile<want, height>(terms, top, entries, position, gradient, workspace, inverse_temperature);
    });
    if (empty_rows > 0 && share.index == 0) total += terms.add_exact(empty_rows);
    if constexpr (want != Want::value) {
      if (family_parameters > 0) gradient[columns] += inverse_temperature * terms.first_derivative;
      if (family_parameters > 1) gradient[columns + 1] += inverse_temperature * terms.second_derivative;
    }
    return total.value();
  }

 private:
  template <Want want, int height, class Lane>
  MC_INLINE Lane add_tile(FamilyRows<Lane>& terms, int top, const RealOf<Lane>* entries, Array<Lane> position,
                          Array<Lane> gradient, Array<Lane> workspace, Lane inverse_temperature) const {
    using Real = RealOf<Lane>;
    const int count = rows - top < height ? rows - top : height;
    const auto* values = reinterpret_cast<const RowValues<Real>*>(row_values.as<Real>()) + top;

    // The rows pass through the workspace, so that the families' code is not unrolled with them.
    Lane sums[height];
    MC_UNROLL
    for (int r = 0; r < height; ++r) sums[r] = Lane(values[r].offset);
    multiply_tile<tile>(entries, position, 0, columns, sums);
    MC_UNROLL
    for (int r = 0; r < height; ++r) workspace[r] = sums[r];
    for_each_membership(top, count, [&](int r, int group) { workspace[r] += workspace[row_lanes + group]; });

    const Lane total = terms.template add<want != Want::value>(values, count, workspace);
    if constexpr (want != Want::value) {
      for_each_membership(top, count, [&](int r, int group) {
        gradient[group_index(group)] += inverse_temperature * workspace[r];
      });
      MC_UNROLL
      for (int r = 0; r < height; ++r) sums[r] = inverse_temperature * workspace[r];
      add_transposed_tile<tile>(entries, sums, columns, gradient);
    }
    return total;
  }

  template <class Use>
  MC_INLINE void for_each_membership(int top, int count, Use use) const {
    const int* row_groups = group_of_row + static_cast<long>(top) * groupings;
    MC_NO_UNROLL
    for (int grouping = 0; grouping < groupings; ++grouping) {
      MC_NO_UNROLL
      for (int r = 0; r < count; ++r) use(r, row_groups[r * groupings + grouping]);
    }
  }
};

}  // namespace mc::detail
