// A mixture of Student distributions, as the kernels read it.
#pragma once

#include <manychain/kernels/core/array.hpp>
#include <manychain/kernels/core/grid.hpp>
#include <manychain/kernels/math/lane.hpp>

namespace mc::detail {

struct MixtureView {
  /// For each component: its weight, the log of that times its peak, its mean, and the rows of the inverse of
  /// its lower Cholesky factor.
  Numbers entries{};
  int components = 0, dimension = 0;
  int freedom = 0;

  MC_FN long component_size() const { return 2 + dimension + long{dimension} * (dimension + 1) / 2; }
  template <class Lane>
  MC_INLINE Lane weight(int component) const {
    return Lane(entries_of<Lane>(component)[0]);
  }

  /// Calls use(k, z) with the point's whitened coordinates. It overwrites `deviations`.
  template <class Lane, class Use>
  MC_INLINE void whiten(int component, Array<Lane> point, Array<Lane> deviations, Use use) const {
    const auto* const mean = entries_of<Lane>(component) + 2;
    const auto* row = mean + dimension;
    MC_NO_UNROLL
    for (int i = 0; i < dimension; row += ++i) {
      deviations[i] = point[i] - Lane(mean[i]);
      use(i, dot(row, deviations, i + 1));
    }
  }

  /// The inverse of `whiten`.
  template <class Lane, class Use>
  MC_INLINE void unwhiten(int component, Array<Lane> whitened, Array<Lane> deviations, Use use) const {
    const auto* const mean = entries_of<Lane>(component) + 2;
    const auto* row = mean + dimension;
    MC_NO_UNROLL
    for (int i = 0; i < dimension; row += ++i) {
      deviations[i] = (whitened[i] - dot(row, deviations, i)) * Lane(1 / row[i]);
      use(i, deviations[i] + Lane(mean[i]));
    }
  }

  /// It leaves each component's share of the density in `shares`.
  template <class Lane>
  MC_INLINE Lane log_density(Array<Lane> point, Array<Lane> deviations, Array<Lane> shares) const {
    const Lane per_freedom = Lane(1) / Lane(freedom);
    Lane largest(-math::infinity);
    MC_NO_UNROLL
    for (int component = 0; component < components; ++component) {
      Lane squares(0);
      whiten(component, point, deviations, [&](int /*k*/, Lane z) { squares = math::fma(z, z, squares); });
      shares[component] =
          Lane(entries_of<Lane>(component)[1]) -
          Lane(0.5) * Lane(freedom + dimension) * math::log(math::fma(squares, per_freedom, Lane(1)));
      largest = math::max(largest, shares[component]);
    }
    Lane total(0);
    MC_NO_UNROLL
    for (int component = 0; component < components; ++component)
      total += shares[component] = math::exp_of_negative(shares[component] - largest);
    const Lane inverse = Lane(1) / total;
    for (int component = 0; component < components; ++component) shares[component] *= inverse;
    return largest + math::log(total);
  }

  /// The component at which the running sum of share_of(component) passes the uniform.
  template <class Lane, class ShareOf>
  MC_INLINE Lane pick(Lane uniform, ShareOf share_of) const {
    Lane chosen(0);
    for (int component = 0; component + 1 < components; ++component) {
      uniform -= share_of(component);
      chosen += math::select(uniform > Lane(0), Lane(1), Lane(0));
    }
    return chosen;
  }

 private:
  template <class Lane>
  MC_INLINE const RealOf<Lane>* entries_of(int component) const {
    return entries.as<RealOf<Lane>>() + component * component_size();
  }

  template <class Lane>
  static MC_INLINE Lane dot(const RealOf<Lane>* row, Array<Lane> values, int count) {
    Lane total(0);
    for (int k = 0; k < count; ++k) total = math::fma(Lane(row[k]), values[k], total);
    return total;
  }
};

}  // namespace mc::detail
