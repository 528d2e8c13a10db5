// Cholesky, the symmetric eigenproblem, and what warm-up builds from them.
#include "adapt/decompositions.hpp"

#include <limits>

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace mc::detail {

using Eigen::MatrixXd;

MatrixXd product(const MatrixXd& left, const MatrixXd& right) { return left * right; }

MatrixXd cross_product(const MatrixXd& left, const MatrixXd& right) {
  return product(left.transpose(), right);
}

Spectrum spectrum_of(const MatrixXd& symmetric) {
  const Eigen::SelfAdjointEigenSolver<MatrixXd> solver(symmetric);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

MatrixXd cholesky(const MatrixXd& symmetric) {
  const Eigen::LLT<MatrixXd> factor(symmetric);
  if (factor.info() == Eigen::Success) return factor.matrixL();
  return MatrixXd::Constant(symmetric.rows(), symmetric.cols(), std::numeric_limits<double>::quiet_NaN());
}

MatrixXd solve_rows(const MatrixXd& lower, const MatrixXd& rows) {
  MatrixXd columns = rows.transpose();
  lower.triangularView<Eigen::Lower>().solveInPlace(columns);
  return columns.transpose();
}

MatrixXd geometric_mean(const MatrixXd& of_positions, const MatrixXd& of_gradients) {
  // With of_gradients = R R', S = inverse(R') sqrt(R' of_positions R) inverse(R).
  MatrixXd factor = cholesky(of_gradients);
  if (!factor.allFinite()) return factor;
  const Spectrum inner = spectrum_of(cross_product(factor, product(of_positions, factor)));
  const MatrixXd inverse_transposed = solve_rows(factor, MatrixXd::Identity(factor.rows(), factor.rows()));
  const MatrixXd scaled = inner.vectors * inner.values.cwiseMax(0).cwiseSqrt().cwiseSqrt().asDiagonal();
  const MatrixXd root = product(inverse_transposed, scaled);
  return product(root, root.transpose());
}

}  // namespace mc::detail
