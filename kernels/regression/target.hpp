// A regression's density: its priors, its groups' effects and its rows.
#pragma once

#include <manychain/kernels/regression/groups.hpp>
#include <manychain/kernels/regression/prior.hpp>
#include <manychain/kernels/regression/rows.hpp>

namespace mc::detail {

/// The position is: the coefficients; the logs of the family's parameters and of each grouping's sd;
/// and a coordinate for each group.
struct RegressionTarget : RegressionRows {
  static constexpr bool has_row_shares = true;

  int groups = 0;
  /// The dispersion in groups.hpp is the family's first parameter to this power.
  int dispersion_power = 0;
  Numbers priors{}, group_values{};
  Numbers basis{};                   ///< for Gibbs sampling, as gibbs.hpp reads it
  const int* first_group = nullptr;  ///< of each grouping, and then `groups`

  MC_INLINE Shape shape() const { return {group_index(groups), group_index(groups), row_lanes + groups}; }

  template <Want want, class Lane>
  MC_CPU_OUTLINE Density<Lane> evaluate(Array<Lane> position, Array<Lane> gradient, Array<Lane> workspace,
                                        Heat<Lane> heat) const {
    return evaluate_share<want, false>(position, gradient, workspace, heat, {});
  }

  template <Want want, bool is_split = true, class Lane>
  MC_INLINE Density<Lane> evaluate_share(Array<Lane> position, Array<Lane> gradient, Array<Lane> workspace,
                                         Heat<Lane> heat, RowShare share) const {
    const Array<Lane> effects = workspace.from(row_lanes);
    const auto once = [&](Lane term) { return share.index == 0 ? term : Lane(0); };
    Sum<Lane> prior;
    MC_NO_UNROLL
    for (int k = 0; k < group_index(0); ++k) {
      const auto term = log_prior(priors.as<RealOf<Lane>>() + k * prior_size, position[k], k >= columns);
      prior += once(term.value);
      if constexpr (want != Want::value) gradient[k] = once(term.derivative);
    }
    for_each_group(position, [&](int /*grouping*/, int group, const GroupEffect<Lane>& effect, Lane sd) {
      effects[group] = sd * effect.standard;
      prior += once(Lane(0.5) * (math::log(effect.rest) - effect.standard * effect.standard) -
                    Lane(math::log_root_two_pi));
      if constexpr (want != Want::value) gradient[group_index(group)] = Lane(0);
    });
    const Lane likelihood = add_rows<want, is_split>(position, gradient, workspace,
                                                     heat.includes_prior ? Lane(1) : heat.inverse_temperature,
                                                     share, heat.likelihood_sum(share.count));
    if constexpr (want != Want::value) pull_back_groups(position, gradient, once);
    // The Jacobians are heated too: a scale's hot density then still has a finite integral.
    MC_NO_UNROLL
    for (int k = 0; want != Want::value && heat.includes_prior && k < group_index(groups); ++k)
      gradient[k] *= heat.inverse_temperature;
    // Out of line, only a value that is not returned is not computed.
    if constexpr (want == Want::gradient) return {};
    if (!heat.includes_prior) return {prior.value(), likelihood};
    return {Lane(0), prior.value() + likelihood};
  }

  template <class Lane>
  MC_CPU_OUTLINE void report(Array<Lane> position, Array<Lane> variables, Array<Lane> /*workspace*/) const {
    MC_NO_UNROLL
    for (int k = 0; k < columns; ++k) variables[k] = position[k];
    MC_NO_UNROLL
    for (int k = columns; k < group_index(0); ++k) variables[k] = math::exp(position[k]);
    for_each_group(position, [&](int /*grouping*/, int group, const GroupEffect<Lane>& effect, Lane sd) {
      variables[group_index(group)] = sd * effect.standard;
    });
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
      const Lane sd = math::exp(position[sd_index(grouping)]);
      MC_NO_UNROLL
      for (int group = first_group[grouping]; group < first_group[grouping + 1]; ++group) {
        use(grouping, group,
            GroupEffect<Lane>(group_at<RealOf<Lane>>(group), columns, position, sd, dispersion,
                              position[group_index(group)]),
            sd);
      }
    }
  }

  /// Turns the derivatives in the effects into derivatives in the coordinates that the effects depend on.
  template <class Lane, class Once>
  MC_INLINE void pull_back_groups(Array<Lane> position, Array<Lane> gradient, Once once) const {
    for_each_group(position, [&](int grouping, int group, const GroupEffect<Lane>& effect, Lane sd) {
      // In the effect over its sd: the likelihood's, and the prior's.
      const Lane derivative = sd * gradient[group_index(group)] - once(effect.standard);
      const Lane z = position[group_index(group)];
      const auto* mean_row = group_at<RealOf<Lane>>(group) + group_header;
      MC_NO_UNROLL
      for (int k = 0; k < columns; ++k) gradient[k] -= derivative * effect.reach * Lane(mean_row[k]);
      gradient[columns] += Lane(dispersion_power) * effect.scaled_share *
                           (effect.q_derivative(derivative, z) + once(Lane(0.5) * effect.weight));
      gradient[sd_index(grouping)] +=
          effect.sd_derivative(derivative, z) + once(effect.standard * effect.standard - effect.weight);
      gradient[group_index(group)] = derivative * effect.root_rest;
    });
  }
};

}  // namespace mc::detail
