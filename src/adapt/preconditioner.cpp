// Fits the metric, and lays it out for the kernels.
#include "adapt/preconditioner.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <manychain/kernels/moves/metric.hpp>

#include "adapt/decompositions.hpp"

namespace mc::detail {
namespace {

Matrix covariance(const DeviceMatrix& centered_rows) {
  Matrix result = centered_rows.cross(centered_rows).fetch();
  result /= static_cast<double>(centered_rows.rows());
  result.diagonal().array() += 1e-6 * result.diagonal().mean();
  return result;
}

/// The diagonal form of the Fisher fit: sqrt(sd of a coordinate / sd of its gradient).
Vector fisher_scales(const Deviations& cloud) {
  return cloud.positions.column_squares()
      .cwiseSqrt()
      .cwiseQuotient(cloud.gradients.column_squares().cwiseSqrt())
      .cwiseSqrt();
}

/// Each row v as (I + U diag(gains) U') v.
DeviceMatrix stretch(DeviceMatrix rows, const SentOnce& directions, const Vector& gains) {
  if (gains.size() == 0) return rows;
  DeviceMatrix scores = rows.times(directions.on(rows.gpu()));
  scores.scale_columns(gains);
  rows.add_product(scores, directions.on(rows.gpu()));
  return rows;
}

/// Orthonormal columns, at most `count`, that about span the directions in which the rows are largest.
DeviceMatrix leading_directions(const DeviceMatrix& rows, Eigen::Index count, int iterations) {
  // Subspace iteration, from some of the rows themselves.
  count = std::min(count, rows.rows());
  DeviceMatrix basis = rows.select(rows.rows() - count, count).transposed();
  for (int done = 0; done < iterations && basis.cols() > 0; ++done) {
    const DeviceMatrix image = rows.cross(rows.times(basis));
    const Spectrum gram = spectrum_of(image.cross(image).fetch());
    const Eigen::Index kept = (gram.values.array() > 1e-12 * gram.values.maxCoeff()).count();
    const Matrix rotation =
        gram.vectors.rightCols(kept) * gram.values.tail(kept).cwiseSqrt().cwiseInverse().asDiagonal();
    basis = image.times(DeviceMatrix(rotation, rows.gpu()));
  }
  return basis;
}

}  // namespace

void append_tiled(const Matrix& matrix, std::vector<double>& entries) {
  const std::size_t start = entries.size();
  entries.resize(start + tiled_size(matrix.rows(), matrix.cols(), metric_tile));
  for (Eigen::Index column = 0; column < matrix.cols(); ++column) {
    for (Eigen::Index row = 0; row < matrix.rows(); ++row)
      entries[start + tiled_index(row, column, matrix.cols(), metric_tile)] = matrix(row, column);
  }
}

Preconditioner::Preconditioner(const Vector& scales, bool may_be_dense)
    : scales_(scales), directions_(Matrix(scales.size(), 0)) {
  if (may_be_dense && scales.size() <= dense_limit) lower_ = scales.asDiagonal();
}

DeviceMatrix Preconditioner::whiten(DeviceMatrix positions) const {
  Device* const gpu = positions.gpu();
  if (is_dense()) return DeviceMatrix(solve_rows(lower_, std::move(positions).fetch()), gpu);
  positions.scale_columns(scales_.cwiseInverse());
  return stretch_positions(std::move(positions));
}

DeviceMatrix Preconditioner::whiten_gradients(DeviceMatrix gradients) const {
  Device* const gpu = gradients.gpu();
  if (is_dense()) return DeviceMatrix(times_lower(std::move(gradients).fetch(), lower_), gpu);
  gradients.scale_columns(scales_);
  return stretch_gradients(std::move(gradients));
}

DeviceMatrix Preconditioner::stretch_positions(DeviceMatrix rows) const {
  return stretch(std::move(rows), directions_, stretches_.array().inverse() - 1);
}

DeviceMatrix Preconditioner::stretch_gradients(DeviceMatrix rows) const {
  return stretch(std::move(rows), directions_, stretches_.array() - 1);
}

Deviations Preconditioner::whiten(Deviations cloud) const {
  return {whiten(std::move(cloud.positions)), whiten_gradients(std::move(cloud.gradients))};
}

void Preconditioner::rescale(const Vector& factors) {
  for (Eigen::Index k = 0; k < factors.size(); ++k) {
    if (!(factors[k] > 0 && std::isfinite(factors[k]))) continue;
    if (is_dense()) {
      lower_.col(k) *= factors[k];
    } else {
      scales_[k] *= factors[k];
    }
  }
}

/// Fitting in the present whitened coordinates keeps each fit well conditioned, however badly the
/// posterior is, and makes the ridge mean the same in every direction.
void Preconditioner::compose(const Matrix& whitened_covariance) {
  const Matrix composed = times_lower(lower_, cholesky(whitened_covariance));
  if (composed.allFinite() && (composed.diagonal().array() > 0).all()) lower_ = composed;
}

void Preconditioner::fit(Deviations cloud, bool may_have_low_rank, Deviations* refitted) {
  if (is_dense()) {
    const Deviations whitened = whiten(cloud);
    if (cloud.positions.rows() < 3 * cloud.positions.cols()) {
      rescale(fisher_scales(whitened));
    } else {
      compose(geometric_mean(covariance(whitened.positions), covariance(whitened.gradients)));
    }
    if (refitted != nullptr) *refitted = whiten(std::move(cloud));
    return;
  }
  directions_ = SentOnce(Matrix(scales_.size(), 0));
  stretches_.resize(0);
  rescale(fisher_scales(cloud).cwiseQuotient(scales_));
  cloud = whiten(std::move(cloud));
  if (may_have_low_rank) fit_low_rank(cloud);
  if (refitted != nullptr)
    *refitted = {stretch_positions(std::move(cloud.positions)),
                 stretch_gradients(std::move(cloud.gradients))};
}

void Preconditioner::fit_low_rank(const Deviations& cloud) {
  constexpr int most_directions = 32;
  constexpr double least_mismatch = 0.2;  // a stretch of 1.25
  const auto& [positions, gradients] = cloud;

  // Where the diagonal is right, position and gradient cancel. What is left shows the directions that
  // are too wide and those that are too narrow, free of noise from the thousands that are neither.
  // With fewer draws than dimensions any direction chosen looks extreme, so the even rows choose
  // them and the odd rows measure them. Each half has its own mean, or that would carry one into the other.
  const Eigen::Index half = positions.rows() / 2;
  DeviceMatrix mismatch = positions.select(0, half, 2);
  mismatch.add(gradients.select(0, half, 2));
  mismatch = centered(std::move(mismatch));
  const DeviceMatrix basis =
      leading_directions(mismatch, std::min<Eigen::Index>(most_directions, positions.rows() / 8), 2);
  if (basis.cols() == 0) return;
  const auto measured = [&](const DeviceMatrix& rows) {
    return covariance(centered(rows.select(1, half, 2).times(basis)));
  };
  const Matrix fitted = geometric_mean(measured(positions), measured(gradients));
  if (!fitted.allFinite()) return;
  const Spectrum spectrum = spectrum_of(fitted);
  // A direction of variance v has the mismatch v + 1 / v - 2. Where all of them have some, as in a field, few
  // draws find only a few of the many worst, and mending those gains nothing.
  const Eigen::ArrayXd own = spectrum.values.array() + spectrum.values.array().inverse() - 2;
  const double usual = (mismatch.row_squares() - mismatch.times(basis).row_squares()).sum() /
                       static_cast<double>(mismatch.size());
  const double least = least_mismatch + usual * std::min(4.0, static_cast<double>(positions.cols()) /
                                                                  static_cast<double>(positions.rows()));
  std::vector<Eigen::Index> kept;
  for (Eigen::Index k = 0; k < own.size(); ++k) {
    if (own[k] > least) kept.push_back(k);
  }
  directions_ = SentOnce(basis.times(DeviceMatrix(spectrum.vectors(Eigen::all, kept), basis.gpu())).fetch());
  stretches_ = spectrum.values(kept).cwiseSqrt();
}

void Preconditioner::fit(const Matrix& positions, double independent_rows) {
  const Matrix whitened = whiten(centered(positions));
  if (!is_dense()) return rescale(whitened.colwise().norm().transpose() / std::sqrt(whitened.rows()));
  Matrix estimate = covariance(DeviceMatrix(whitened));
  const auto dimension = static_cast<double>(positions.cols());
  const double shrinkage = dimension / (dimension + independent_rows);
  const Vector diagonal = estimate.diagonal();
  estimate *= 1 - shrinkage;
  estimate.diagonal() = diagonal;
  compose(estimate);
}

double Preconditioner::log_size() const {
  if (is_dense()) return lower_.diagonal().array().log().mean();
  return (scales_.array().log().sum() + stretches_.array().log().sum()) / static_cast<double>(scales_.size());
}

Matrix Preconditioner::unwhiten(const Matrix& rows) const {
  return is_dense() ? product(rows, lower_.transpose()) : Matrix(rows * scales_.asDiagonal());
}

Preconditioner Preconditioner::inverse() const {
  Preconditioner result(scales_.cwiseInverse(), is_dense());
  if (is_dense())
    result.lower_ = solve_rows(lower_, Matrix::Identity(lower_.rows(), lower_.rows())).transpose();
  return result;
}

void Preconditioner::append_entries(std::vector<double>& entries) const {
  if (is_dense()) {
    append_tiled(lower_, entries);
    append_tiled(lower_.transpose(), entries);
  } else {
    const Matrix directions = directions_.on(nullptr).fetch();
    const Matrix left = scales_.asDiagonal() * directions;
    const Matrix right = directions * (stretches_.array() - 1).matrix().asDiagonal();
    for (const bool transposed : {false, true}) {
      append_tiled(scales_, entries);
      append_tiled(transposed ? right : left, entries);
      append_tiled((transposed ? left : right).transpose(), entries);
    }
  }
}

std::string Preconditioner::describe() const {
  return is_dense() ? "dense" : "diagonal + rank " + std::to_string(rank());
}

double widest_sd(const Deviations& whitened) {
  const DeviceMatrix& positions = whitened.positions;
  const Matrix scores = positions.times(leading_directions(positions, 1, 20)).fetch();
  const auto rows = static_cast<double>(positions.rows());
  const auto dimension = static_cast<double>(positions.cols());
  // Chance adds far less to the widest of the axes, which in a hierarchy is as a rule the one that matters.
  return std::max(scores.norm() / (1 + std::sqrt(dimension / rows)),
                  std::sqrt(positions.column_squares().maxCoeff()) /
                      (1 + 3 * std::sqrt(std::log(dimension + 1) / rows))) /
         std::sqrt(rows);
}

Vector mismatches(const Deviations& whitened) {
  const auto& [positions, gradients] = whitened;
  return positions.column_squares() + 2 * positions.column_dots(gradients) + gradients.column_squares();
}

double misfit_of(const Deviations& whitened) {
  return mismatches(whitened).maxCoeff<Eigen::PropagateNaN>() /
         static_cast<double>(whitened.positions.rows());
}

}  // namespace mc::detail
