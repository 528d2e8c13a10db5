// Cholesky, the symmetric eigenproblem, and what warm-up builds from them.
#include "adapt/decompositions.hpp"

#include <limits>

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "base/workers.hpp"

namespace mc::detail {

using Eigen::MatrixXd;

namespace {

using Eigen::Index;

/// Calls use(first, count) for stretches of a dimension, side by side where so many multiply-adds repay that.
/// The stretches follow from the sizes alone, so a result is the same on any number of threads.
void in_stretches(Index size, Index length, double operations, const std::function<void(Index, Index)>& use) {
  if (operations < 1e6) return use(0, size);
  share_out((size + length - 1) / length,
            [&](Index k) { use(k * length, std::min(length, size - k * length)); });
}

/// Multiples of what Eigen's kernel takes at once.
constexpr Index rows_together = 192, columns_together = 48;

double operations_of(const MatrixXd& left, Index columns) {
  return static_cast<double>(left.size()) * static_cast<double>(columns);
}

MatrixXd column_products(const MatrixXd& left, const MatrixXd& right) {
  MatrixXd result(left.cols(), right.cols());
  for (Index column = 0; column < right.cols(); ++column) {
    for (Index row = 0; row < left.cols(); ++row) {
      const bool is_mirrored = &left == &right && row < column;
      result(row, column) =
          is_mirrored ? result.transpose()(row, column) : left.col(row).dot(right.col(column));
    }
  }
  return result;
}

}  // namespace

MatrixXd product(const MatrixXd& left, const MatrixXd& right) {
  MatrixXd result(left.rows(), right.cols());
  const bool is_tall = left.rows() > std::max(right.cols(), rows_together);
  in_stretches(is_tall ? left.rows() : right.cols(), is_tall ? rows_together : columns_together,
               operations_of(left, right.cols()), [&](Index first, Index count) {
                 const Index top = is_tall ? first : 0;
                 const Index rows = is_tall ? count : left.rows();
                 const Index columns = is_tall ? right.cols() : count;
                 result.block(top, first - top, rows, columns).noalias() =
                     left.block(top, 0, rows, left.cols()) *
                     right.block(0, first - top, right.rows(), columns);
               });
  return result;
}

MatrixXd times_lower(const MatrixXd& left, const MatrixXd& lower) {
  MatrixXd result(left.rows(), lower.cols());
  const Index size = lower.cols();
  in_stretches(left.rows(), rows_together, operations_of(left, size), [&](Index top, Index rows) {
    for (Index first = 0; first < size; first += columns_together) {
      const Index columns = std::min(columns_together, size - first);
      result.block(top, first, rows, columns).noalias() =
          left.block(top, first, rows, size - first) * lower.block(first, first, size - first, columns);
    }
  });
  return result;
}

MatrixXd cross_product(const MatrixXd& left, const MatrixXd& right) {
  // A link's fit has a few long columns, for which copying and packing would be most of the work.
  if (constexpr Index few = 16; left.cols() <= few && right.cols() <= few)
    return column_products(left, right);
  const MatrixXd transposed = left.transpose();
  if (&left != &right) return product(transposed, right);
  const Index size = left.cols();
  MatrixXd result(size, size);
  in_stretches(size, columns_together / 2, operations_of(left, size), [&](Index first, Index columns) {
    result.block(first, first, size - first, columns).noalias() =
        transposed.block(first, 0, size - first, left.rows()) * left.block(0, first, left.rows(), columns);
  });
  return result.selfadjointView<Eigen::Lower>();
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
  MatrixXd result(rows.rows(), rows.cols());
  in_stretches(rows.rows(), rows_together, operations_of(rows, rows.cols()), [&](Index top, Index count) {
    MatrixXd columns = rows.middleRows(top, count).transpose();
    lower.triangularView<Eigen::Lower>().solveInPlace(columns);
    result.middleRows(top, count) = columns.transpose();
  });
  return result;
}

MatrixXd geometric_mean(const MatrixXd& of_positions, const MatrixXd& of_gradients) {
  // With of_gradients = R R', S = inverse(R') sqrt(R' of_positions R) inverse(R).
  MatrixXd factor = cholesky(of_gradients);
  if (!factor.allFinite()) return factor;
  const Spectrum inner = spectrum_of(cross_product(factor, times_lower(of_positions, factor)));
  const MatrixXd inverse_transposed = solve_rows(factor, MatrixXd::Identity(factor.rows(), factor.rows()));
  const MatrixXd scaled = inner.vectors * inner.values.cwiseMax(0).cwiseSqrt().cwiseSqrt().asDiagonal();
  const MatrixXd root = product(inverse_transposed, scaled);
  return product(root, root.transpose());
}

}  // namespace mc::detail
