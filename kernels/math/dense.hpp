// Decompositions of small matrices, a chain to a lane, each with its adjoint. They choose pivots and
// rotations by selection, so all chains stay in step. A matrix is anything with [], row after row.
#pragma once

#include <manychain/kernels/math/lane.hpp>

namespace mc::detail::dense {

/// In place, from the lower triangle. It leaves NaNs if the matrix is not positive definite.
template <class M>
MC_OUTLINE void cholesky(M a, int n) {
  using Lane = std::remove_reference_t<decltype(a[0])>;
  for (int j = 0; j < n; ++j) {
    Lane inverse(0);
    for (int i = j; i < n; ++i) {
      Lane rest = a[i * n + j];
      for (int k = 0; k < j; ++k) rest -= a[i * n + k] * a[j * n + k];
      if (i == j) inverse = Lane(1) / math::sqrt(rest);
      a[j * n + i] = Lane(0);
      a[i * n + j] = rest * inverse;
    }
  }
}

/// Turns the factor's adjoint into that of the matrix's lower triangle.
template <class M>
MC_OUTLINE void cholesky_adjoint(M factor, M adjoint, int n) {
  using Lane = std::remove_reference_t<decltype(factor[0])>;
  for (int j = n - 1; j >= 0; --j) {
    const Lane inverse = Lane(1) / factor[j * n + j];
    for (int i = n - 1; i >= j; --i) {
      const Lane of_rest = adjoint[i * n + j] * (i == j ? Lane(0.5) * inverse : inverse);
      adjoint[j * n + j] -= of_rest * factor[i * n + j];
      if (i > j) adjoint[j * n + i] = Lane(0);
      adjoint[i * n + j] = of_rest;
      for (int k = 0; k < j; ++k) {
        adjoint[i * n + k] -= of_rest * factor[j * n + k];
        adjoint[j * n + k] -= of_rest * factor[i * n + k];
      }
    }
  }
}

/// Replaces the n x m matrix `x` with the inverse of `lower` times it.
template <class M>
MC_OUTLINE void solve_lower(M lower, M x, int n, int m) {
  using Lane = std::remove_reference_t<decltype(x[0])>;
  for (int i = 0; i < n; ++i) {
    const Lane inverse = Lane(1) / lower[i * n + i];
    for (int j = 0; j < m; ++j) {
      Lane rest = x[i * m + j];
      for (int k = 0; k < i; ++k) rest -= lower[i * n + k] * x[k * m + j];
      x[i * m + j] = rest * inverse;
    }
  }
}

template <class M>
MC_OUTLINE void solve_lower_adjoint(M lower, M x, M of_lower, M of_x, int n, int m) {
  using Lane = std::remove_reference_t<decltype(x[0])>;
  for (int i = n - 1; i >= 0; --i) {
    const Lane inverse = Lane(1) / lower[i * n + i];
    for (int j = 0; j < m; ++j) {
      const Lane of_rest = of_x[i * m + j] = of_x[i * m + j] * inverse;
      for (int k = 0; k <= i; ++k) of_lower[i * n + k] -= of_rest * x[k * m + j];
      for (int k = 0; k < i; ++k) of_x[k * m + j] -= of_rest * lower[i * n + k];
    }
  }
}

template <class M>
MC_INLINE void set_identity(M a, int n) {
  using Lane = std::remove_reference_t<decltype(a[0])>;
  for (int k = 0; k < n * n; ++k) a[k] = Lane(k % (n + 1) == 0 ? 1 : 0);
}

/// Exchanges two runs of `count` elements, for the chains of the mask.
template <class Mask, class M>
MC_INLINE void exchange(Mask where, M a, int first, int second, int count, int stride = 1) {
  for (int k = 0; k < count * stride; k += stride) {
    const auto kept = a[first + k];
    a[first + k] = math::select(where, a[second + k], kept);
    a[second + k] = math::select(where, kept, a[second + k]);
  }
}

/// By Gauss and Jordan, with row pivots. It spoils `a`. The determinant is its log size, and then its sign.
template <class M>
MC_OUTLINE void invert(M a, M inverse, M determinant, int n) {
  using Lane = std::remove_reference_t<decltype(a[0])>;
  set_identity(inverse, n);
  Lane log_size(0);
  Lane sign(1);
  for (int j = 0; j < n; ++j) {
    for (int i = j + 1; i < n; ++i) {
      const auto is_larger = math::abs(a[i * n + j]) > math::abs(a[j * n + j]);
      if (!math::any(is_larger)) continue;
      exchange(is_larger, a, i * n, j * n, n);
      exchange(is_larger, inverse, i * n, j * n, n);
      sign = math::select(is_larger, -sign, sign);
    }
    const Lane pivot = a[j * n + j];
    log_size =
        math::select(log_size == Lane(-math::infinity), log_size, log_size + math::log(math::abs(pivot)));
    sign = math::select(pivot < Lane(0), -sign, sign);
    const Lane scale = Lane(1) / pivot;
    for (int k = 0; k < n; ++k) {
      a[j * n + k] *= scale;
      inverse[j * n + k] *= scale;
    }
    for (int i = 0; i < n; ++i) {
      const Lane factor = a[i * n + j];
      for (int k = 0; k < n && i != j; ++k) {
        a[i * n + k] -= factor * a[j * n + k];
        inverse[i * n + k] -= factor * inverse[j * n + k];
      }
    }
  }
  determinant[0] = log_size;
  determinant[1] = sign;
}

/// to = left times right, either of which may be read transposed.
template <bool turns_left, bool turns_right, class M>
MC_INLINE void multiply(M to, M left, M right, int n) {
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      std::remove_reference_t<decltype(to[0])> sum(0);
      for (int k = 0; k < n; ++k)
        sum += left[turns_left ? k * n + i : i * n + k] * right[turns_right ? j * n + k : k * n + j];
      to[i * n + j] = sum;
    }
  }
}

