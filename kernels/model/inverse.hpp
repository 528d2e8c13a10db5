// From the declared parameters back to coordinates: the inverses of transforms.hpp.
// A value that breaks its constraint gives a coordinate that is not finite.
#pragma once

#include <manychain/kernels/math/dense.hpp>
#include <manychain/kernels/model/parameters.hpp>

namespace mc::detail {

template <class Lane>
MC_INLINE Lane value_of_bound(const Affine& bound, Array<Lane> slots) {
  Lane total = value_of<Lane>(bound.constant);
  for (int k = 0; k < bound.terms; ++k) total += value_of<Lane>(bound.factors[k]) * slots[bound.slots[k]];
  return total;
}

template <class Lane>
MC_INLINE void untransform_factor(const Declaration& declared, Array<Lane> values, Array<Lane> free) {
  const bool is_correlation = declared.kind == Declaration::Kind::correlation;
  if (declared.is_product) {
    for (int k = 0; k < declared.variables; ++k) values[k - declared.variables] = values[k];
    values = values.from(-declared.variables);
    dense::cholesky(values, declared.order);
  }
  for (int i = 0, next = 0; i < declared.order; ++i) {
    const Array<Lane> row = values.from(i * declared.order);
    Lane rest(1);
    for (int j = 0; j < i; ++j) {
      const Lane partial = row[j] / math::sqrt(rest);
      free[next++] =
          is_correlation ? Lane(0.5) * math::log((Lane(1) + partial) / (Lane(1) - partial)) : row[j];
      rest -= row[j] * row[j];
    }
    if (!is_correlation) free[next++] = math::log(row[i]);
  }
}

/// The point keeps its radius, if it has one.
template <class Lane>
MC_INLINE void untransform_angle(const Declaration& declared, Lane value, Array<Lane> free) {
  const Lane lower = value_of<Lane>(declared.lower.constant);
  const Lane turns = (value - lower) / (value_of<Lane>(declared.upper.constant) - lower);
  const Lane angle = Lane(2 * math::pi) * (turns - Lane(0.5));
  const Lane present = math::sqrt(free[0] * free[0] + free[1] * free[1]);
  const Lane radius = math::select(present > Lane(0), present, Lane(1));
  free[0] = radius * math::cos(angle);
  free[1] = radius * math::sin(angle);
}

template <class Lane>
MC_OUTLINE void untransform(const Declaration& declared, Array<Lane> slots, Array<Lane> position) {
  using Kind = Declaration::Kind;
  const Array<Lane> values = slots.from(declared.value_slot());
  const Array<Lane> free = position.from(declared.first_coordinate);
  if (declared.order > 0) return untransform_factor(declared, values, free);
  if (declared.kind == Kind::periodic) return untransform_angle(declared, values[0], free);
  if (declared.kind == Kind::simplex) {
    Lane rest = values[declared.coordinates];
    for (int k = declared.coordinates; k-- > 0; rest += values[k]) {
      free[k] = math::log(values[k] / rest * Lane(declared.coordinates - k));
    }
    return;
  }
  Lane lower = value_of_bound(declared.lower, slots);
  const Lane upper = value_of_bound(declared.upper, slots);
  const bool is_ordered = declared.kind == Kind::ordered || declared.kind == Kind::ordered_above;
  MC_NO_UNROLL
  for (int k = 0; k < declared.coordinates; ++k) {
    const Lane value = values[k];
    if (declared.kind == Kind::integer) {
      free[k] = math::select(value >= lower && value <= upper && math::floor(value) == value, value,
                             Lane(math::not_a_number));
    } else if (declared.kind == Kind::free || (declared.kind == Kind::ordered && k == 0)) {
      free[k] = value;
    } else {
      const Lane odds = declared.kind == Kind::between ? (value - lower) / (upper - value)
                        : declared.kind == Kind::below ? upper - value
                                                       : value - lower;
      free[k] = math::log(odds);
    }
    if (is_ordered) lower = value;
  }
}

}  // namespace mc::detail
