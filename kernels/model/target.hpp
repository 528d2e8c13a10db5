// What a move needs of a model.
#pragma once

#include <concepts>
#include <type_traits>

#include <manychain/kernels/core/array.hpp>
#include <manychain/kernels/math/lane.hpp>

namespace mc::detail {

/// What an evaluation must give. The compiler drops the work for the rest.
enum class Want { value, gradient, both };

/// The density that a chain samples is the prior times the likelihood to this power.
template <class Lane>
struct Heat {
  Lane inverse_temperature = Lane(1);
  /// The prior's terms then count as likelihood, and only the Jacobians as prior.
  bool includes_prior = false;
  /// The log likelihood is given less this. Its compensated sum starts there, and so ends small enough for
  /// single precision to hold. The state has the whole of it, in double.
  float likelihood_offset = 0;

  /// For one of so many shares of the rows, which is a power of two.
  MC_INLINE Sum<Lane> likelihood_sum(int shares) const {
    return Sum<Lane>(Lane(-likelihood_offset / static_cast<float>(shares)));
  }
};

/// A log density on the unconstrained space, before any power. The Jacobians belong to the prior.
template <class Lane>
struct Density {
  Lane prior = Lane(0), likelihood = Lane(0);

  MC_INLINE Lane total(Lane inverse_temperature) const {
    return prior + math::weighted(inverse_temperature, likelihood);
  }
  /// The parts are subtracted apart, so that a large one does not round away the other's change.
  MC_INLINE Lane gain_over(const Density& other, Lane inverse_temperature) const {
    return (prior - other.prior) + math::weighted(inverse_temperature, likelihood - other.likelihood);
  }
  MC_INLINE Density replaced(MaskOf<Lane> where, const Density& other) const {
    return {math::select(where, other.prior, prior), math::select(where, other.likelihood, likelihood)};
  }
};

/// `evaluate` takes the position, the gradient to overwrite with that of the heated density, the
/// workspace and the heat. `report` takes the position, the variables to write, and the workspace.
template <class T>
concept Target = std::is_trivially_copyable_v<T> && requires(const T target, Array<double> array) {
  {
    target.template evaluate<Want::both>(array, array, array, Heat<double>())
    } -> std::same_as<Density<double>>;
  target.report(array, array, array);
};

}  // namespace mc::detail
