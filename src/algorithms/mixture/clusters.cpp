// Grows a tree of cuts through the draws, and keeps those that Schwarz's criterion favours.
#include <cmath>
#include <numeric>

#include "adapt/decompositions.hpp"
#include "adapt/pilots.hpp"
#include "algorithms/mixture/mixture.hpp"

namespace mc::detail {
namespace {

/// A grid of modes gains little until each cut has left one mode on a side.
constexpr int cuts_without_gain = 3;

struct Cut {
  Vector values;
  double threshold = 0, explained = 0;  ///< the second as a share of the variance: 0.64 for a normal
};

/// Two means, in one dimension.
Cut cut_along(Vector values) {
  values.array() -= values.mean();
  Cut cut;
  const auto count = static_cast<double>(values.size());
  for (int step = 0; step < 6; ++step) {
    const auto above = static_cast<double>((values.array() > cut.threshold).count());
    if (above == 0 || above == count) return {};
    const double sum = (values.array() > cut.threshold).select(values, 0).sum();
    cut.threshold = (sum / above - sum / (count - above)) / 2;
    cut.explained = sum * sum * (1 / above + 1 / (count - above)) / values.squaredNorm();
  }
  cut.values = std::move(values);
  return cut;
}

struct Leaves {
  std::vector<std::vector<int>> rows;
  double score = -math::infinity;
};

class Tree {
 public:
  Tree(const Matrix& draws, double penalty) : draws_(draws), penalty_(penalty) {}

  /// `to_beat` is the score a draw of the nearest ancestor that was a gain.
  Leaves grow(const std::vector<int>& rows, double to_beat, int patience) const {
    const auto count = static_cast<double>(rows.size());
    const Matrix own = centered(draws_(rows, Eigen::all));
    Matrix covariance = cross_product(own, own) / count;
    covariance.diagonal() *= 1 + 1e-9;
    const Matrix factor = cholesky(covariance);
    Leaves whole{{rows}};
    if (!factor.allFinite()) return whole;
    whole.score = count * (std::log(count) - factor.diagonal().array().log().sum()) - penalty_;
    const bool gains = whole.score / count > to_beat;
    patience = gains ? cuts_without_gain : patience - 1;
    if (patience == 0 || std::ssize(rows) < 2 * fewest()) return whole;

    const Cut cut = best_cut(own, covariance, factor);
    std::vector<int> sides[2];
    for (Eigen::Index row = 0; row < cut.values.size(); ++row)
      sides[cut.values[row] > cut.threshold ? 1 : 0].push_back(rows[row]);
    if (std::min(std::ssize(sides[0]), std::ssize(sides[1])) < fewest()) return whole;
    to_beat = std::max(to_beat, whole.score / count);
    Leaves parts = grow(sides[0], to_beat, patience);
    const Leaves others = grow(sides[1], to_beat, patience);
    parts.rows.insert(parts.rows.end(), others.rows.begin(), others.rows.end());
    parts.score += others.score;
    return parts.score > whole.score ? parts : whole;
  }

 private:
  Eigen::Index fewest() const { return 2 * draws_.cols() + 6; }

  /// Along a coordinate, along the longest axis, or by the distance from the middle, as for a spike on a
  /// slab.
  static Cut best_cut(const Matrix& own, const Matrix& covariance, const Matrix& factor) {
    const Vector inverse_sds = covariance.diagonal().cwiseSqrt().cwiseInverse();
    const Matrix correlation = inverse_sds.asDiagonal() * covariance * inverse_sds.asDiagonal();
    const Vector longest = spectrum_of(correlation).vectors.rightCols(1);
    Cut best = cut_along(product(own, longest.cwiseProduct(inverse_sds)));
    const auto consider = [&](Vector values) {
      if (Cut cut = cut_along(std::move(values)); cut.explained > best.explained) best = std::move(cut);
    };
    consider((solve_rows(factor, own).rowwise().squaredNorm().array() + 1e-300).log());
    for (Eigen::Index k = 0; k < own.cols(); ++k) consider(own.col(k));
    return best;
  }

  const Matrix& draws_;
  double penalty_;
};

/// The components' weights add up to `weight`.
FittedMixture leaves_of(const Matrix& draws, int most, double weight) {
  std::vector<int> all(draws.rows());
  std::iota(all.begin(), all.end(), 0);
  const auto dimension = static_cast<double>(draws.cols());
  double penalty = (dimension + 1) * (dimension + 2) / 4 * std::log(static_cast<double>(draws.rows()));
  Leaves leaves;
  for (; leaves.rows.empty() || std::ssize(leaves.rows) > most; penalty *= 2)
    leaves = Tree(draws, penalty).grow(all, -math::infinity, cuts_without_gain);

  FittedMixture mixture;
  for (const std::vector<int>& rows : leaves.rows) {
    const Matrix own = draws(rows, Eigen::all);
    Component& component = mixture.components.emplace_back(Component::around(own));
    component.weight = weight * static_cast<double>(rows.size()) / static_cast<double>(draws.rows());
    // One step leaves a thin direction as wide as the others' noise.
    for (int step = 0; step < 3; ++step) component.refit(own, Vector::Ones(own.rows()));
  }
  return mixture;
}

}  // namespace

Matrix unexplained(const Matrix& draws, const FittedMixture& mixture) {
  if (mixture.size() == 0) return draws;
  Vector nearest = Vector::Constant(draws.rows(), math::infinity);
  for (const Component& component : mixture.components)
    nearest = nearest.cwiseMin(component.whiten(draws).rowwise().squaredNorm());
  // Draws that fill a ball end far sooner than normal ones.
  const auto dimension = static_cast<double>(draws.cols());
  const double reach = std::min(dimension + 5 * std::sqrt(2 * dimension) + 5, 2 * quantile_of(nearest, 0.95));
  std::vector<int> rows;
  for (int row = 0; row < draws.rows(); ++row) {
    if (nearest[row] > reach) rows.push_back(row);
  }
  return draws(rows, Eigen::all);
}

FittedMixture cluster(const Matrix& draws, int most) {
  const Eigen::Index enough = std::max(20'000 / draws.cols(), 16 * draws.cols() + 1024);
  FittedMixture mixture = leaves_of(draws.topRows(std::min(draws.rows(), enough)), most, 1);
  // No cut parts a hundredth of the draws from the rest, and they may be a narrow mode that is still to grow.
  const Matrix rest = unexplained(draws, mixture);
  if (rest.rows() == 0) return mixture;
  FittedMixture more = leaves_of(rest, std::max(most - mixture.size(), 1),
                                 static_cast<double>(rest.rows()) / static_cast<double>(draws.rows()));
  if (rest.rows() < fewest_outliers) more.components.front().factor = 0.4 * mixture.components.front().factor;
  mixture.components.insert(mixture.components.end(), more.components.begin(), more.components.end());
  return mixture;
}

}  // namespace mc::detail
