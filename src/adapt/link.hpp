// Fits one link of a map, for parents that are given.
//
// If a coordinate's conditional is normal with the mean n / h and the precision h, its gradient is n - h x.
// So the fit minimises the mean of (g + h x - n)^2 / h, which is the Fisher divergence of z from a standard
// normal. For such a coordinate that is exact from any draws, converged or not.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "adapt/learned_map.hpp"

namespace mc::detail {

/// A loss this small is rounding.
inline constexpr double least_loss = 1e-4;

/// In the terms of kernels/moves/map.hpp, with every coordinate about its mean. A parent of -1 is none.
struct Link {
  int child = 0;
  std::array<int, 2> scales{-1, -1};
  int location = -1;
  /// A coordinate whose linear effect is fitted, so that it blurs nothing, and is then left to the metric.
  int nuisance = -1;
  bool is_curved = false;  ///< the mean has the location's square
  bool has_fixed_slopes = false;
  /// Where the prior's precision grows without limit, the mean tends to the location itself, or else to 0.
  bool is_tied = false;

  /// It is fitted to the draws' spread, and not to their gradients.
  bool is_marginal = false;
  double log_floor = 0, intercept = 0;
  std::array<double, 2> slopes{};
  std::array<double, 9> means{};
  double loss = HUGE_VAL;
  double linear_loss = HUGE_VAL;  ///< once it is accepted

  bool has_scale() const { return scales[0] >= 0; }
  std::vector<int> parents() const;
};

class LinkFitter {
 public:
  /// The gradients may change between calls.
  explicit LinkFitter(const Sample& sample) : sample_(sample), centers_(sample.positions.colwise().mean()) {}

  /// The mean's coefficients by least squares, and the others by Levenberg-Marquardt from those of `start`.
  Link fit(Link start, int iterations) const;
  /// Each draw's whitened distance from the link's mean, beside its gradient's from what the link expects.
  Matrix residuals(const Link& link) const;
  /// The loss that a linear metric could reach with the same parents.
  double linear_loss(const Link& link) const;
  /// Given its parents, a gradient's variance is the precision. This is about the mean of its log.
  double log_precision(int child) const;
  /// Starts a link's precision at the line through the logs of its squared gradients.
  Link with_scale(Link link, int parent) const;
  /// As the kernels read it.
  std::vector<double> row_of(const Link& link) const;

 private:
  struct Terms;

  Eigen::ArrayXd deviations(int coordinate) const;
  Eigen::ArrayXd log_squares(int child) const;
  Eigen::ArrayXd exponents(const Link& link) const;
  Terms solve_means(Link& link) const;

  const Sample& sample_;
  Vector centers_;
};

}  // namespace mc::detail
