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

#include <manychain/kernels/array.hpp>

namespace mc::detail {

/// A group is u, fixed, scaled, and then x.
inline constexpr int group_header = 3;

template <class Lane>
struct GroupEffect {
  Lane residual;      ///< u - x'b
  Lane weight, rest;  ///< w and 1 - w
  Lane spread;        ///< sqrt(w q)
  Lane scaled_share;  ///< of q
  Lane value;

  MC_INLINE GroupEffect(const RealOf<Lane>* group, int columns, Array<Lane> coefficients, Lane variance,
                        Lane dispersion, Lane z)
      : residual(group[0]) {
    MC_NO_UNROLL
    for (int k = 0; k < columns; ++k) residual -= Lane(group[group_header + k]) * coefficients[k];
    const Lane scaled = Lane(group[2]) * dispersion;
    const Lane q = Lane(group[1]) + scaled;
    const Lane inverse = Lane(1) / (variance + q);
    weight = variance * inverse;
    rest = q * inverse;
    spread = math::sqrt(weight * q);
    scaled_share = scaled / q;
    value = weight * residual + spread * z;
  }

  /// The slopes in log sd and in log q of `slope` times the effect. The log Jacobian of z, less log sd, has
  /// the slopes -w and w / 2.
  MC_INLINE Lane sd_slope(Lane slope, Lane z) const {
    return slope * rest * (Lane(2) * weight * residual + spread * z);
  }
  MC_INLINE Lane q_slope(Lane slope, Lane z) const {
    return weight * slope * (Lane(0.5) * spread * z - rest * residual);
  }
};

}  // namespace mc::detail
