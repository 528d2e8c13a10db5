// A regression's density: its priors, its groups' effects and its rows.
#pragma once

#include <manychain/kernels/regression/groups.hpp>
#include <manychain/kernels/regression/prior.hpp>
#include <manychain/kernels/regression/rows.hpp>

namespace mc::detail {

/// The position is: the coefficients; the logs of the family's parameters and of each grouping's sd;
/// and a coordinate for each group.
struct RegressionTarget : DesignRows {
  static constexpr bool may_split = true;

  int groups = 0;
  /// The dispersion in groups.hpp is the family's first parameter to this power.
  int dispersion_power = 0;
  Numbers priors{}, group_values{};
  Numbers basis{};                   ///< for Gibbs sampling, as gibbs.hpp reads it
  const int* first_group = nullptr;  ///< of each grouping, and then `groups`
  Gather to_groups{}, to_leading{};  ///< of a split chain, as split.cuh fills their cells

  MC_INLINE Shape shape() const { return {group_index(groups), group_index(groups), own_lanes() + groups}; }

  template <Want want, class Lane>
  MC_CPU_OUTLINE Density<Lane> evaluate(Array<Lane> position, Array<Lane> gradient, Array<Lane> workspace,
                                        Heat<Lane> heat) const {
    const OwnGroups<Lane> own{position.from(group_index(0)), gradient.from(group_index(0)),
                              workspace.from(own_lanes())};
    return evaluate_with<want>(own, position, gradient, workspace, heat);
  }

  template <class Lane>
  MC_CPU_OUTLINE void report(Array<Lane> position, Array<Lane> variables, Array<Lane> /*workspace*/) const {
    report_with(OwnGroups<Lane>{position.from(group_index(0)), {}, {}}, position, variables);
  }

  /// Of the groups' share. `position` and `gradient` need only the coordinates before the groups'.
  template <Want want, class Groups, class Lane>
  MC_INLINE Density<Lane> evaluate_with(const Groups& own, Array<Lane> position, Array<Lane> gradient,
                                        Array<Lane> workspace, Heat<Lane> heat) const {
    const RowShare share = own.share();
    Sum<Lane> prior;
    MC_NO_UNROLL
    for (int k = 0; Groups::is_split && want != Want::value && k < group_index(0); ++k) gradient[k] = Lane(0);
    MC_NO_UNROLL
    for (int k = share.index; k < group_index(0); k += share.count) {
      const auto term = log_prior(priors.as<RealOf<Lane>>() + k * prior_size, position[k], k >= columns);
      prior += term.value;
      if constexpr (want != Want::value) gradient[k] = term.derivative;
    }
    for_each_group(own, position, [&](int /*grouping*/, int group, const GroupEffect<Lane>& effect, Lane sd) {
      own.effects[group] = sd * effect.standard;
      prior += Lane(0.5) * (math::log(effect.rest) - effect.standard * effect.standard) -
               Lane(math::log_root_two_pi);
      if constexpr (want != Want::value) own.derivatives[group] = Lane(0);
    });
    own.before_rows();
    const Lane likelihood = add_rows<want>(own, position, gradient, workspace,
                                           heat.includes_prior ? Lane(1) : heat.inverse_temperature,
                                           heat.likelihood_sum(share.count));
    if constexpr (want != Want::value) {
      own.after_rows();
      // The Jacobians are heated too: a scale's hot density then still has a finite integral.
      pull_back_groups(own, position, gradient, heat.includes_prior ? heat.inverse_temperature : Lane(1));
      MC_NO_UNROLL
      for (int k = 0; heat.includes_prior && k < group_index(0); ++k) gradient[k] *= heat.inverse_temperature;
    }
    // Out of line, only a value that is not returned is not computed.
    if constexpr (want == Want::gradient) return {};
    if (!heat.includes_prior) return {prior.value(), likelihood};
    return {Lane(0), prior.value() + likelihood};
  }

  template <class Groups, class Lane, class Variables>
  MC_INLINE void report_with(const Groups& own, Array<Lane> position, Variables variables) const {
    MC_NO_UNROLL
    for (int k = own.share().index; k < group_index(0); k += own.share().count)
      variables[k] = k < columns ? position[k] : math::exp(position[k]);
    for_each_group(own, position, [&](int /*grouping*/, int group, const GroupEffect<Lane>& effect, Lane sd) {
      variables[group_index(group)] = sd * effect.standard;
    });
  }

 private:
  template <class Real>
  MC_INLINE const Real* group_at(int group) const {
    return group_values.as<Real>() + static_cast<long>(group) * (group_header + columns);
  }

  template <class Groups, class Lane, class Use>
  MC_INLINE void for_each_group(const Groups& own, Array<Lane> position, Use use) const {
    MC_NO_UNROLL
    for (int grouping = 0; grouping < groupings; ++grouping) {
      const Lane dispersion = math::exp(Lane(dispersion_power) * position[columns]);
      const Lane sd = math::exp(position[sd_index(grouping)]);
      MC_NO_UNROLL
      for (int group = first_group[grouping] + own.share().index; group < first_group[grouping + 1];
           group += own.share().count) {
        use(grouping, group,
            GroupEffect<Lane>(group_at<RealOf<Lane>>(group), columns, position, sd, dispersion,
                              own.coordinates[group]),
            sd);
      }
    }
  }

  /// Turns the derivatives in the effects into derivatives in the coordinates that the effects depend on.
  /// Those in the groups' own are multiplied by `factor`.
  template <class Groups, class Lane>
  MC_INLINE void pull_back_groups(const Groups& own, Array<Lane> position, Array<Lane> gradient,
                                  Lane factor) const {
    for_each_group(own, position, [&](int grouping, int group, const GroupEffect<Lane>& effect, Lane sd) {
      // In the effect over its sd: the likelihood's, and the prior's.
      const Lane derivative = sd * own.derivatives[group] - effect.standard;
      const Lane z = own.coordinates[group];
      const auto* mean_row = group_at<RealOf<Lane>>(group) + group_header;
      MC_NO_UNROLL
      for (int k = 0; k < columns; ++k) gradient[k] -= derivative * effect.reach * Lane(mean_row[k]);
      gradient[columns] += Lane(dispersion_power) * effect.scaled_share *
                           (effect.q_derivative(derivative, z) + Lane(0.5) * effect.weight);
      gradient[sd_index(grouping)] +=
          effect.sd_derivative(derivative, z) + (effect.standard * effect.standard - effect.weight);
      own.derivatives[group] = factor * derivative * effect.root_rest;
    });
  }
};

}  // namespace mc::detail
