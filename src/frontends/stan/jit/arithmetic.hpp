// The pure nodes of the IR as instructions.
#pragma once

#include "frontends/stan/ir/code.hpp"
#include "frontends/stan/jit/symbolic.hpp"

namespace mc::detail::stan::jit {

inline Type type_of(Kind kind, bool is_varying) {
  return is_varying ? (kind == Kind::truth ? Type::mask : Type::lane)
                    : (kind == Kind::real ? Type::word : Type::integer);
}

Value number(Writer& out, double value);
Value lane(LaneWriter& out, double value);

/// Of a node whose result follows from its operands.
Value computed(LaneWriter& out, const Node& node, const std::vector<Value>& operands);
/// The results of a Special.
std::vector<Value> special_results(LaneWriter& out, const Node& node, std::vector<Value> operands);

using SumVariables = std::array<Value, lanes_of_a_sum>;
void add_to_sum(LaneWriter& out, const SumVariables& sum, Value term);

}  // namespace mc::detail::stan::jit
