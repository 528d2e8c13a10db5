// Warm-up's matrices on the host. One of draws or of gradients has a row for each draw.
#pragma once

#include <vector>

#include <Eigen/Core>

#include "archive/archive.hpp"

namespace mc::detail {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

// With 1000 parameters a cloud is 10 MB. So what takes one by value works in place, a column at a time.
inline Matrix centered(Matrix rows) {
  for (Eigen::Index k = 0; k < rows.cols(); ++k) rows.col(k).array() -= rows.col(k).mean();
  return rows;
}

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

}  // namespace mc::detail
