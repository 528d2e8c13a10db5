// The parts of Eigen that the diagnostics use.
#pragma once

#include <span>

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <unsupported/Eigen/FFT>

namespace mc::detail {

// Views for Eigen's vector code: the compiler vectorises few loops at -O2, and no sums.

inline Eigen::Map<Eigen::ArrayXd> array_of(std::span<double> values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

inline Eigen::Map<const Eigen::ArrayXd> constant_array_of(std::span<const double> values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

}  // namespace mc::detail
