// A normal that approximates the coefficients' posterior in each chain's own model, on its own rung.
//
// It comes from one quadratic for the likelihood, so it needs no tuning, and for a Gaussian regression with
// normal priors it is exact. With precision L L', the whitened coefficients are z = L' (beta - mean).
#pragma once

#include <manychain/kernels/regression/selection_target.hpp>

namespace mc::detail {

template <class Lane>
class ModelNormal {
 public:
  using Real = RealOf<Lane>;

  static MC_INLINE int scratch(int columns) { return row_start(columns) + 3 * columns; }

  MC_INLINE ModelNormal(const SelectionTarget& target, Array<Lane> memory)
      : target_(&target),
        count_(target.regression.columns),
        mode_(target.quadratic.as<Real>()),
        is_in_(memory.take(count_)),
        pull_(memory.take(count_)),
        inverses_(memory.take(count_)),
        lower_(memory) {}

  /// Takes the model and sigma of a position, and returns log det L.
  MC_OUTLINE Lane fit(Array<Lane> position, Heat<Lane> heat) const {
    Lane weight = heat.inverse_temperature;
    if (target_->scales_with_sigma) {
      const Lane excess = position[count_] - Lane(target_->log_sigma);
      weight *= math::exp(Lane(-2) * math::min(math::max(excess, Lane(-15)), Lane(15)));
    }
    const Lane prior_weight = heat.includes_prior ? math::max(heat.inverse_temperature, Lane(1e-6)) : Lane(1);
    for (int i = 0; i < count_; ++i)
      is_in_[i] = math::select(target_->has_column(position, i), Lane(1), Lane(0));
    Lane total(0);
    MC_NO_UNROLL
    for (int i = 0; i < count_; ++i) total += math::log(fit_row(i, weight * is_in_[i], prior_weight));
    return Lane(0.5) * total;
  }

  MC_OUTLINE void whiten(Array<Lane> coefficients, Array<Lane> z) const {
    MC_NO_UNROLL
    for (int i = 0; i < count_; ++i) {
      const Lane offset = coefficients[i] - Lane(mode_[i]);
      z[i] = offset / inverses_[i] - pull_[i];
      for (int k = 0; k < i; ++k) z[k] = math::fma(row(i)[k], offset, z[k]);
    }
  }

  MC_OUTLINE void place(Array<Lane> z, Array<Lane> coefficients) const {
    for (int i = 0; i < count_; ++i) coefficients[i] = z[i] + pull_[i];
    MC_NO_UNROLL
    for (int i = count_ - 1; i >= 0; --i) {
      const Lane offset = coefficients[i] * inverses_[i];
      for (int k = 0; k < i; ++k) coefficients[k] -= row(i)[k] * offset;
      coefficients[i] = Lane(mode_[i]) + offset;
    }
  }

  /// From the derivatives in the coefficients to those in z.
  MC_OUTLINE void whiten_gradient(Array<Lane> gradient, Array<Lane> to) const {
    MC_NO_UNROLL
    for (int i = 0; i < count_; ++i) to[i] = less_dot(gradient[i], row(i), to, i) * inverses_[i];
  }

 private:
  static MC_INLINE int row_start(int i) { return i * (i - 1) / 2; }
  /// Left of the diagonal.
  MC_INLINE Array<Lane> row(int i) const { return lower_.from(row_start(i)); }

  static MC_INLINE Lane less_dot(Lane total, Array<Lane> a, Array<Lane> b, int count) {
    for (int k = 0; k < count; ++k) total -= a[k] * b[k];
    return total;
  }

  /// One row of Cholesky's factorisation and of the solve for the mean. Returns its pivot.
  MC_INLINE Lane fit_row(int i, Lane weight, Lane prior_weight) const {
    const Real* prior = target_->regression.priors.template as<Real>() + i * prior_size;
    const Real* curvatures = mode_ + static_cast<long>(2 + i) * count_;
    const Lane precision = prior_weight * Lane(prior[2] * prior[2]);
    // A column that is out has zeros, which need not be worked out.
    const bool is_used = math::any(is_in_[i] > Lane(0));
    Lane derivative(mode_[count_ + i]);
    for (int j = 0; is_used && j < count_; ++j)
      derivative += (Lane(1) - is_in_[j]) * Lane(curvatures[j] * mode_[j]);
    MC_NO_UNROLL
    for (int j = 0; j < i; ++j) {
      row(i)[j] = is_used && math::any(is_in_[j] > Lane(0))
                      ? less_dot(weight * is_in_[j] * Lane(curvatures[j]), row(i), row(j), j) * inverses_[j]
                      : Lane(0);
    }
    // Collinear columns may round a pivot away. Any positive one gives a valid move.
    const Lane diagonal = weight * Lane(curvatures[i]) + precision;
    const Lane least = math::max(precision, Lane(is_single<Lane> ? 1e-6 : 1e-14) * diagonal);
    const Lane pivot = math::max(less_dot(diagonal, row(i), row(i), i), least);
    inverses_[i] = Lane(1) / math::sqrt(pivot);
    pull_[i] = less_dot(weight * derivative + precision * Lane(prior[1] - mode_[i]), row(i), pull_, i) *
               inverses_[i];
    return pivot;
  }

  const SelectionTarget* target_;
  int count_;
  const Real* mode_;
  Array<Lane> is_in_;
  Array<Lane> pull_;      ///< L' (mean - mode)
  Array<Lane> inverses_;  ///< of L's diagonal
  Array<Lane> lower_;
};

}  // namespace mc::detail
