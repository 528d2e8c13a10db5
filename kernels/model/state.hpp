// The `state` that a user's proposal or full conditional is given: one chain's parameters, as declared.
#pragma once

#include <manychain/kernels/model/parameters.hpp>

namespace mc::detail {

/// Consecutive values, for a variate that fills a vector.
template <class Element>
struct StateVector {
  Element* first;
  int stride, count;
  const char* name;

  MC_INLINE int size() const { return count; }
  MC_INLINE Element& operator[](int index) const {
    check_index(name, index, count);
    return first[static_cast<long>(index) * stride];
  }
};

template <class Element>
struct State {
  Element* first;  ///< the slot after the constant's
  int stride;

  MC_INLINE Element& operator()(Real parameter) const {
    return first[static_cast<long>(parameter.slot - constant_slot - 1) * stride];
  }
  MC_INLINE StateVector<Element> operator()(const mc::Vector& parameter) const {
    return {&(*this)(Real{parameter.slot}), stride, parameter.count, parameter.name};
  }
  /// Row after row.
  MC_INLINE StateVector<Element> operator()(const mc::Matrix& parameter) const {
    return {&(*this)(Real{parameter.slot}), stride, parameter.rows() * parameter.columns(), parameter.name};
  }
  MC_INLINE Element& operator()(const mc::Vector& parameter, int index) const {
    return (*this)(parameter[index]);
  }
  MC_INLINE Element& operator()(const mc::Matrix& parameter, int i, int j) const {
    check_index(parameter.name, j, parameter.columns());
    return (*this)(parameter)[i * parameter.columns() + j];
  }
  template <class Handle, class... Rest>
  MC_INLINE decltype(auto) operator()(const ArrayOf<Handle>& parameters, int index, Rest... rest) const {
    return (*this)(parameters[index], rest...);
  }
};

/// One chain of a vector. `first` is the array of the slot after the constant's.
template <class Lane>
MC_INLINE State<RealOf<Lane>> state_of(Array<Lane> first, int chain) {
  return {reinterpret_cast<RealOf<Lane>*>(first.first) + chain, array_stride * width_of<Lane>};
}

}  // namespace mc::detail
