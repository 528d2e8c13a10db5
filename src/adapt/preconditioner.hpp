// The metric on the host: the factor A of x = A z, and how it is fitted to a cloud of draws.
// Every matrix of draws or gradients here has a row for each draw.
#pragma once

#include <string>
#include <vector>

#include <Eigen/Core>

#include <manychain/kernels/moves/tuning.hpp>

#include "archive/archive.hpp"

namespace mc::detail {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

// With 1000 parameters a cloud is 10 MB. So what takes one by value works in place, a column at a time.
inline Matrix centered(Matrix rows) {
  for (Eigen::Index k = 0; k < rows.cols(); ++k) rows.col(k).array() -= rows.col(k).mean();
  return rows;
}

/// Draws and their gradients, each about its mean.
struct Deviations {
  Matrix positions, gradients;
};

template <int columns>
void persist(Archive& archive, Eigen::Matrix<double, Eigen::Dynamic, columns>& matrix) {
  Eigen::Index height = matrix.rows();
  Eigen::Index width = matrix.cols();
  std::vector<double> entries(matrix.data(), matrix.data() + matrix.size());
  archive("rows", height)("columns", width)("entries", entries);
  archive.require(
      height >= 0 && width >= 0 && (columns != 1 || width == 1) &&
          static_cast<double>(height) * static_cast<double>(width) == static_cast<double>(entries.size()),
      "entries");
  if (archive.is_reading()) matrix = Eigen::Map<const Matrix>(entries.data(), height, width);
}

/// In the layout of kernels/math/tile.hpp.
void append_tiled(const Matrix& matrix, std::vector<double>& entries);

class Preconditioner {
 public:
  explicit Preconditioner(const Vector& scales, bool may_be_dense = true);

  /// Each row x as inverse(A) x.
  Matrix whiten(Matrix positions) const;
  /// Each row g as A' g.
  Matrix whiten_gradients(Matrix gradients) const;
  Deviations whiten(Deviations cloud) const;

  /// Minimises the Fisher divergence from a standard normal. For a normal posterior that gives the
  /// exact covariance from any cloud, converged or not. A fit that is not finite changes nothing.
  /// `refitted` may be null; it gets the cloud as the new metric whitens it.
  void fit(Deviations cloud, bool may_have_low_rank, Deviations* refitted);
  /// Without gradients: the cloud's covariance, shrunk towards the present one as far as
  /// `independent_rows` is small beside the dimension.
  void fit(const Matrix& positions, double independent_rows);

  /// The log of the geometric mean of its scales.
  double log_size() const;

  // These three are for a metric without a low-rank part, as every fit without gradients is.
  /// Each row z as A z.
  Matrix unwhiten(const Matrix& rows) const;
  Preconditioner inverse() const;
  Vector sds() const { return is_dense() ? Vector(lower_.rowwise().norm()) : scales_; }

  bool is_dense() const { return lower_.size() > 0; }
  /// A dense A becomes A times the root of this.
  void compose(const Matrix& whitened_covariance);

  /// As kernels/moves/metric.hpp reads them.
  void append_entries(std::vector<double>& entries) const;
  int rank() const { return static_cast<int>(directions_.cols()); }
  std::string describe() const;
  void persist(Archive& archive) {
    archive("lower", lower_)("scales", scales_);
    archive("stretches", stretches_)("directions", directions_);
  }

 private:
  void rescale(const Vector& factors);
  /// The cloud is whitened by the scales alone.
  void fit_low_rank(const Deviations& cloud);

  // The low-rank part of whitening.
  Matrix stretch_positions(Matrix rows) const;
  Matrix stretch_gradients(Matrix rows) const;

  Matrix lower_;  ///< A, where it is dense
  // Otherwise A = diag(scales) (I + directions diag(stretches - 1) directions').
  Vector scales_, stretches_;
  Matrix directions_;
};

/// The sd along a whitened cloud's widest direction, less what chance alone would add.
double widest_sd(const Deviations& whitened);
/// The largest mean square of a whitened coordinate plus its gradient. It is 0 for a normal that the metric
/// fits.
double misfit_of(const Deviations& whitened);

}  // namespace mc::detail
