// What a move needs of a model.
#pragma once

#include <concepts>
#include <type_traits>

#include <manychain/kernels/array.hpp>

namespace mc::detail {

/// What an evaluation must give. The compiler drops the work for the rest.
enum class Want { value, gradient, both };

/// A log density on the unconstrained space. The transforms' Jacobians belong to the prior.
template <class Lane>
struct Density {
  Lane prior = Lane(0), likelihood = Lane(0);

  /// The parts are subtracted apart, so that a large one does not round away the other's change.
  MC_INLINE Lane gain_over(const Density& other) const {
    return (prior - other.prior) + (likelihood - other.likelihood);
  }
};

/// `evaluate` takes the position, the gradient to overwrite, and the workspace.
/// `report` takes the position, the variables to write, and the workspace.
template <class T>
concept Target = std::is_trivially_copyable_v<T> && requires(const T target, Array<double> array) {
  { target.template evaluate<Want::both>(array, array, array) } -> std::same_as<Density<double>>;
  target.report(array, array, array);
};

}  // namespace mc::detail
