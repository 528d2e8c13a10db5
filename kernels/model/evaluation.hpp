// The `at` that a model's density is given: one evaluation, at one point for each chain.
#pragma once

#include <manychain/kernels/model/target.hpp>
#include <manychain/kernels/model/transforms.hpp>

namespace mc {

/// The type of a value that can be assigned to, for declarations that `auto` cannot make.
template <class At>
using Value = typename std::remove_reference_t<At>::Value;

namespace detail {

template <class Lane, Pass pass, class Record = Tape<Lane, pass>>
class Evaluation {
 public:
  using TapeType = Record;
  using Values = typename Record::Values;
  using Value = Variable<TapeType>;

  MC_INLINE Evaluation(TapeType* tape, Values values, Values variables, Heat<Lane> heat)
      : tape_(tape),
        values_(values),
        variables_(variables),
        heat_(heat),
        likelihood_(heat.likelihood_sum(share().count)) {}

  // Parameters.
  MC_INLINE Value operator()(Real parameter) const {
    return parameter_at(tape_, values_, parameter.slot, parameter.origin);
  }
  MC_INLINE ParameterVector<TapeType> operator()(const mc::Vector& parameter) const {
    return {tape_, values_, parameter.slot, parameter.count, parameter.name, parameter.origin};
  }
  MC_INLINE MatrixOf<ParameterVector<TapeType>> operator()(const mc::Matrix& parameter) const {
    return {{tape_, values_, parameter.slot, parameter.rows() * parameter.columns(), parameter.name,
             parameter.origin},
            parameter.rows(),
            parameter.columns()};
  }
  MC_INLINE Value operator()(const mc::Vector& parameter, int index) const {
    return (*this)(parameter[index]);
  }
  MC_INLINE Value operator()(const mc::Matrix& parameter, int i, int j) const {
    return (*this)(parameter)(i, j);
  }
  template <class Handle, class... Rest>
  MC_INLINE auto operator()(const ArrayOf<Handle>& parameters, int index, Rest... rest) const {
    return (*this)(parameters[index], rest...);
  }
  template <class Handle>
  void operator()(const ArrayOf<Handle>& parameters) const = delete;  // choose one: at(parameters, index)

  // Terms of the log density. A vector adds each of its elements.
  template <Operand Term>
  MC_INLINE void prior(Term term, const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
    add(prior_, heat_.includes_prior ? heat_.inverse_temperature : Lane(1), term, "prior", {file, line});
  }
  template <Operand Term>
  MC_INLINE void likelihood(Term term, const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
    add(likelihood_, heat_.inverse_temperature, term, "likelihood", {file, line});
  }

  /// Calls body(row) for rows that carry no value from one to the next. What a row records is freed
  /// when it ends, so memory does not grow with their number.
  template <class Body>
  MC_INLINE void rows(int count, Body body) {
    const auto outside = tape_->begin_rows();
    for_own_rows(tape_, count, [&](int row) {
      const TapeSize mark = tape_->used;
      body(row);
      tape_->sweep(mark);
    });
    tape_->end_rows(outside);
  }

  // Working values, which can be assigned to.
  template <Scalar T>
  MC_INLINE Value value(T initial) const {
    return {tape_, initial};
  }
  MC_INLINE LocalVector<TapeType> vector(int size) const { return {tape_, size}; }
  template <VectorLike T>
  MC_INLINE LocalVector<TapeType> vector(const T& initial) const {
    const LocalVector<TapeType> copy(tape_, initial.size());
    copy.assign(initial);
    return copy;
  }
  MC_INLINE auto matrix(int row_count, int column_count) const {
    return local_matrix(tape_, row_count, column_count);
  }

  /// Maps an unconstrained parameter between bounds that may be any expressions, and adds the Jacobian.
  template <Scalar Lower, Scalar Upper>
  MC_INLINE Value between(const Value& free, Lower lower, Upper upper, const char* file = __builtin_FILE(),
                          int line = __builtin_LINE()) {
    const Value width = value(upper - lower);
    add(jacobian_, Lane(1), mc::log(width) + detail::apply<LogLogisticDerivative>(free), "bounds",
        {file, line});
    return lower + width * mc::inverse_logit(free);
  }

  // Derived quantities.
  template <Operand T>
  MC_INLINE void report(const Derived& derived, T values) const {
    if constexpr (VectorLike<T>) {
      check_sizes(derived.size(), values.size());
      if constexpr (reports) {
        for_own_rows(tape_, values.size(), [&](int k) { report(derived, k, values.element(k)); });
      }
    } else {
      check_sizes(derived.size(), 1);
      report(derived, 0, values);
    }
  }
  template <Scalar T>
  MC_INLINE void report(const Derived& derived, int index, [[maybe_unused]] T element) const {
    check_index(derived.name, index, derived.size());
    if constexpr (reports) variables_[derived.variable + index] = value_of<Lane>(element);
    if constexpr (TapeType::inspects) MC_ON_HOST(tape_->inspector->reported[derived.variable + index] = true);
  }
  template <Scalar T>
  MC_INLINE void report(const Derived& derived, int i, int j, T element) const {
    check_index(derived.name, i, derived.row_count);
    check_index(derived.name, j, derived.column_count);
    report(derived, i * derived.column_count + j, element);
  }

  MC_INLINE Density<Lane> totals() const {
    if (heat_.includes_prior) return {jacobian_.value(), prior_.value() + likelihood_.value()};
    return {prior_.value() + jacobian_.value(), likelihood_.value()};
  }

 private:
  static constexpr bool reports = pass == Pass::report || pass == Pass::inspect;

  MC_INLINE RowShare share() const { return TapeType::may_split ? tape_->share : RowShare(); }

  template <class Term>
  MC_INLINE void add(Sum<Lane>& total, [[maybe_unused]] Lane weight, const Term& term,
                     [[maybe_unused]] const char* kind, [[maybe_unused]] Place place) {
    if constexpr (pass == Pass::report) {
      return;
    } else if constexpr (VectorLike<Term>) {
      rows(term.size(), [&](int k) { add(total, weight, term.element(k), kind, place); });
    } else {
      // Outside of rows the first share counts a term. All record it, since it may hold a sum that they
      // share.
      const bool counts = share().index == 0;
      if constexpr (pass != Pass::gradient) total += counts ? value_of<Lane>(term) : Lane(0);
      if constexpr (Expression<Term>) tape_->add_gradient(term, counts ? weight : Lane(0));
      if constexpr (TapeType::inspects) {
        MC_ON_HOST(tape_->inspector->note_term(kind, place, value_of<Lane>(term)));
        MC_ON_HOST(tape_->inspector->outside_rows += share().count > 1 ? value_of<Lane>(term) : 0);
      }
    }
  }

  TapeType* tape_;
  Values values_, variables_;
  Heat<Lane> heat_;

  Sum<Lane> prior_, likelihood_, jacobian_;
};

}  // namespace detail
}  // namespace mc