/// The adjoints of the results are left at 0, here and below.
template <class M>
MC_OUTLINE void invert_adjoint(M spare, M inverse, M of_a, M of_inverse, M of_determinant, int n) {
  using Lane = std::remove_reference_t<decltype(spare[0])>;
  multiply<true, false>(spare, inverse, of_inverse, n);
  for (int k = 0; k < n * n; ++k) {
    spare[k] = (k % (n + 1) == 0 ? of_determinant[0] : Lane(0)) - spare[k];
    of_inverse[k] = Lane(0);
  }
  multiply<false, true>(of_a, spare, inverse, n);
  of_determinant[0] = of_determinant[1] = Lane(0);
}

template <class M, class Lane>
MC_INLINE void rotate(M a, int first, int second, int count, int stride, Lane cosine, Lane sine) {
  for (int k = 0; k < count * stride; k += stride) {
    const Lane kept = a[first + k];
    a[first + k] = cosine * kept - sine * a[second + k];
    a[second + k] = sine * kept + cosine * a[second + k];
  }
}

/// Of a symmetric matrix, which it spoils, by Jacobi's cyclic method. The values rise, and the vectors are
/// columns.
template <class M>
MC_OUTLINE void eigen(M a, M vectors, M values, int n) {
  using Lane = std::remove_reference_t<decltype(a[0])>;
  constexpr int most_sweeps = 40;
  set_identity(vectors, n);
  Lane floor(0);
  for (int k = 0; k < n * n; ++k) floor = math::max(floor, math::abs(a[k]));
  floor *= Lane(is_single<Lane> ? 1e-9 : 1e-18);
  bool has_turned = true;
  for (int sweep = 0; sweep < most_sweeps && has_turned; ++sweep) {
    has_turned = false;
    for (int p = 0; p < n; ++p) {
      for (int q = p + 1; q < n; ++q) {
        const auto matters = math::abs(a[q * n + p]) > floor;
        if (!math::any(matters)) continue;
        has_turned = true;
        const Lane ratio = (a[q * n + q] - a[p * n + p]) / (Lane(2) * a[q * n + p]);
        const Lane size = Lane(1) / (math::abs(ratio) + math::sqrt(ratio * ratio + Lane(1)));
        const Lane tangent = math::select(matters, math::select(ratio < Lane(0), -size, size), Lane(0));
        const Lane cosine = Lane(1) / math::sqrt(tangent * tangent + Lane(1));
        rotate(a, p, q, n, n, cosine, tangent * cosine);
        rotate(a, p * n, q * n, n, 1, cosine, tangent * cosine);
        rotate(vectors, p, q, n, n, cosine, tangent * cosine);
        a[q * n + p] = a[p * n + q] = math::select(matters, Lane(0), a[q * n + p]);
      }
    }
  }
  for (int j = 0; j < n; ++j) {
    values[j] = a[j * n + j];
    for (int i = j; i > 0 && math::any(values[i] < values[i - 1]); --i) {
      exchange(values[i] < values[i - 1], vectors, i, i - 1, n, n);
      exchange(values[i] < values[i - 1], values, i, i - 1, 1);
    }
  }
}

template <class M>
MC_OUTLINE void eigen_adjoint(M spare, M vectors, M values, M of_a, M of_vectors, M of_values, int n) {
  using Lane = std::remove_reference_t<decltype(spare[0])>;
  multiply<true, false>(spare, vectors, of_vectors, n);
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j)
      spare[i * n + j] =
          i == j ? of_values[i] : math::weighted(spare[i * n + j], Lane(1) / (values[j] - values[i]));
    of_values[i] = Lane(0);
  }
  multiply<false, false>(of_vectors, vectors, spare, n);
  multiply<false, true>(of_a, of_vectors, vectors, n);
  for (int k = 0; k < n * n; ++k) of_vectors[k] = Lane(0);
}

}  // namespace mc::detail::dense
