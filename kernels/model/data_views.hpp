// A model's views of its data. The builder owns the memory, on the host and on the device.
#pragma once

#include <manychain/kernels/autodiff/variable.hpp>
#include <manychain/kernels/core/grid.hpp>

namespace mc {
namespace detail {

/// The same values on both sides, so that a model can read them in its constructor too.
template <class T>
struct Mirrored {
  const T* host = nullptr;
  const T* device = nullptr;

  MC_INLINE const T* get() const {
#ifdef __CUDA_ARCH__
    return device;
#else
    return host;
#endif
  }
  MC_INLINE Mirrored from(int index) const { return {host + index, device + index}; }
};

}  // namespace detail

/// A vector of data.
struct Column : detail::Subscripted<Column> {
  using Tape = void;
  static constexpr bool is_mutable = false;

  const char* name = "";
  detail::Mirrored<double> in_double;
  detail::Mirrored<float> in_single;
  int count = 0;
  int following = 0;  ///< the elements after it, in the data that it is a segment of

  MC_INLINE int size() const { return count; }
  /// For code that takes a plain array. It points to the memory of the side that calls it.
  MC_INLINE const double* data() const { return in_double.get(); }
  template <class Real>
  MC_INLINE const Real* as() const {
    return detail::Numbers{in_double.get(), in_single.get()}.as<Real>();
  }
  MC_INLINE Number element(int index) const { return {data()[index], in_single.get()[index]}; }
  MC_INLINE Column segment(int first, int size) const {
    detail::check_segment(name, first, size, count);
    return {{}, name, in_double.from(first), in_single.from(first), size, following + count - first - size};
  }
};

/// A matrix of data: X(i, j), X.row(i), X.rows(), X.columns(), X * vector.
using DataMatrix = detail::MatrixOf<Column>;

/// Positions in another vector, from 0. In the data they count from 1, as in Stan and R.
struct Indices {
  const char* name = "";
  detail::Mirrored<int> values;
  int count = 0, level_count = 0;

  MC_INLINE int size() const { return count; }
  /// The length of the vector that they point into.
  MC_INLINE int levels() const { return level_count; }
  MC_INLINE int operator[](int index) const {
    detail::check_index(name, index, count);
    return values.get()[index];
  }
};

}  // namespace mc
