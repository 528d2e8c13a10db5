// A regression with a fused linear predictor: each tile of rows is read for the predictor and, while
// it is still in the cache, again for the gradient.
#pragma once

#include <manychain/kernels/launch.hpp>
#include <manychain/kernels/math/tile.hpp>
#include <manychain/kernels/regression/families.hpp>
#include <manychain/kernels/regression/groups.hpp>
#include <manychain/kernels/regression/prior.hpp>
#include <manychain/kernels/target.hpp>

namespace mc::detail {

/// The position is: the coefficients; the logs of the family's parameters and of each grouping's sd;
/// and a coordinate for each group.
struct RegressionTarget {
  /// Rows in a tile: as many sums as leave a CPU with 16 vector registers a few to spare.
  static constexpr int tile = 12;

  RowFamily family = RowFamily::gaussian;
  int rows = 0, columns = 0, family_parameters = 0, groupings = 0, groups = 0;
  /// The dispersion in groups.hpp is the family's first parameter to this power.
  int dispersion_power = 0;
  Numbers design{}, row_values{}, priors{}, group_values{};
  Numbers basis{};                    ///< for Gibbs sampling, as gibbs.hpp reads it
  const int* group_of_row = nullptr;  ///< for each row, its group in each grouping
  const int* first_group = nullptr;   ///< of each grouping, and then `groups`

  MC_INLINE int sd_index(int grouping) const { return columns + family_parameters + grouping; }
  MC_INLINE int group_index(int group) const { return sd_index(groupings) + group; }
  MC_INLINE Shape shape() const { return {group_index(groups), group_index(groups), tile + groups}; }

  template <Want want, class Lane>
  MC_CPU_OUTLINE Density<Lane> evaluate(Array<Lane> position, Array<Lane> gradient, Array<Lane> workspace,
                                        Heat<Lane> heat) const {
    const Array<Lane> effects = workspace.from(tile);
    Sum<Lane> prior;
    MC_NO_UNROLL
    for (int k = 0; k < group_index(0); ++k) {
      const auto term = log_prior(priors.as<RealOf<Lane>>() + k * prior_size, position[k], k >= columns);
      prior += term.value;
      if constexpr (want != Want::value) gradient[k] = term.slope;
    }
    for_each_group(
        position, [&](int /*grouping*/, int group, const GroupEffect<Lane>& effect, Lane precision) {
          effects[group] = effect.value;
          const Lane slope = -effect.value * precision;
          prior += Lane(0.5) * (slope * effect.value + math::log(effect.rest)) - Lane(math::log_root_two_pi);
          if constexpr (want != Want::value) gradient[group_index(group)] = slope;
        });
    const Lane likelihood =
        add_rows<want>(position, gradient, workspace, heat.includes_prior ? Lane(1) : heat.power);
    if constexpr (want != Want::value) pull_back_groups(position, gradient);
    // The Jacobians are heated too: a scale's hot density then still has a finite integral.
    for (int k = 0; want != Want::value && heat.includes_prior && k < group_index(groups); ++k)
      gradient[k] *= heat.power;
    // Out of line, only a value that is not returned is not computed.
    if constexpr (want == Want::gradient) return {};
    if (!heat.includes_prior) return {prior.value(), likelihood};
    return {Lane(0), prior.value() + likelihood};
  }

  template <class Lane>
  MC_CPU_OUTLINE void report(Array<Lane> position, Array<Lane> variables, Array<Lane> /*workspace*/) const {
    for (int k = 0; k < columns; ++k) variables[k] = position[k];
    MC_NO_UNROLL
    for (int k = columns; k < group_index(0); ++k) variables[k] = math::exp(position[k]);
    for_each_group(position, [&](int /*grouping*/, int group, const GroupEffect<Lane>& effect,
                                 Lane /*precision*/) { variables[group_index(group)] = effect.value; });
  }

 private:
  template <class Real>
  MC_INLINE const Real* group_at(int group) const {
    return group_values.as<Real>() + static_cast<long>(group) * (group_header + columns);
  }

