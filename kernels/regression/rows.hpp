// A regression's rows, with a fused linear predictor: each tile of them is read for the predictor and,
// while it is still in the cache, again for the gradient.
#pragma once

#include <manychain/kernels/core/grid.hpp>
#include <manychain/kernels/core/shape.hpp>
#include <manychain/kernels/core/split.hpp>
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

/// The threads of a split chain take so many rows each, so that their reads lie side by side.
inline constexpr int split_height = 4;

/// The groups' vectors, where one thread or lane has the whole chain.
template <class Lane>
struct OwnGroups {
  static constexpr bool is_split = false;
  Array<Lane> coordinates, derivatives, effects;

  MC_INLINE RowShare share() const { return {}; }
  MC_INLINE void add(int /*row*/, int group, Lane derivative) const { derivatives[group] += derivative; }
  MC_INLINE void before_rows() const {}
  MC_INLINE void after_rows() const {}
};

/// Columns that are nearly all 0, as those of a factor with many levels are, are listed by row. The tiled
/// design then has only the others.
struct IndexedColumns {
  int of_a_row = 0;  ///< entries, the last of which may be zeros; 0 if all columns are dense
  int dense = 0;
  const int *columns = nullptr, *dense_columns = nullptr;
  Numbers values{};
};

struct DesignRows {
  static constexpr int tile = tile_height(is_device_code, false);

  RowFamily family = RowFamily::gaussian;
  int rows = 0, columns = 0, family_parameters = 0, groupings = 0;
  /// Gaussian rows that a rotation has left with no predictors and no response
  /// (src/frontends/regression/rotation.cpp).
  int empty_rows = 0;
  /// `row_values` is a RowValues for each row, or for a binary one its offset alone.
  Numbers design{}, row_values{};
  IndexedColumns indexed{};
  const int* group_of_row = nullptr;  ///< for each row, its group in each grouping

  /// The first of the workspace: the rows', and then copies of the dense columns' coefficients and gradient.
  MC_INLINE int own_lanes() const { return row_lanes + 2 * indexed.dense; }
  MC_INLINE int dense_width() const { return indexed.of_a_row > 0 ? indexed.dense : columns; }
  MC_INLINE int sd_index(int grouping) const { return columns + family_parameters + grouping; }
  MC_INLINE int group_index(int group) const { return sd_index(groupings) + group; }

  /// Returns `total` plus the log likelihood, and adds its derivatives times the inverse temperature.
  template <Want want, class Groups, class Lane>
  MC_INLINE Lane add_rows(const Groups& groups, Array<Lane> position, Array<Lane> gradient,
                          Array<Lane> workspace, Lane inverse_temperature, Sum<Lane> total = {}) const {
    constexpr bool is_split = Groups::is_split;
    const RowShare share = groups.share();
    using Real = RealOf<Lane>;
    if (family == RowFamily::binary) {
      constexpr int stride = tile_height(is_device_code, true);
      return add_binary_rows < want, is_split ? split_height : stride,
             stride > (design.as<Real>(), row_values.as<Real>(), rows, columns, position, gradient,
                       inverse_temperature, share, total);
    }

    FamilyRows<Lane> terms(family, position.from(columns));
    constexpr int height = is_split ? split_height : tile;
    const Array<Lane> copies = workspace.from(row_lanes);
    const Coefficients<Lane> all{position, gradient};
    const Coefficients<Lane> dense =
        indexed.of_a_row > 0 ? Coefficients<Lane>{copies, copies.from(indexed.dense)} : all;
    MC_NO_UNROLL
    for (int k = 0; k < indexed.dense; ++k) {
      dense.values[k] = position[indexed.dense_columns[k]];
      dense.gradient[k] = Lane(0);
    }
    for_each_tile<height, tile>(
        design.as<Real>(), rows, dense_width(), share, [&](int top, const Real* entries) {
          total +=
              add_tile<want, height>(groups, terms, top, entries, all, dense, workspace, inverse_temperature);
        });
    if (empty_rows > 0 && share.index == 0) total += terms.add_exact(empty_rows);
    if constexpr (want != Want::value) {
      MC_NO_UNROLL
      for (int k = 0; k < indexed.dense; ++k) gradient[indexed.dense_columns[k]] += dense.gradient[k];
      if (family_parameters > 0) gradient[columns] += inverse_temperature * terms.first_derivative;
      if (family_parameters > 1) gradient[columns + 1] += inverse_temperature * terms.second_derivative;
    }
    return total.value();
  }

 private:
  template <class Lane>
  struct Coefficients {
    Array<Lane> values, gradient;
  };

  template <Want want, int height, class Groups, class Lane>
  MC_INLINE Lane add_tile(const Groups& groups, FamilyRows<Lane>& terms, int top, const RealOf<Lane>* entries,
                          Coefficients<Lane> all, Coefficients<Lane> dense, Array<Lane> workspace,
                          Lane inverse_temperature) const {
    using Real = RealOf<Lane>;
    const int count = rows - top < height ? rows - top : height;
    const auto* values = reinterpret_cast<const RowValues<Real>*>(row_values.as<Real>()) + top;

    // The rows pass through the workspace, so that the families' code is not unrolled with them.
    Lane sums[height];
    MC_UNROLL
    for (int r = 0; r < height; ++r) sums[r] = Lane(values[r].offset);
    multiply_tile<tile>(entries, dense.values, 0, dense_width(), sums);
    MC_UNROLL
    for (int r = 0; r < height; ++r) workspace[r] = sums[r];
    for_each_membership(top, count, [&](int r, int group) { workspace[r] += groups.effects[group]; });

    for_each_indexed<Real>(
        top, count, [&](int r, int column, Real entry) { workspace[r] += Lane(entry) * all.values[column]; });
    const Lane total = terms.template add<want != Want::value>(values, count, workspace);
    if constexpr (want != Want::value) {
      for_each_membership(top, count, [&](int r, int group) {
        groups.add(top + r, group, inverse_temperature * workspace[r]);
      });
      MC_UNROLL
      for (int r = 0; r < height; ++r) sums[r] = inverse_temperature * workspace[r];
      add_transposed_tile<tile>(entries, sums, dense_width(), dense.gradient);
      for_each_indexed<Real>(top, count, [&](int r, int column, Real entry) {
        all.gradient[column] += Lane(entry) * inverse_temperature * workspace[r];
      });
    }
    return total;
  }

  template <class Real, class Use>
  MC_INLINE void for_each_indexed(int top, int count, Use use) const {
    MC_NO_UNROLL
    for (int entry = 0; entry < indexed.of_a_row; ++entry) {
      MC_NO_UNROLL
      for (int r = 0; r < count; ++r) {
        const long place = static_cast<long>(top + r) * indexed.of_a_row + entry;
        use(r, indexed.columns[place], indexed.values.as<Real>()[place]);
      }
    }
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
