// Variates that are vectors or matrices. They work in the caller's result, and need no other memory.
#pragma once

#include <type_traits>

#include <manychain/kernels/random/gamma.hpp>

namespace mc::detail::variates {

/// An element of a vector, or the one number that stands for all.
template <class Vector>
MC_INLINE double element(const Vector& vector, int index) {
  if constexpr (requires { vector[index]; }) {
    return vector[index];
  } else {
    return vector;
  }
}

/// A square matrix is read as m(i, j), as m[i][j], or row after row as m[i * size + j].
template <class Matrix>
MC_INLINE decltype(auto) entry(Matrix& matrix, int row, int column, int size) {
  if constexpr (requires { matrix(row, column); }) {
    return matrix(row, column);
  } else if constexpr (requires { matrix[row][column]; }) {
    return matrix[row][column];
  } else {
    return matrix[row * size + column];
  }
}

template <class Factor>
MC_INLINE bool is_cholesky_factor(const Factor& factor, int size) {
  bool valid = true;
  for (int i = 0; i < size; ++i) {
    valid = valid && is_positive(entry(factor, i, i, size));
    for (int j = 0; j < i; ++j) valid = valid && math::is_finite<double>(entry(factor, i, j, size));
  }
  return valid;
}

/// Copies the vector into the result. If it or the factor is bad, the result is NaN instead.
template <class Vector, class Factor, class Result>
MC_INLINE bool start_normal(const Vector& vector, const Factor& factor, int size, Result& result) {
  bool valid = is_cholesky_factor(factor, size);
  for (int i = 0; i < size; ++i) valid = valid && math::is_finite(element(vector, i));
  for (int i = 0; i < size; ++i) result[i] = valid ? element(vector, i) : math::not_a_number;
  return valid;
}

template <class S, class Mean, class Factor, class Result>
MC_FN void multi_normal_cholesky(S& source, const Mean& mean, const Factor& factor, int size,
                                 Result& result) {
  if (!start_normal(mean, factor, size, result)) return;
  for (int j = 0; j < size; ++j) {
    const double z = source.normal();
    for (int i = j; i < size; ++i) result[i] = result[i] + entry(factor, i, j, size) * z;
  }
}

/// Turns w into the x that solves factor' x = w + z, for standard normals z.
template <class S, class Factor, class Result>
MC_INLINE void solve_with_noise(S& source, const Factor& factor, int size, Result& result) {
  for (int i = size - 1; i >= 0; --i) {
    double sum = result[i] + source.normal();
    for (int j = i + 1; j < size; ++j) sum -= entry(factor, j, i, size) * element(result, j);
    result[i] = sum / entry(factor, i, i, size);
  }
}

template <class S, class Mean, class Factor, class Result>
MC_FN void multi_normal_precision(S& source, const Mean& mean, const Factor& factor, int size,
                                  Result& result) {
  if (!start_normal(mean, factor, size, result)) return;
  for (int i = 0; i < size; ++i) {
    double sum = 0;
    for (int j = i; j < size; ++j) sum += entry(factor, j, i, size) * element(result, j);
    result[i] = sum;
  }
  solve_with_noise(source, factor, size, result);
}

template <class S, class Shift, class Factor, class Result>
MC_FN void multi_normal_canonical(S& source, const Shift& shift, const Factor& factor, int size,
                                  Result& result) {
  if (!start_normal(shift, factor, size, result)) return;
  for (int i = 0; i < size; ++i) {
    double sum = result[i];
    for (int j = 0; j < i; ++j) sum -= entry(factor, i, j, size) * element(result, j);
    result[i] = sum / entry(factor, i, i, size);
  }
  solve_with_noise(source, factor, size, result);
}

template <class S, class Concentrations, class Result>
MC_FN void dirichlet(S& source, const Concentrations& concentrations, int size, Result& result) {
  constexpr bool is_narrow = std::is_same_v<std::remove_cvref_t<decltype(result[0])>, float>;
  double largest = -math::infinity;
  for (int k = 0; k < size; ++k) {
    const double shape = element(concentrations, k);
    result[k] = is_positive(shape)
                    ? math::max<double>(log_of_gamma(source, shape), is_narrow ? -FLT_MAX : -DBL_MAX)
                    : math::not_a_number;
    largest = math::max(largest, element(result, k));
  }
  double total = 0;  // one NaN reaches all the elements through it
  for (int k = 0; k < size; ++k) {
    result[k] = math::exp(result[k] - largest);
    total += result[k];
  }
  for (int k = 0; k < size; ++k)
    result[k] = math::max<double>(result[k] / total, is_narrow ? FLT_MIN : DBL_MIN);
}

/// Bartlett's decomposition: the result is T T', where T is the factor times a random triangle.
template <class S, class Factor, class Result>
MC_FN void wishart(S& source, double degrees_of_freedom, const Factor& factor, int size, Result& result) {
  const auto at = [&](int row, int column) -> decltype(auto) { return entry(result, row, column, size); };
  const bool valid = is_positive(degrees_of_freedom - (size - 1)) && is_cholesky_factor(factor, size);
  for (int k = 0; k < size * size; ++k) at(k / size, k % size) = valid ? 0 : math::not_a_number;
  if (!valid) return;
  for (int j = 0; j < size; ++j) {
    for (int k = j; k < size; ++k) {
      const double value =
          k == j ? math::sqrt(gamma(source, 0.5 * (degrees_of_freedom - j), 0.5)) : source.normal();
      for (int i = k; i < size; ++i) at(i, j) = at(i, j) + entry(factor, i, k, size) * value;
    }
  }
  // From the last entry back, each overwrites a part of T that no later one reads.
  for (int i = size - 1; i >= 0; --i) {
    for (int j = i; j >= 0; --j) {
      double sum = 0;
      for (int k = 0; k <= j; ++k) sum += static_cast<double>(at(i, k)) * at(j, k);
      at(i, j) = sum;
      at(j, i) = sum;
    }
  }
}

}  // namespace mc::detail::variates
