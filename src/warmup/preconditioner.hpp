// The metric on the host: the factor A of x = A z, and how it is fitted to a cloud of draws.
// Every matrix of draws or gradients here has a row for each draw.
#pragma once

#include <string>
#include <vector>

#include <Eigen/Core>

#include "engine/engine.hpp"

namespace mc::detail {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

inline Matrix centered(const Matrix& rows) { return rows.rowwise() - rows.colwise().mean(); }

template <int columns>
void persist(Archive& archive, Eigen::Matrix<double, Eigen::Dynamic, columns>& matrix) {
  Eigen::Index height = matrix.rows();
  Eigen::Index width = matrix.cols();
  std::vector<double> entries(matrix.data(), matrix.data() + matrix.size());
  archive("rows", height), archive("columns", width), archive("entries", entries);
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
  /// Past this dimension a dense factor costs more than most gradients, and 128 pilots cannot fill it.
  static constexpr int dense_limit = 256;

  explicit Preconditioner(const Vector& scales, bool may_be_dense = true);

  /// Each row x as inverse(A) x.
  Matrix whiten(const Matrix& positions) const;
  /// Each row g as A' g.
  Matrix whiten_gradients(const Matrix& gradients) const;

  /// Minimises the Fisher divergence from a standard normal. For a normal posterior that gives the
  /// exact covariance from any cloud, converged or not. A fit that is not finite changes nothing.
  void fit(const Matrix& positions, const Matrix& gradients);
  /// Without gradients: the cloud's covariance, shrunk towards the present one as far as
  /// `independent_rows` is small beside the dimension.
  void fit(const Matrix& positions, double independent_rows);

  /// The sd along the cloud's widest whitened direction, less what chance alone would add.
  double widest_sd(const Matrix& positions) const;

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

  /// As kernels/metric.hpp reads them.
  void append_entries(std::vector<double>& entries) const;
  void send(Engine& engine, std::size_t rung = 0) const;
  std::string describe() const;
  void persist(Archive& archive) {
    archive("lower", lower_), archive("scales", scales_);
    archive("stretches", stretches_), archive("directions", directions_);
  }

 private:
  void rescale(const Vector& factors);
  void fit_low_rank(const Matrix& positions, const Matrix& gradients);

  Matrix lower_;  ///< A, where it is dense
  // Otherwise A = diag(scales) (I + directions diag(stretches - 1) directions').
  Vector scales_, stretches_;
  Matrix directions_;
};

}  // namespace mc::detail
