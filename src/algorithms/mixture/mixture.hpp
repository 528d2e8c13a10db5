// A mixture of Student distributions on the host, and its fit to draws.
#pragma once

#include <vector>

#include "adapt/matrix.hpp"
#include "device/engine.hpp"

namespace mc::detail {

/// Past this dimension a component's factor costs more than most gradients.
inline constexpr int largest_for_mixture = 512;

inline bool suits_mixture(const Description& model) {
  for (int k = 0; k < model.shape.dimension; ++k) {
    if (model.is_discrete(k)) return false;
  }
  return model.shape.dimension <= largest_for_mixture;
}

/// So that a mixture's density takes about 100,000 multiplications at most.
inline int most_components(Eigen::Index dimension) {
  return static_cast<int>(std::clamp<Eigen::Index>(200'000 / (dimension * dimension), 3, 48));
}

/// With normal tails, chains seldom reach the exponential ones that a bounded parameter has, and then stay
/// long: the eggbox's evidence came out 0.8% low. With fewer degrees of freedom, many dimensions would fit
/// badly.
inline int mixture_freedom(int dimension) { return 4 + dimension; }

struct Component {
  Vector mean;
  Matrix factor;  ///< the lower Cholesky factor of its draws' covariance, which serves as its scale
  double weight = 1;

  /// A diagonal one, from each column's median and its 16% and 84% quantiles, which heavy tails do not
  /// disturb.
  static Component around(const Matrix& draws);

  double log_determinant() const { return factor.diagonal().array().log().sum(); }
  double log_peak(double freedom) const;
  Matrix whiten(const Matrix& points) const;
  Matrix unwhiten(const Matrix& whitened) const;
  Vector log_densities(const Matrix& points) const;
  /// Moves towards the weighted draws' mean and covariance, by as much as those differ from it beyond their
  /// noise. Half of the draws are taken to be independent.
  void refit(const Matrix& draws, const Vector& weights);
  void persist(Archive& archive);
};

/// In a mixture that is sampled from, the last component is the cover: a wide one of little weight, through
/// which a chain can leave a place that the others do not reach.
struct FittedMixture {
  std::vector<Component> components;

  int size() const { return static_cast<int>(components.size()); }
  /// If asked, `shares` gets a column for each component, with its share of the density at each point.
  Vector log_densities(const Matrix& points, Matrix* shares = nullptr) const;
  /// Adds the cover, and evens out the weights a little: they are only estimates.
  void cover_with(Component cover);
  /// A step of expectation and maximisation. The cover stays as it is.
  void refit(const Matrix& draws);
  /// As MixtureView reads them.
  std::vector<double> entries(double freedom) const;
  void persist(Archive& archive) { archive("components", components); }
};

/// Splits the draws for as long as that raises their likelihood by more than it costs, into about so many
/// components. It has no cover.
FittedMixture cluster(const Matrix& draws, int most);
/// Of the draws that a mixture does not explain, so many show a component's widths.
inline constexpr int fewest_outliers = 6;
/// The draws that lie far out in every component.
Matrix unexplained(const Matrix& draws, const FittedMixture& mixture);

double log_sum_of_exps(const Vector& logs);

}  // namespace mc::detail
