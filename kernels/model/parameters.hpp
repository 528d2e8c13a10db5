// A model's handles to its parameters and derived quantities, and how each was declared.
#pragma once

#include <manychain/kernels/autodiff/logarithms.hpp>
#include <manychain/kernels/model/data_views.hpp>

namespace mc {
namespace detail {

/// Where a parameter's log or logit is kept: so many slots before its value.
struct OriginPlace {
  Scale scale = Scale::own;
  int distance = 0;

  friend bool operator==(const OriginPlace&, const OriginPlace&) = default;
};

template <class Tape>
MC_INLINE Variable<Tape> parameter_at(Tape* tape, typename Tape::Values values, int slot,
                                      OriginPlace origin) {
  return {tape, values[slot], slot, {origin.scale, slot - origin.distance, &values[slot - origin.distance]}};
}

}  // namespace detail

struct Real {
  int slot = detail::constant_slot;
  detail::OriginPlace origin{};
};
using Positive = Real;
using Bounded = Real;

struct Vector {
  int slot = detail::constant_slot;
  int count = 0;
  const char* name = "";
  detail::OriginPlace origin{};

  MC_INLINE int size() const { return count; }
  MC_INLINE Real operator[](int index) const {
    detail::check_index(name, index, count);
    return {slot + index, origin};
  }
};
using Ordered = Vector;
using Simplex = Vector;

struct Matrix {
  int slot = detail::constant_slot;
  int row_count = 0, column_count = 0;
  const char* name = "";
  detail::OriginPlace origin{};

  MC_INLINE int rows() const { return row_count; }
  MC_INLINE int columns() const { return column_count; }
  MC_INLINE Real operator()(int i, int j) const {
    detail::check_index(name, i, row_count);
    detail::check_index(name, j, column_count);
    return {slot + i * column_count + j, origin};
  }
};

/// Parameters of one kind and size, from Builder::array.
template <class Handle>
struct ArrayOf : Handle {
  int length = 0, stride = 0;
  const char* array_name = "";

  MC_INLINE int size() const { return length; }
  MC_INLINE Handle operator[](int index) const {
    detail::check_index(array_name, index, length);
    Handle handle = *this;
    handle.slot += index * stride;
    return handle;
  }
};

/// A quantity that the model computes and reports.
struct Derived {
  int variable = 0;
  int row_count = 1, column_count = 1;
  const char* name = "";

  MC_INLINE int size() const { return row_count * column_count; }
};

namespace detail {

/// A constant, plus multiples of up to three earlier parameters.
struct Affine {
  static constexpr int most_terms = 3;
  Number constant;
  int terms = 0;
  int slots[most_terms] = {};
  Number factors[most_terms] = {};
};

/// One call of the builder. Its slots hold its coordinates, then a simplex's logarithms or a matrix's factor,
/// and then its values where they differ from the coordinates.
struct Declaration {
  enum class Kind {
    free,
    integer,
    above,
    below,
    between,
    ordered,
    ordered_above,
    simplex,
    correlation,
    covariance,
    periodic,
    derived
  };

  Kind kind = Kind::free;
  bool is_latent = false;   ///< it is not reported
  bool is_product = false;  ///< of its Cholesky factor and that one's transpose
  int order = 0;            ///< a Cholesky factor's rows
  int first_coordinate = 0, coordinates = 0;
  int first_variable = 0, variables = 0;
  int first_slot = 0;
  Affine lower{}, upper{};
  int cut = 0;  ///< the coordinates left out, where this is a block's share of a declaration

  MC_INLINE int inner_slots() const { return kind == Kind::simplex || is_product ? variables : 0; }
  MC_INLINE int value_slot() const {
    return first_slot + (kind == Kind::free || kind == Kind::integer ? 0 : coordinates + cut + inner_slots());
  }
};

/// Parameters' values in consecutive slots.
template <class TapeType>
struct ParameterVector : Subscripted<ParameterVector<TapeType>> {
  using Tape = TapeType;
  static constexpr bool is_mutable = false;

  Tape* tape;
  typename Tape::Values values;
  int slot, count;
  const char* name;
  OriginPlace origin;

  MC_INLINE ParameterVector(Tape* owner, typename Tape::Values all, int first, int size, const char* called,
                            OriginPlace from)
      : tape(owner), values(all), slot(first), count(size), name(called), origin(from) {}

  MC_INLINE int size() const { return count; }
  MC_INLINE Variable<Tape> element(int index) const {
    return parameter_at(tape, values, slot + index, origin);
  }
  MC_INLINE ParameterVector segment(int first, int size) const {
    check_segment(name, first, size, count);
    return {tape, values, slot + first, size, name, origin};
  }
};

}  // namespace detail
}  // namespace mc