  template <class Lane, class Use>
  MC_INLINE void for_each_group(Array<Lane> position, Use use) const {
    MC_NO_UNROLL
    for (int grouping = 0; grouping < groupings; ++grouping) {
      const Lane dispersion = math::exp(Lane(dispersion_power) * position[columns]);
      const Lane variance = math::exp(Lane(2) * position[sd_index(grouping)]);
      const Lane precision = Lane(1) / variance;
      MC_NO_UNROLL
      for (int group = first_group[grouping]; group < first_group[grouping + 1]; ++group) {
        use(grouping, group,
            GroupEffect<Lane>(group_at<RealOf<Lane>>(group), columns, position, variance, dispersion,
                              position[group_index(group)]),
            precision);
      }
    }
  }

  /// Turns the slopes in the effects into slopes in the coordinates that the effects depend on.
  template <class Lane>
  MC_INLINE void pull_back_groups(Array<Lane> position, Array<Lane> gradient) const {
    for_each_group(position, [&](int grouping, int group, const GroupEffect<Lane>& effect, Lane precision) {
      const Lane slope = gradient[group_index(group)];
      const Lane z = position[group_index(group)];
      const auto* mean_row = group_at<RealOf<Lane>>(group) + group_header;
      for (int k = 0; k < columns; ++k) gradient[k] -= slope * effect.weight * Lane(mean_row[k]);
      gradient[columns] += Lane(dispersion_power) * effect.scaled_share * effect.q_slope(slope, z);
      gradient[sd_index(grouping)] += effect.sd_slope(slope, z) + effect.value * effect.value * precision;
      gradient[group_index(group)] = slope * effect.spread;
    });
  }

  template <Want want, class Lane>
  MC_INLINE Lane add_rows(Array<Lane> position, Array<Lane> gradient, Array<Lane> workspace,
                          Lane power) const {
    using Real = RealOf<Lane>;
    FamilyRows<Lane> terms(family, position.from(columns));
    const int width = columns;
    Sum<Lane> total;
    MC_NO_UNROLL
    for (int top = 0; top < rows; top += tile) {
      const int height = rows - top < tile ? rows - top : tile;
      const Real* entries = design.as<Real>() + static_cast<long>(top) * width;
      const auto* values = reinterpret_cast<const RowValues<Real>*>(row_values.as<Real>()) + top;
      const int* row_groups = group_of_row + static_cast<long>(top) * groupings;

      // The rows pass through the workspace, so that the families' code is not unrolled with them.
      Lane sums[tile];
      MC_UNROLL
      for (int r = 0; r < tile; ++r) sums[r] = Lane(values[r].offset);
      multiply_tile(entries, position, 0, width, sums);
      MC_UNROLL
      for (int r = 0; r < tile; ++r) workspace[r] = sums[r];
      for_each_membership(row_groups, height,
                          [&](int r, int group) { workspace[r] += workspace[tile + group]; });

      total += terms.template add<want != Want::value>(values, height, workspace);
      if constexpr (want == Want::value) continue;

      for_each_membership(row_groups, height,
                          [&](int r, int group) { gradient[group_index(group)] += power * workspace[r]; });
      MC_UNROLL
      for (int r = 0; r < tile; ++r) sums[r] = power * workspace[r];
      add_transposed_tile(entries, sums, width, gradient);
    }
    if constexpr (want != Want::value) {
      if (family_parameters > 0) gradient[columns] += power * terms.first_slope;
      if (family_parameters > 1) gradient[columns + 1] += power * terms.second_slope;
    }
    return total.value();
  }

  template <class Use>
  MC_INLINE void for_each_membership(const int* row_groups, int height, Use use) const {
    MC_NO_UNROLL
    for (int grouping = 0; grouping < groupings; ++grouping) {
      MC_NO_UNROLL
      for (int r = 0; r < height; ++r) use(r, row_groups[r * groupings + grouping]);
    }
  }
};

}  // namespace mc::detail
