// The matrix products and decompositions of warm-up. Eigen is slow to compile each form of them, so
// each has one form, in one file.
#pragma once

#include <Eigen/Core>

namespace mc::detail {

Eigen::MatrixXd product(const Eigen::MatrixXd& left, const Eigen::MatrixXd& right);
Eigen::MatrixXd times_lower(const Eigen::MatrixXd& left, const Eigen::MatrixXd& lower);
/// left' right, in half the time if the two are one object.
Eigen::MatrixXd cross_product(const Eigen::MatrixXd& left, const Eigen::MatrixXd& right);

struct Spectrum {
  Eigen::VectorXd values;  ///< rising
  Eigen::MatrixXd vectors;
};
Spectrum spectrum_of(const Eigen::MatrixXd& symmetric);

/// The lower factor, or NaNs where the matrix is not positive definite.
Eigen::MatrixXd cholesky(const Eigen::MatrixXd& symmetric);

/// Each row x as inverse(lower) x.
Eigen::MatrixXd solve_rows(const Eigen::MatrixXd& lower, const Eigen::MatrixXd& rows);

/// The positive definite S with S of_gradients S = of_positions.
Eigen::MatrixXd geometric_mean(const Eigen::MatrixXd& of_positions, const Eigen::MatrixXd& of_gradients);

}  // namespace mc::detail
