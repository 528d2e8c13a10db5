// Each works from differences of the model's own evaluations, many points to a launch.
#include "adapt/references.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <manychain/kernels/moves/proposal.hpp>

#include "adapt/decompositions.hpp"
#include "adapt/pilots.hpp"

namespace mc::detail {

Matrix standard_steps(std::uint64_t seed, Eigen::Index count, int size, double degrees_of_freedom) {
  Matrix columns(size, count);
  for (Eigen::Index index = 0; index < count; ++index) {
    draw_steps<double>(degrees_of_freedom > 0 ? Steps::student : Steps::normal, degrees_of_freedom, size,
                       {seed, -2, index}, {columns.col(index).data()});
  }
  return columns.transpose();
}

namespace {

Matrix placed(const Reference& reference, const Matrix& whitened) {
  return reference.metric.unwhiten(whitened).rowwise() + reference.center.transpose();
}

}  // namespace

Reference tailor(const Conditional& density, Reference start) {
  constexpr int most_iterations = 50;
  constexpr int lengths = 24;
  constexpr double difference = 1e-3;
  const Eigen::Index size = start.center.size();
  Matrix stencil = Matrix::Zero(2 * size + 1, size);
  stencil.topRows(size).diagonal().setConstant(difference);
  stencil.middleRows(size, size).diagonal().setConstant(-difference);
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const Evaluated around = density(placed(start, stencil));
    const Matrix gradients = start.metric.whiten_gradients(around.gradients);
    if (!gradients.allFinite() || !around.log_densities.allFinite()) break;
    const Matrix curvature = (gradients.middleRows(size, size) - gradients.topRows(size)) / (2 * difference);
    // A direction that is flat or curves upwards keeps the width that it has.
    const Spectrum spectrum = spectrum_of((curvature + curvature.transpose()) / 2);
    const Vector variances = (spectrum.values.array() > 1e-4).select(spectrum.values.cwiseInverse(), 1);
    const Matrix covariance =
        product(spectrum.vectors * variances.asDiagonal(), spectrum.vectors.transpose());
    const Matrix step = product(gradients.bottomRows(1), covariance);

    Matrix trials(lengths, size);
    for (int row = 0; row < lengths; ++row) trials.row(row) = std::ldexp(1.0, -row) * step;
    trials = placed(start, trials);
    Eigen::Index best = 0;
    const double gain = density(trials).log_densities.maxCoeff(&best) - around.log_densities[2 * size];
    start.metric.compose(covariance);
    if (gain > 0) start.center = trials.row(best);
    if (!(gain > 1e-9) && iteration > 0) break;
  }
  return start;
}

std::optional<Reference> normal_prior(const Conditional& density, const Vector& scales) {
  // Each pair of coordinates costs an evaluation, so a larger block's prior must be diagonal.
  constexpr Eigen::Index most_correlated = 64;
  const Eigen::Index size = scales.size();
  const Eigen::Index paired = size <= most_correlated ? size : 0;
  const Conditional untempered{density.engine, 1, false, density.base, density.coordinates};
  const auto priors = [&](const Matrix& points) { return untempered(points).priors; };
  Reference found{density.origin(), Preconditioner(scales)};
  const double log_density = priors(found.center.transpose())[0];
  Vector above(size);
  Vector below(size);
  for (Eigen::Index first = 0; first < size; first += most_correlated) {
    const Eigen::Index count = std::min(most_correlated, size - first);
    Matrix axes = Matrix::Zero(count, size);
    axes.middleCols(first, count).diagonal().setOnes();
    above.segment(first, count) = priors(placed(found, axes)).array() - log_density;
    below.segment(first, count) = priors(placed(found, -axes)).array() - log_density;
  }
  const Vector gradients = (above - below) / 2;
  const Vector curvatures = -(above + below);
  if (!(curvatures.minCoeff() > 0) || !curvatures.allFinite()) return std::nullopt;

  if (paired == 0) {
    found.center += scales.cwiseProduct(gradients.cwiseQuotient(curvatures));
    found.metric = Preconditioner(scales.cwiseQuotient(curvatures.cwiseSqrt()));
  } else {
    Matrix precision = curvatures.asDiagonal();
    for (Eigen::Index i = 1; i < paired; ++i) {
      Matrix pairs = Matrix::Identity(i, size);
      pairs.col(i).setOnes();
      precision.col(i).head(i) =
          (above.head(i) - priors(placed(found, pairs))).array() + above[i] + log_density;
      precision.row(i).head(i) = precision.col(i).head(i).transpose().eval();
    }
    const Matrix root = solve_rows(cholesky(precision), Matrix::Identity(size, size));
    const Matrix covariance = product(root, root.transpose());
    if (!covariance.allFinite()) return std::nullopt;
    found.center += scales.cwiseProduct(product(covariance, gradients));
    found.metric.compose(covariance);
  }

  Matrix steps = standard_steps(density.engine.seed(), 16, static_cast<int>(size), 0);
  steps.row(0).setZero();
  const Vector residuals = priors(placed(found, steps)) + steps.rowwise().squaredNorm() / 2;
  if (!((residuals.array() - residuals[0]).abs() < 0.01).all()) return std::nullopt;
  return found;
}

WeightSample weigh(const Conditional& density, const Reference& reference, double size,
                   double degrees_of_freedom) {
  constexpr int count = 2048;
  constexpr int largest = 64;
  const auto dimension = static_cast<int>(reference.center.size());
  Matrix steps = standard_steps(density.engine.seed(), count, dimension, degrees_of_freedom);
  steps.row(0).setZero();
  const Vector squares = steps.rowwise().squaredNorm();
  Vector logs = density(placed(reference, size * steps)).log_densities;
  for (int row = 0; row < count; ++row) {
    logs[row] += degrees_of_freedom > 0
                     ? (degrees_of_freedom + dimension) / 2 * std::log1p(squares[row] / degrees_of_freedom)
                     : squares[row] / 2;
  }
  std::vector<int> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::partial_sort(order.begin(), order.begin() + largest + 1, order.end(),
                    [&](int a, int b) { return logs[a] > logs[b]; });
  const double threshold = logs[order[largest]];
  order.resize(largest);
  // Hill's estimate.
  return {quantile_of(logs, 0.75) - logs[0], logs(order).mean() - threshold,
          quantile_of(squares(order), 0.5) > quantile_of(squares, 0.8)};
}

}  // namespace mc::detail
