// The metric on the host: the factor A of x = A z, and how it is fitted to a cloud of draws.
#pragma once

#include <string>
#include <vector>

#include <manychain/kernels/moves/tuning.hpp>

#include "adapt/device_matrix.hpp"

namespace mc::detail {

/// Draws and their gradients, each about its mean.
using Deviations = DeviceSample;

/// In the layout of kernels/math/tile.hpp.
void append_tiled(const Matrix& matrix, std::vector<double>& entries);

class Preconditioner {
 public:
  explicit Preconditioner(const Vector& scales, bool may_be_dense = true);

  /// Each row x as inverse(A) x.
  DeviceMatrix whiten(DeviceMatrix positions) const;
  Matrix whiten(Matrix positions) const { return whiten(DeviceMatrix(std::move(positions))).fetch(); }
  /// Each row g as A' g.
  DeviceMatrix whiten_gradients(DeviceMatrix gradients) const;
  Matrix whiten_gradients(Matrix gradients) const {
    return whiten_gradients(DeviceMatrix(std::move(gradients))).fetch();
  }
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
  int rank() const { return static_cast<int>(stretches_.size()); }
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
  DeviceMatrix stretch_positions(DeviceMatrix rows) const;
  DeviceMatrix stretch_gradients(DeviceMatrix rows) const;

  Matrix lower_;  ///< A, where it is dense
  // Otherwise A = diag(scales) (I + directions diag(stretches - 1) directions').
  Vector scales_, stretches_;
  SentOnce directions_;
};

/// The sd along a whitened cloud's widest direction, less what chance alone would add.
double widest_sd(const Deviations& whitened);
/// For each whitened coordinate, the sum of the squares of it plus its gradient. That is 0 for a normal that
/// the metric fits.
Vector mismatches(const Deviations& whitened);
/// The largest of those, for one draw.
double misfit_of(const Deviations& whitened);

}  // namespace mc::detail
