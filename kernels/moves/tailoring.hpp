// Finds a block's conditional mode and Hessian for each chain, by Newton's method in whitened coordinates.
//
// It starts from the center, never from the block's present value. So whatever it finds, converged or
// not, depends on the other blocks alone, and is a valid proposal.
#pragma once

#include <manychain/kernels/moves/proposal.hpp>

namespace mc::detail {

/// A normal with this mode and the precision L L'.
template <class Lane>
class Tailoring {
 public:
  static MC_INLINE int scratch(int count) { return count * (2 * count + 3); }

  Array<Lane> mode;

  MC_INLINE Tailoring(int count, Array<Lane> memory)
      : mode(memory.take(count)),
        count_(count),
        step_(memory.take(count)),
        derivative_(memory.take(count)),
        factor_(memory.take(count * count)),
        trial_factor_(memory) {}

  template <class T>
  MC_OUTLINE void fit(const T& target, const Tuning& tuning, Chain<Lane>& chain) const {
    constexpr int most_iterations = 16;
    for (int i = 0; i < count_; ++i) {
      mode[i] = step_[i] = Lane(0);
      for (int j = 0; j <= i; ++j) at(factor_, i, j) = Lane(i == j ? 1 : 0);
    }
    Lane best(-math::infinity);
    auto is_open = chain.step_scale > Lane(0);
    auto has_converged = never<Lane>();
    MC_NO_UNROLL
    for (int iteration = 0; iteration < most_iterations && math::any(is_open); ++iteration) {
      const Lane log_density = measure(target, tuning, chain);
      const auto is_better = is_open && math::is_finite(log_density) && log_density > best;
      best = math::select(is_better, log_density, best);
      factorise(trial_factor_);
      solve_lower(trial_factor_, derivative_);
      Lane decrement(0);
      for (int i = 0; i < count_; ++i) decrement += derivative_[i] * derivative_[i];
      solve_upper(trial_factor_, derivative_);
      for (int i = 0; i < count_; ++i) {
        mode[i] += math::select(is_better, step_[i], Lane(0));
        step_[i] =
            math::select(is_better, derivative_[i], math::select(is_open, Lane(0.25) * step_[i], step_[i]));
        for (int j = 0; j <= i; ++j) {
          at(factor_, i, j) = math::select(is_better, at(trial_factor_, i, j), at(factor_, i, j));
        }
      }
      // From a third of an sd away, the last step lands close enough.
      has_converged = has_converged || (is_better && decrement < Lane(0.1));
      is_open = is_open && !has_converged;
    }
    for (int i = 0; i < count_; ++i) mode[i] += math::select(has_converged, step_[i], Lane(0));
  }

  /// In place: mode + inverse(L') steps, and its inverse.
  MC_INLINE void place(Array<Lane> steps) const {
    solve_upper(factor_, steps);
    for (int i = 0; i < count_; ++i) steps[i] += mode[i];
  }
  MC_INLINE void standardise(Array<Lane> point) const {
    for (int i = 0; i < count_; ++i) {
      Lane sum(0);
      for (int j = i; j < count_; ++j) sum += at(factor_, j, i) * (point[j] - mode[j]);
      point[i] = sum;
    }
  }
  MC_INLINE Lane log_determinant() const {
    Lane total(0);
    for (int i = 0; i < count_; ++i) total += math::log(at(factor_, i, i));
    return total;
  }

 private:
  MC_INLINE Lane& at(Array<Lane> matrix, int i, int j) const { return matrix[i * count_ + j]; }

  /// The log density and its gradient at mode + step, and the negative Hessian by differences.
  template <class T>
  MC_INLINE Lane measure(const T& target, const Tuning& tuning, Chain<Lane>& chain) const {
    constexpr double difference = 0.01;
    Lane log_density(0);
    MC_NO_UNROLL
    for (int axis = -1; axis < count_; ++axis) {
      for (int i = 0; i < count_; ++i)
        chain.momentum[i] = mode[i] + step_[i] + Lane(i == axis ? difference : 0);
      shift(tuning, count_, center_in(tuning, count_, chain.proposal), Lane(1), chain.momentum,
            chain.proposal);
      const auto density = chain.template evaluate_proposal<Want::both>(target);
      if (axis < 0) log_density = density.total(chain.heat.inverse_temperature);
      const Array<Lane> to = axis < 0 ? derivative_ : trial_factor_.from(axis * count_);
      for (int i = 0; i < count_; ++i) to[i] = axis < 0 ? Lane(0) : derivative_[i] * Lane(1 / difference);
      add_whitened_gradient(tuning, count_, Lane(axis < 0 ? 1 : -1 / difference), chain.proposal_gradient,
                            to);
    }
    return log_density;
  }

  /// Cholesky's method. A direction that does not curve downwards gets the curvature of the metric.
  MC_INLINE void factorise(Array<Lane> matrix) const {
    for (int j = 0; j < count_; ++j) {
      auto is_concave = never<Lane>();
      for (int i = j; i < count_; ++i) {
        Lane rest = at(matrix, i, j);
        for (int k = 0; k < j; ++k) rest -= at(matrix, i, k) * at(matrix, j, k);
        if (i == j) is_concave = rest > Lane(1e-4) && math::is_finite(rest);
        at(matrix, i, j) =
            i == j ? math::select(is_concave, math::sqrt(rest), Lane(1))
                   : math::select(is_concave && math::is_finite(rest), rest / at(matrix, j, j), Lane(0));
      }
    }
  }
  MC_INLINE void solve_lower(Array<Lane> factor, Array<Lane> vector) const {
    for (int i = 0; i < count_; ++i) {
      for (int j = 0; j < i; ++j) vector[i] -= at(factor, i, j) * vector[j];
      vector[i] /= at(factor, i, i);
    }
  }
  MC_INLINE void solve_upper(Array<Lane> factor, Array<Lane> vector) const {
    for (int i = count_; i-- > 0;) {
      for (int j = i + 1; j < count_; ++j) vector[i] -= at(factor, j, i) * vector[j];
      vector[i] /= at(factor, i, i);
    }
  }

  int count_;
  Array<Lane> step_, derivative_, factor_, trial_factor_;
};

}  // namespace mc::detail
