// The effects of a term (1 | group), in coordinates that have no funnel.
//
// A centred effect mixes badly where its group has few rows, and a non-centred one where it has
// many. Here the coordinate z of an effect is standardised by the effect's approximate conditional
// posterior, which passes from one form to the other as the data and the group sd require:
//
//   effect = w (u - x'b) + sqrt(w q) z,   w = sd^2 / (sd^2 + q),   q = fixed + scaled * dispersion.
//
// u is the group's own estimate of its linear predictor, q that estimate's variance, and x its mean
// row. The map is one to one whatever these are, so a poor guess costs speed and never accuracy.
#pragma once

#include <manychain/kernels/core/array.hpp>

namespace mc::detail {

/// A group is u, fixed, scaled, and then x.
inline constexpr int group_header = 3;

template <class Lane>
struct GroupEffect {
  Lane residual;      ///< u - x'b
  Lane weight, rest;  ///< w and 1 - w
  Lane root_rest;     ///< sqrt(1 - w)
  Lane reach;         ///< w / sd
  Lane scaled_share;  ///< of q
  /// The effect over its sd. Nothing divides by the sd, which a prior such as gamma(0.01, 1) takes down to 0.
  Lane standard;

  MC_INLINE GroupEffect(const RealOf<Lane>* group, int columns, Array<Lane> coefficients, Lane sd,
                        Lane dispersion, Lane z)
      : residual(group[0]) {
    MC_NO_UNROLL
    for (int k = 0; k < columns; ++k) residual -= Lane(group[group_header + k]) * coefficients[k];
    const Lane scaled = Lane(group[2]) * dispersion;
    const Lane q = Lane(group[1]) + scaled;
    const Lane inverse = Lane(1) / (sd * sd + q);
    reach = sd * inverse;
    weight = sd * reach;
    rest = q * inverse;
    root_rest = math::sqrt(rest);
    scaled_share = scaled / q;
    standard = reach * residual + root_rest * z;
  }

  /// The derivatives in log sd and in log q of `derivative` times the effect over a fixed sd. The log
  /// Jacobian of z, less log sd, has the derivatives -w and w / 2.
  MC_INLINE Lane sd_derivative(Lane derivative, Lane z) const {
    return derivative * rest * (Lane(2) * reach * residual + root_rest * z);
  }
  MC_INLINE Lane q_derivative(Lane derivative, Lane z) const {
    return derivative * (Lane(0.5) * weight * root_rest * z - reach * rest * residual);
  }
};

}  // namespace mc::detail
