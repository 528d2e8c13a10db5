// Simpler forms of pure nodes. None changes a finite result, but for rounding.
#include <algorithm>

#include <manychain/kernels/generated/special.hpp>

#include "frontends/stan/ir/emitter.hpp"
#include "frontends/stan/ir/integers.hpp"

namespace mc::detail::stan {
namespace {

std::optional<double> computed(const Node& node, double a, double b, double c) {
  switch (node.op) {
#define MC_ANY(name, arity, ...) \
  case Op::name:                 \
    return node.kind == Kind::integer ? wrapped_int(static_cast<std::int64_t>(__VA_ARGS__)) : __VA_ARGS__;
#define MC_REAL(name, arity, ...) \
  case Op::name:                  \
    return __VA_ARGS__;
#define MC_COMPARISON MC_REAL
#include "frontends/stan/ir/arithmetic.hpp"
    case Op::plus: return a + b;
    case Op::quotient: return quotient_of(static_cast<int>(a), static_cast<int>(b));
    case Op::remainder: return remainder_of(static_cast<int>(a), static_cast<int>(b));
    case Op::negation: return a == 0;
    case Op::any:
    case Op::to_real: return a;
    case Op::to_integer: return truncated_int(a);
    default: return std::nullopt;
  }
}

/// A constant's value, also where it has been spread.
std::optional<double> constant_in(const Code& code, Id id) {
  const Node& node = code[code[id].op == Op::spread ? code[id].operands.front() : id];
  return node.op == Op::constant ? std::optional(node.number) : std::nullopt;
}

}  // namespace

Id Emitter::folded_logic(const Node& node) {
  const std::vector<Id>& in = node.operands;
  const auto is = [&](int k, double value) { return constant_in(code, in[k]) == value; };
  switch (node.op) {
    case Op::both:
      return is(0, 1) || is(1, 0) || in[0] == in[1] ? in[1] : is(0, 0) || is(1, 1) ? in[0] : nothing;
    case Op::either:
      return is(0, 0) || is(1, 1) || in[0] == in[1] ? in[1] : is(0, 1) || is(1, 0) ? in[0] : nothing;
    case Op::negation: return code[in[0]].op == Op::negation ? code[in[0]].operands[0] : nothing;
    case Op::select:
      if (code[in[0]].op == Op::negation) return apply(Op::select, {code[in[0]].operands[0], in[2], in[1]});
      return is(0, 1) || in[1] == in[2] ? in[1] : is(0, 0) ? in[2] : nothing;
    default: break;
  }
  if (!node.is_comparison()) return nothing;
  const Node& left = code[in[0]];
  // A condition that has been made an int.
  if (node.op == Op::equal && is(1, 0) && left.op == Op::select && constant_in(code, left.operands[1]) == 1 &&
      constant_in(code, left.operands[2]) == 0)
    return apply(Op::negation, {left.operands[0]});
  const auto as_int = [&](Id id) {
    const Node& own = code[id];
    return own.op == Op::to_real ? own.operands[0]
           : own.op == Op::constant && own.number == truncated_int(own.number)
               ? integer(static_cast<int>(own.number))
               : nothing;
  };
  if (node.is_varying || left.kind != Kind::real || as_int(in[0]) == nothing || as_int(in[1]) == nothing)
    return nothing;
  return apply(node.op, {as_int(in[0]), as_int(in[1])});
}

Id Emitter::folded(const Node& node) {
  const std::vector<Id>& in = node.operands;
  if (in.empty() || node.op == Op::link || node.op == Op::spread) return nothing;
  const auto number = [&](const Node& of, std::size_t k) {
    return k < of.operands.size() ? constant_in(code, of.operands[k]).value_or(0) : 0;
  };
  const auto is_all_constant = [&](const Node& of) {
    return std::ranges::all_of(of.operands, [&](Id id) { return constant_in(code, id).has_value(); });
  };
  const auto result = [&](double value) {
    return node.is_varying ? spread(constant(node.kind, value)) : constant(node.kind, value);
  };
  if (const auto value = is_all_constant(node)
                             ? computed(node, number(node, 0), number(node, 1), number(node, 2))
                             : std::nullopt)
    return result(*value);
  const Node& first = code[in[0]];
  const auto is = [&](int k, double value) { return constant_in(code, in[k]) == value; };
  switch (node.op) {
    case Op::part: {
      if (!is_all_constant(first)) return nothing;
      double results[most_special_results] = {};
      special_function(static_cast<Special>(first.which), number(first, 0), number(first, 1),
                       number(first, 2), results);
      return result(results[node.which]);
    }
    case Op::plus: return is(0, 0) ? in[1] : is(1, 0) ? in[0] : nothing;
    case Op::add:
      if (code[in[1]].op == Op::negate) return apply(Op::subtract, {in[0], code[in[1]].operands[0]});
      if (node.kind == Kind::integer && code.is_constant(in[0])) return apply(Op::add, {in[1], in[0]});
      // So that (i + 1) - 1 is the loop's own index, by which loops are fused.
      if (node.kind == Kind::integer && code.is_constant(in[1]) && first.op == Op::add &&
          code.is_constant(first.operands[1]))
        return apply(Op::add, {first.operands[0], apply(Op::add, {first.operands[1], in[1]})});
      return is(0, 0) ? in[1] : is(1, 0) ? in[0] : nothing;
    case Op::subtract:
      if (node.kind == Kind::integer && code.is_constant(in[1]))
        return apply(Op::add, {in[0], apply(Op::negate, {in[1]})});
      return is(1, 0) ? in[0] : nothing;
    case Op::multiply:
      if (is(0, -1) || is(1, -1)) return apply(Op::negate, {in[is(0, -1) ? 1 : 0]});
      return is(0, 1) || is(1, 0) ? in[1] : is(1, 1) || is(0, 0) ? in[0] : nothing;
    case Op::divide:
      // The reciprocal then leaves the loop. Data keep their exact quotients.
      if (node.is_varying && homes_[in[1]].depth < homes_[in[0]].depth)
        return apply(Op::multiply, {in[0], apply(Op::divide, {real(1), in[1]})});
      return is(1, 1) ? in[0] : nothing;
    case Op::negate: return first.op == Op::negate ? first.operands[0] : nothing;
    case Op::log: return first.op == Op::exp ? first.operands[0] : nothing;
    case Op::floor: return first.op == Op::to_real ? in[0] : nothing;
    case Op::to_integer: return first.op == Op::to_real ? first.operands[0] : nothing;
    default: return folded_logic(node);
  }
}

}  // namespace mc::detail::stan
