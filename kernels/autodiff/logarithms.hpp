// Gives an operation a constrained parameter's log x and log(1 - x) from its transform, so that a density
// stays finite where x itself rounds onto its bound. It sees through at(x), 1 - at(x) and log1p(-at(x)).
#pragma once

#include <manychain/kernels/autodiff/variable.hpp>

namespace mc::detail {

template <class T>
concept IsVariable = std::is_base_of_v<Variable<typename T::Tape>, T>;

template <class Operation>
concept ReadsLogs = Operation::takes_logs;

/// To any other operation it is the plain expression, which is how `truncated` passes it on.
template <class Plain>
struct OperandWithLogs : Plain {
  math::WithLogs<typename Plain::Lane> logs;
  SlotAdjoint adjoint_of_logs;
};

/// All chains take the same branch.
template <class Tape>
MC_INLINE auto with_logs(const Variable<Tape>& x) {
  using Logs = math::WithLogs<typename Tape::Lane>;
  using Result = OperandWithLogs<decltype(traced(x))>;
  if (x.origin.scale == Scale::log)
    return Result{traced(x), Logs::of_log(x.value, *x.origin.value), {x.origin.slot}};
  if (x.origin.scale == Scale::logit)
    return Result{traced(x), Logs::of_logit(*x.origin.value), {x.origin.slot}};
  return Result{traced(x), Logs::of_value(x.value), {x.slot}};
}

template <Constant C, class Tape>
MC_INLINE auto with_logs(const Node<Subtract, C, Variable<Tape>>& difference) {
  using Lane = typename Tape::Lane;
  using Logs = math::WithLogs<Lane>;
  using Result = OperandWithLogs<decltype(traced(difference))>;
  const Variable<Tape>& x = difference.operands.rest.first;
  const bool is_complement = x.origin.scale == Scale::logit && difference.operands.first == 1;
  Logs logs = is_complement ? Logs::of_logit(-*x.origin.value) : Logs::of_value(difference.value);
  logs.derivative = -logs.derivative;
  logs.log_derivative = -logs.log_derivative;
  logs.log_complement_derivative = -logs.log_complement_derivative;
  return Result{traced(difference), logs, {is_complement ? x.origin.slot : x.slot}};
}

template <class T>
concept MayHaveLogs = requires(const T operand) {
  with_logs(operand);
};

template <ReadsLogs Operation, MayHaveLogs First, class... Rest>
struct NodeMaker<Operation, First, Rest...> {
  static MC_INLINE auto make(const First& first, const Rest&... rest) {
    return Node<Operation, decltype(with_logs(first)), decltype(traced(rest))...>(with_logs(first),
                                                                                  traced(rest)...);
  }
};

// These two keep their variable, and so its origin.

template <Constant C, IsVariable X>
struct NodeMaker<Subtract, C, X> {
  using Kept = Variable<typename X::Tape>;
  static MC_INLINE auto make(const C& constant, const Kept& x) {
    return Node<Subtract, C, Kept>(constant, x);
  }
};

template <IsVariable X>
struct NodeMaker<Negate, X> {
  using Kept = Variable<typename X::Tape>;
  static MC_INLINE auto make(const Kept& x) { return Node<Negate, Kept>(x); }
};

template <class Tape>
struct NodeMaker<Log1p, Node<Negate, Variable<Tape>>> {
  static MC_INLINE auto make(const Node<Negate, Variable<Tape>>& negated) {
    return apply<LogComplement>(negated.operands.first);
  }
};

}  // namespace mc::detail
