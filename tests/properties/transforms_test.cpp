// Each kind of parameter, of any size and bounds and at any point: its constraint, inverse and Jacobian.
#include <numeric>

#include <manychain/kernels/model/inverse.hpp>
#include <manychain/kernels/model/transforms.hpp>

#include "properties/generators.hpp"

namespace mc::test {
namespace {

using Kind = detail::Declaration::Kind;

/// One parameter. Its bounds may depend on an earlier one, which is in slot 1.
struct AnyParameter {
  detail::Declaration declared;
  double earlier = from_to(-20, 20) / 10.0, lower = from_to(-50, 50) / 4.0, width = from_to(1, 400) / 8.0;
  std::vector<double> position;

  AnyParameter() {
    declared.kind =
        static_cast<Kind>(from_to(static_cast<int>(Kind::above), static_cast<int>(Kind::covariance)));
    const int size = from_to(1, 5);
    declared.coordinates = declared.variables = size;
    if (declared.kind == Kind::simplex) declared.coordinates = size - 1;
    if (declared.kind == Kind::correlation || declared.kind == Kind::covariance) {
      declared.order = size, declared.variables = size * size;
      declared.coordinates = size * (declared.kind == Kind::correlation ? size - 1 : size + 1) / 2;
    }
    declared.first_slot = 2;
    declared.lower = bound_at(lower), declared.upper = bound_at(lower + width);
    for (int k = 0; k < declared.coordinates; ++k) position.push_back(from_to(-2000, 2000) / 1000.0);
    RC_LOG() << "kind " << static_cast<int>(declared.kind) << " at " << rc::toString(position);
  }

  detail::Affine bound_at(double value) const {
    const double factor = from_to(0, 2);
    return {value - factor * earlier, factor == 0 ? 0 : 1, {1}, {factor}};
  }

  struct Image {
    std::vector<double> slots, values;
    double log_jacobian;
  };

  Image at(std::vector<double> point) const {
    std::vector<double> slots(declared.value_slot() + declared.variables, earlier), memory(1);
    const detail::Tape<double, detail::Pass::value> tape({memory.data()}, {}, 0);
    const double log_jacobian =
        detail::transform_all(tape, &declared, 1, detail::Array<double>{point.data()}, {slots.data()})
            .log_jacobian;
    return {slots, {slots.begin() + declared.value_slot(), slots.end()}, log_jacobian};
  }

  /// The values that its density is of, one for each coordinate.
  std::vector<double> free_values_at(const std::vector<double>& point) const {
    const std::vector<double> values = at(point).values;
    if (declared.order == 0) return {values.begin(), values.begin() + declared.coordinates};
    std::vector<double> free;
    for (int row = 0; row < declared.order; ++row) {
      const auto first = values.begin() + row * declared.order;
      free.insert(free.end(), first, first + row + (declared.kind == Kind::covariance ? 1 : 0));
    }
    return free;
  }
};

RC_GTEST_PROP(AnyTransform, KeepsItsConstraint, ()) {
  const AnyParameter parameter;
  const Kind kind = parameter.declared.kind;
  const std::vector<double> values = parameter.at(parameter.position).values;
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  if (kind == Kind::above || kind == Kind::between || kind == Kind::ordered_above)
    RC_ASSERT(*least > parameter.lower);
  if (kind == Kind::below || kind == Kind::between) RC_ASSERT(*most < parameter.lower + parameter.width);
  if (kind == Kind::ordered || kind == Kind::ordered_above) {
    RC_ASSERT(std::is_sorted(values.begin(), values.end(), std::less_equal<>()));
  }
  if (kind == Kind::simplex) {
    RC_ASSERT(*least > 0);
    RC_ASSERT(std::abs(std::accumulate(values.begin(), values.end(), -1.0)) < 1e-14);
  }
  for (int index = 0, order = parameter.declared.order; index < order; ++index) {
    const auto row = values.begin() + index * order;
    RC_ASSERT(row[index] > 0);
    RC_ASSERT(std::count(row + index + 1, row + order, 0.0) == order - index - 1);
    if (kind == Kind::correlation)
      RC_ASSERT(std::abs(std::inner_product(row, row + order, row, -1.0)) < 1e-14);
  }
}

RC_GTEST_PROP(AnyTransform, IsUndoneByItsInverse, ()) {
  const AnyParameter parameter;
  std::vector<double> slots = parameter.at(parameter.position).slots, back(parameter.position.size() + 1);
  detail::untransform<double>(parameter.declared, {slots.data()}, {back.data()});
  for (std::size_t k = 0; k < parameter.position.size(); ++k) {
    RC_ASSERT(std::abs(back[k] - parameter.position[k]) < 1e-9);
  }
}

// No value depends on a later coordinate, so the determinant is the product of the diagonal.
RC_GTEST_PROP(AnyTransform, HasTheJacobianOfItsFiniteDifferences, ()) {
  constexpr double step = 1e-4;
  const AnyParameter parameter;
  double log_determinant = 0;
  for (std::size_t k = 0; k < parameter.position.size(); ++k) {
    std::vector<double> up = parameter.position, down = up;
    up[k] += step, down[k] -= step;
    up = parameter.free_values_at(up), down = parameter.free_values_at(down);
    RC_ASSERT(std::equal(up.begin(), up.begin() + k, down.begin()));
    log_determinant += std::log(std::abs(up[k] - down[k]) / (2 * step));
  }
  RC_ASSERT(std::abs(parameter.at(parameter.position).log_jacobian - log_determinant) < 1e-6);
}

}  // namespace
}  // namespace mc::test
