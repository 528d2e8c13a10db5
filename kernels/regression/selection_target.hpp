// A regression in which each term may be in or out.
//
// The coordinate of a coefficient that is out has a normal density with its prior's location and scale,
// and the likelihood sees 0 in its place. So the whole position has one proper density, as in presence.hpp.
#pragma once

#include <manychain/kernels/regression/target.hpp>

namespace mc::detail {

/// The position is the regression's, and then an indicator for each term.
struct SelectionTarget {
  RegressionTarget regression;
  int terms = 0;
  const int* term_of_column = nullptr;  ///< -1 for the intercept
  double log_in = 0, log_out = 0;       ///< of a term's prior probabilities
  Numbers absent_constants{};           ///< of each column's normal, less its prior's log density at 0
  /// The likelihood about the mode of the largest model: that mode, the derivatives there, and the
  /// curvatures.
  Numbers quadratic{};
  bool scales_with_sigma = false;
  double log_sigma = 0;  ///< at that mode

  MC_INLINE int indicator_index(int term) const { return regression.group_index(regression.groups) + term; }
  MC_INLINE Shape shape() const {
    return {indicator_index(terms), indicator_index(terms),
            indicator_index(0) + regression.shape().workspace};
  }

  template <class Lane>
  MC_INLINE MaskOf<Lane> has_column(Array<Lane> position, int column) const {
    const int term = term_of_column[column];
    return (term < 0 ? Lane(1) : position[indicator_index(term)]) > Lane(0.5);
  }

  template <Want want, class Lane>
  MC_INLINE Density<Lane> evaluate(Array<Lane> position, Array<Lane> gradient, Array<Lane> workspace,
                                   Heat<Lane> heat) const {
    return run<want != Want::value>(position, gradient, workspace, heat);
  }

  template <class Lane>
  MC_NOINLINE void report(Array<Lane> position, Array<Lane> variables, Array<Lane> workspace) const {
    regression.report(present_part(position, workspace), variables, {});
    for (int k = indicator_index(0); k < indicator_index(terms); ++k) variables[k] = position[k];
  }

 private:
  /// The regression's own position, with 0 for what is out.
  template <class Lane>
  MC_INLINE Array<Lane> present_part(Array<Lane> position, Array<Lane> to) const {
    MC_NO_UNROLL
    for (int k = 0; k < indicator_index(0); ++k)
      to[k] =
          k < regression.columns ? math::select(has_column(position, k), position[k], Lane(0)) : position[k];
    return to;
  }

  template <bool with_gradient, class Lane>
  MC_NOINLINE Density<Lane> run(Array<Lane> position, Array<Lane> gradient, Array<Lane> workspace,
                                Heat<Lane> heat) const {
    using Real = RealOf<Lane>;
    constexpr Want want = with_gradient ? Want::both : Want::value;
    Density<Lane> density = regression.template evaluate<want>(present_part(position, workspace), gradient,
                                                               workspace.from(indicator_index(0)), heat);
    const Lane inverse_temperature = heat.includes_prior ? heat.inverse_temperature : Lane(1);
    Lane rest(0);
    MC_NO_UNROLL
    for (int k = 0; k < regression.columns; ++k) {
      const Real* prior = regression.priors.as<Real>() + k * prior_size;
      const auto is_in = has_column(position, k);
      const Lane z = (position[k] - Lane(prior[1])) * Lane(prior[2]);
      rest += math::select(is_in, Lane(0), Lane(absent_constants.as<Real>()[k]) - Lane(0.5) * z * z);
      if constexpr (with_gradient)
        gradient[k] = math::select(is_in, gradient[k], -inverse_temperature * z * Lane(prior[2]));
    }
    const Lane in(log_in);
    const Lane out(log_out);
    MC_NO_UNROLL
    for (int k = indicator_index(0); k < indicator_index(terms); ++k) {
      rest += math::select(position[k] > Lane(0.5), in, out);
      if constexpr (with_gradient) gradient[k] = Lane(0);
    }
    (heat.includes_prior ? density.likelihood : density.prior) += rest;
    return density;
  }
};

}  // namespace mc::detail
