// The mean and spread of a column.
#pragma once

#include <cmath>
#include <span>

namespace mc::detail {

struct ColumnMoments {
  double mean = 0;
  double sd = 0;  ///< with divisor n; exactly 0 for a constant
};

inline ColumnMoments column_moments(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  const double origin = values.front();  // so that a large mean costs no digits
  double sum = 0;
  for (const double value : values) {
    sum += value - origin;
  }
  const double shift = sum / count;
  double squares = 0;
  for (const double value : values) {
    squares += (value - origin - shift) * (value - origin - shift);
  }
  return {origin + shift, std::sqrt(squares / count)};
}

}  // namespace mc::detail
