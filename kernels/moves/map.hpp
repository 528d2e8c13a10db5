// The learned map x = T(z), under which a funnel or a banana is nearly normal.
//
// It is a list of links. Each gives one coordinate, its child, a mean and an sd that depend on up to three
// parents: x = n / h + z / sqrt(h). The precision is h = floor + w^2, where log w^2 is linear in two scale
// parents: in a hierarchy, the data's precision plus the prior's. n is quadratic in w, and in one location
// parent. A parent's own link comes before those of its children.
#pragma once

#include <manychain/kernels/core/array.hpp>
#include <manychain/kernels/math/lane.hpp>
#include <manychain/kernels/moves/tuning.hpp>

namespace mc::detail {

/// The places in a link's row of numbers. A parent that it lacks has coefficients of 0.
struct LinkRow {
  static constexpr int child = 0, scales = 1, location = 3, slopes = 4, intercept = 6, floor = 7, center = 8;
  /// The coefficient of w^i (location - center)^j is at means + 3 i + j.
  static constexpr int means = 9;
  /// log w^2 is held between these two, which are within the limit so that single precision holds w^2.
  static constexpr int lowest = 18, highest = 19, size = 20;
  static constexpr double limit = 80;
};

/// One link, at its parents' values.
template <class Lane>
class LinkAt {
 public:
  int child;
  Lane mean, sd;

  template <class Vector>
  MC_INLINE LinkAt(const Map& map, int index, Vector point)
      : row_(map.rows.as<RealOf<Lane>>() + static_cast<long>(index) * LinkRow::size) {
    child = coordinate(LinkRow::child);
    const Lane exponent = at(LinkRow::intercept) + at(LinkRow::slopes) * point[coordinate(LinkRow::scales)] +
                          at(LinkRow::slopes + 1) * point[coordinate(LinkRow::scales + 1)];
    const Lane held = math::min(math::max(exponent, at(LinkRow::lowest)), at(LinkRow::highest));
    const Lane w = math::exp(Lane(0.5) * held);
    is_free_ = held == exponent;
    const Lane variance = Lane(1) / (at(LinkRow::floor) + w * w);
    const Lane offset = point[coordinate(LinkRow::location)] - at(LinkRow::center);
    share_ = w * w * variance;
    const Lane weights[3] = {variance, w * variance, share_};
    Lane terms[3];
    by_location_ = Lane(0);
    MC_UNROLL
    for (int power = 0; power < 3; ++power) {
      const int first = LinkRow::means + 3 * power;
      terms[power] = at(first) + offset * (at(first + 1) + offset * at(first + 2));
      by_location_ += weights[power] * (at(first + 1) + Lane(2) * offset * at(first + 2));
    }
    const Lane rest = weights[0] * terms[0] + weights[1] * terms[1];
    mean = rest + share_ * terms[2];
    sd = math::sqrt(variance);
    // In this form nothing cancels down a funnel's neck, where the share is 1.
    by_exponent_ =
        Lane(0.5) * weights[1] * terms[1] + share_ * (at(LinkRow::floor) * variance * terms[2] - rest);
  }

  /// Turns the child's x and its derivative into z and its derivative. add(which, parent, gain) is to add to
  /// the derivatives of the three parents.
  template <class Vector, class Add>
  MC_INLINE void to_mapped(Vector point, Vector gradient, Add add) const {
    const Lane deviation = point[child] - mean;
    pass_up(Lane(1), deviation, gradient[child], add);
    gradient[child] *= sd;
    point[child] = deviation / sd;
  }

  template <class Vector, class Add>
  MC_INLINE void from_mapped(Vector point, Vector gradient, bool has_gradient, Add add) const {
    const Lane deviation = sd * point[child];
    point[child] = mean + deviation;
    if (!has_gradient) return;
    gradient[child] /= sd;
    pass_up(Lane(-1), deviation, gradient[child], add);
  }

 private:
  /// Adds `sign` times what the parents' gradient gains from the child's, and from the Jacobian.
  template <class Add>
  MC_INLINE void pass_up(Lane sign, Lane deviation, Lane derivative, Add add) const {
    const Lane by_exponent =
        math::select(is_free_, sign, Lane(0)) *
        (derivative * (by_exponent_ - Lane(0.5) * share_ * deviation) - Lane(0.5) * share_);
    add(0, coordinate(LinkRow::scales), at(LinkRow::slopes) * by_exponent);
    add(1, coordinate(LinkRow::scales + 1), at(LinkRow::slopes + 1) * by_exponent);
    add(2, coordinate(LinkRow::location), sign * derivative * by_location_);
  }

  MC_INLINE Lane at(int place) const { return Lane(row_[place]); }
  MC_INLINE int coordinate(int place) const { return static_cast<int>(row_[place]); }

  const RealOf<Lane>* row_;
  MaskOf<Lane> is_free_;
  Lane share_;                      ///< of w^2 in the precision
  Lane by_exponent_, by_location_;  ///< the mean's derivatives
};

/// Turns x and its gradient into z and its gradient, in place. Returns the log Jacobian of T if asked, or 0.
template <class Lane>
MC_OUTLINE Lane to_mapped(const Map& map, Array<Lane> point, Array<Lane> gradient, bool wants_jacobian) {
  Sum<Lane> log_jacobian;
  MC_NO_UNROLL
  for (int index = map.links - 1; index >= 0; --index) {
    const LinkAt<Lane> link(map, index, point);
    link.to_mapped(point, gradient, [&](int /*which*/, int parent, Lane gain) { gradient[parent] += gain; });
    if (wants_jacobian) log_jacobian += math::log(link.sd);
  }
  return log_jacobian.value();
}

/// The way back. With a null gradient it turns the point alone, and returns 0.
template <class Lane>
MC_OUTLINE Lane from_mapped(const Map& map, Array<Lane> point, Array<Lane> gradient) {
  Sum<Lane> log_jacobian;
  MC_NO_UNROLL
  for (int index = 0; index < map.links; ++index) {
    const LinkAt<Lane> link(map, index, point);
    const bool has_gradient = gradient.first != nullptr;
    link.from_mapped(point, gradient, has_gradient,
                     [&](int /*which*/, int parent, Lane gain) { gradient[parent] += gain; });
    if (has_gradient) log_jacobian += math::log(link.sd);
  }
  return log_jacobian.value();
}

}  // namespace mc::detail
