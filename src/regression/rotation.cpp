// No rotation of the rows changes the residuals' length. So the triangle R of [X y] = Q R can stand for all
// of them, and unlike X'X it loses no digits.
#include "regression/rotation.hpp"

#include <algorithm>

#include "warmup/decompositions.hpp"

namespace mc::detail {

Design rotated(const Design& design) {
  const auto columns = static_cast<Eigen::Index>(design.names.size());
  const auto rows = static_cast<Eigen::Index>(design.rows);
  const Eigen::Map<const Eigen::MatrixXd> predictors(design.values.data(), rows, columns);
  const Eigen::Map<const Eigen::VectorXd> response(design.response.data(), rows);
  const Eigen::Map<const Eigen::VectorXd> offset(design.offset.data(), rows);
  // A block at a time, which stays in the cache.
  const Eigen::Index block = std::max<Eigen::Index>(1024, 4 * columns);
  Eigen::MatrixXd triangle = Eigen::MatrixXd::Zero(columns + 1, columns + 1);
  for (Eigen::Index top = 0; top < rows; top += block) {
    const Eigen::Index count = std::min(block, rows - top);
    Eigen::MatrixXd stacked(columns + 1 + count, columns + 1);
    stacked.topRows(columns + 1) = triangle;
    stacked.bottomLeftCorner(count, columns) = predictors.middleRows(top, count);
    stacked.col(columns).tail(count) = response.segment(top, count) - offset.segment(top, count);
    triangle = triangle_of(std::move(stacked));
  }
  Design few;
  few.rows = columns + 1, few.names = design.names;
  const double* const first = triangle.data();
  few.values.assign(first, first + columns * (columns + 1));
  few.response.assign(first + columns * (columns + 1), first + triangle.size());
  few.offset.resize(few.rows);
  return few;
}

}  // namespace mc::detail
