// Newton's method, by turns in the coefficients and in each scale, with curvatures from the gradient's
// changes.
#include <algorithm>
#include <cmath>

#include "adapt/decompositions.hpp"
#include "adapt/preconditioner.hpp"
#include "frontends/regression/selection.hpp"

namespace mc::detail {
namespace {

class ModeSearch {
 public:
  ModeSearch(const RegressionTarget& target, const Description& description)
      : target_(target),
        count_(target.columns),
        start_(Eigen::Map<const Vector>(description.start_center.data(), target.shape().dimension)),
        point_(start_),
        sds_(Eigen::Map<const Vector>(description.start_scale.data(), count_)),
        precisions_(count_) {
    for (int k = 0; k < count_; ++k) precisions_[k] = std::pow(prior_of(k)[2], 2);
    log_density_ = evaluate(point_, gradient_);
  }

  Quadratic run() {
    constexpr int most_rounds = 60;
    for (int round = 0; round < most_rounds; ++round) {
      const double before = log_density_;
      step_coefficients();
      for (int k = count_; k < target_.group_index(0); ++k) step_scale(k);
      if (!(log_density_ - before > 1e-3)) break;
    }
    Matrix entries(count_, 2 + count_);
    entries << point_.head(count_), data_gradient(point_, gradient_), curvatures();
    // The moves are valid without it: they then propose from the prior.
    if (!entries.allFinite()) entries.setZero();
    return {{entries.data(), entries.data() + entries.size()},
            target_.family_parameters > 0 ? point_[count_] : 0};
  }

 private:
  const double* prior_of(int column) const { return target_.priors.in_double + column * prior_size; }

  double evaluate(Vector point, Vector& gradient) const {
    gradient.resize(point.size());
    std::vector<double> workspace(target_.shape().workspace);
    return target_.evaluate<Want::both, double>({point.data()}, {gradient.data()}, {workspace.data()}, {})
        .total(1);
  }

  /// Without the coefficients' priors.
  Vector data_gradient(const Vector& point, const Vector& gradient) const {
    Vector gradients = gradient.head(count_);
    for (int k = 0; k < count_; ++k) gradients[k] -= log_prior(prior_of(k), point[k], false).derivative;
    return gradients;
  }

  /// Where the likelihood is not concave, as a Student's need not be, their sizes stand in for them.
  Matrix curvatures() {
    const Vector here = data_gradient(point_, gradient_);
    Matrix changes(count_, count_);
    for (int k = 0; k < count_; ++k) {
      Vector moved = point_;
      moved[k] += 1e-2 * sds_[k];
      Vector gradient;
      evaluate(moved, gradient);
      changes.col(k) = (here - data_gradient(moved, gradient)) / (moved[k] - point_[k]);
    }
    if (!changes.allFinite()) return Matrix::Zero(count_, count_);
    sds_ = (changes.diagonal().cwiseAbs() + precisions_).cwiseSqrt().cwiseInverse();
    const Matrix scaled = sds_.asDiagonal() * (changes + changes.transpose()) / 2 * sds_.asDiagonal();
    const Spectrum spectrum = spectrum_of(scaled);
    const Matrix root = sds_.cwiseInverse().asDiagonal() * spectrum.vectors *
                        spectrum.values.cwiseAbs().cwiseSqrt().asDiagonal();
    return product(root, root.transpose());
  }

  /// Halves the step until it leads up.
  void climb(Vector step) {
    Vector gradient;
    for (int halvings = 0; halvings < 30; ++halvings, step /= 2) {
      const double log_density = evaluate(point_ + step, gradient);
      if (!(log_density >= log_density_ && gradient.allFinite())) continue;
      point_ += step;
      log_density_ = log_density;
      gradient_ = gradient;
      return;
    }
  }

  void step_coefficients() {
    Matrix precision = curvatures();
    precision.diagonal() = (1 + 1e-12) * precision.diagonal() + precisions_;
    const Matrix root = solve_rows(cholesky(precision), Matrix::Identity(count_, count_));
    Vector step = Vector::Zero(point_.size());
    step.head(count_) = product(root, cross_product(root, gradient_.head(count_)));
    climb(step);
  }

  /// A perfect fit would draw sigma down for ever, so each stays near its start.
  void step_scale(int k) {
    constexpr double nudge = 1e-3;
    constexpr double reach = 12;
    const Vector axis = Vector::Unit(point_.size(), k);
    Vector gradient;
    evaluate(point_ + nudge * axis, gradient);
    const double step = gradient_[k] / std::max(std::abs(gradient_[k] - gradient[k]) / nudge, 1e-9);
    const double goal = point_[k] + std::clamp(step, -2.0, 2.0);
    climb((std::clamp(goal, start_[k] - reach, start_[k] + reach) - point_[k]) * axis);
  }

  const RegressionTarget& target_;
  int count_;
  Vector start_, point_, gradient_;
  Vector sds_;  ///< of each coefficient, given the others
  Vector precisions_;
  double log_density_;
};

}  // namespace

Quadratic fit_quadratic(const RegressionTarget& target, const Description& description) {
  return ModeSearch(target, description).run();
}

}  // namespace mc::detail
