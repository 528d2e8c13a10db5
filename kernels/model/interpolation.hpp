// A function that is given as a table.
#pragma once

#include <manychain/kernels/model/data_views.hpp>

namespace mc {

/// Straight between the points of the table, and level beyond its ends.
class Interpolation {
 public:
  /// Throws InputError unless x rises, and y is as long.
  Interpolation(const Column& x, const Column& y);

  template <detail::Scalar T>
  MC_INLINE auto operator()(T point) const {
    if constexpr (detail::Constant<T>) {
      return line_at<double>(point).value;
    } else {
      using Lane = typename T::Lane;
      detail::Spread<Lane> values(point.value);
      detail::Spread<Lane> slopes;
      for (int l = 0; l < detail::width_of<Lane>; ++l) {
        const auto line = line_at(values.values[l]);
        values.values[l] = line.value;
        slopes.values[l] = line.derivatives[0];
      }
      return detail::function_of(point, values.lane(), slopes.lane());
    }
  }

 private:
  template <class Real>
  MC_INLINE detail::Partials<Real, 1> line_at(Real point) const {
    const Real* const x = x_.as<Real>();
    const Real* const y = y_.as<Real>();
    const int last = x_.size() - 1;
    if (point <= x[0]) return {y[0], {0}};
    if (point >= x[last]) return {y[last], {0}};
    int first = 0;
    for (int count = last; count > 1; count -= count / 2)
      first += x[first + count / 2] < point ? count / 2 : 0;
    const Real slope = (y[first + 1] - y[first]) / (x[first + 1] - x[first]);
    return {y[first] + slope * (point - x[first]), {slope}};
  }

  Column x_, y_;
};

}  // namespace mc
