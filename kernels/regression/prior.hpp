// The priors of a regression's parameters.
#pragma once

#include <manychain/kernels/math/special.hpp>

namespace mc::detail {

enum class PriorKind { flat, normal, student, gamma };

/// A prior is this many numbers: its kind, location, inverse scale, shape, and log normalising constant.
inline constexpr int prior_size = 5;

/// The log density of a coordinate. A positive parameter's coordinate is its logarithm.
template <class Lane>
MC_INLINE math::WithDerivative<Lane> log_prior(const RealOf<Lane>* prior, Lane coordinate, bool positive) {
  const auto kind = static_cast<PriorKind>(static_cast<int>(prior[0]));
  const Lane inverse_scale(prior[2]);
  const Lane shape(prior[3]);
  Lane value(prior[4]);
  Lane x = coordinate;
  Lane derivative(0);
  if (positive) {
    x = math::exp(coordinate);
    value += coordinate;
    derivative = Lane(1);
  }
  const Lane z = (x - Lane(prior[1])) * inverse_scale;
  const Lane z_derivative = positive ? x * inverse_scale : inverse_scale;
  switch (kind) {
    case PriorKind::normal: return {value - Lane(0.5) * z * z, derivative - z * z_derivative};
    case PriorKind::student:
      return {value - Lane(0.5) * (shape + Lane(1)) * math::log1p(z * z / shape),
              derivative - (shape + Lane(1)) * z / (shape + z * z) * z_derivative};
    case PriorKind::gamma: return {value + (shape - Lane(1)) * coordinate - z, shape - z};
    default: return {value, derivative};
  }
}

}  // namespace mc::detail
