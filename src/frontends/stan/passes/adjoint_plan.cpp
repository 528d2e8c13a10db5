// Activity, and the choice between computing anew and the tape.
#include "frontends/stan/passes/adjoint_plan.hpp"

#include <algorithm>

namespace mc::detail::stan {
namespace {

/// In operations on lanes. A push and a pop cost about as much, and memory too.
constexpr int most_recomputed = 4;

}  // namespace

AdjointPlan::AdjointPlan(const Code& code, const Block& top, Id source)
    : facts(code.nodes.size()), active_arrays(code.arrays.size()), code_(code) {
  if (source == nothing) return;
  active_arrays[source] = true;
  while (std::exchange(has_grown_, false)) follow(top);
  plan_closed(top);
}

std::vector<Id> AdjointPlan::inputs_of(const Node& node) {
  if (node.op == Op::plus || node.op == Op::target) return node.operands;
  std::vector<Id> inputs;
  for (std::size_t k = 1; (node.op == Op::link || node.op == Op::store) && k < node.operands.size(); k += 2)
    inputs.push_back(node.operands[k]);
  return inputs;
}

bool AdjointPlan::follow(const Block& block) {
  bool has_active = false;
  for (const Id id : block) {
    const Node& node = code_[id];
    bool is_active = false;
    for (const Id input : inputs_of(node)) {
      is_active = is_active || facts[input].is_active;
      if (facts[input].is_active && facts[input].home != &block) facts[input].is_shared = true;
    }
    if (node.op == Op::load || node.op == Op::store || node.op == Op::dense) {
      for (const Id array : node.arrays) is_active = is_active || active_arrays[array];
      for (const Id array : node.arrays) {
        if (is_active && !active_arrays[array]) active_arrays[array] = has_grown_ = true;
      }
    }
    const bool in_body = follow(node.body);
    facts[id].is_active = follow(node.other) || in_body || is_active;
    facts[id].home = &block;
    has_active = has_active || facts[id].is_active;
  }
  return has_active;
}

void AdjointPlan::plan_closed(const Block& block) {
  std::set<Id> written;  // from here on
  for (auto at = block.rbegin(); at != block.rend(); ++at) {
    const Node& node = code_[*at];
    if (node.is_pure()) continue;
    const Accesses accesses = code_.accesses({*at});
    written.insert(accesses.written.begin(), accesses.written.end());
    if (!node.has_blocks() || !facts[*at].is_active) continue;
    const auto is_open = [&](Id array) {
      return active_arrays[array] && !accesses.declared.contains(array) && written.contains(array);
    };
    facts[*at].is_closed =
        std::ranges::none_of(accesses.read, is_open) && std::ranges::none_of(accesses.written, is_open);
    for (const Block* inner : {&node.body, &node.other})
      facts[*at].is_closed ? plan_closed(*inner) : plan_taped(*inner, written);
  }
}

void AdjointPlan::plan_taped(const Block& block, const std::set<Id>& unstable) {
  for (const Id id : block) {
    const Node& node = code_[id];
    facts[id].is_taped = true;
    if (!facts[id].is_active) continue;
    if (node.op == Op::link) {
      for (std::size_t k = 1; k < node.operands.size(); k += 2) {
        if (facts[node.operands[k]].is_active) need(node.operands[k + 1], unstable);
      }
    } else if (node.op == Op::dense) {
      for (const Id size : node.operands) need(size, unstable);
    } else if (node.op == Op::load || node.op == Op::store || node.op == Op::branch ||
               (node.op == Op::loop && node.arrays.empty())) {
      need(node.operands.front(), unstable);
    }
    plan_taped(node.body, unstable);
    plan_taped(node.other, unstable);
  }
}

int AdjointPlan::cost_of(Id id, const std::set<Id>& unstable) {
  const Node& node = code_[id];
  if (!facts[id].is_taped || facts[id].is_saved || node.op == Op::loop) return 0;
  if (node.op == Op::link) return cost_of(node.operands.front(), unstable);
  if (facts[id].cost >= 0) return facts[id].cost;
  const bool is_simple =
      node.op <= Op::negate || node.op == Op::plus || node.op == Op::spread || node.op == Op::to_real;
  // A real for all chains loses digits on the tape, so no index may come from one.
  const bool is_of_ints = node.is_pure() && std::ranges::all_of(node.operands, [&](Id own) {
                            return code_[own].kind != Kind::real && !code_[own].is_varying;
                          });
  const bool is_stable = node.op == Op::load && !unstable.contains(node.array());
  int cost = !(is_simple || is_of_ints || is_stable)                             ? most_recomputed + 1
             : node.is_varying && node.op != Op::spread && node.op != Op::negate ? 1
                                                                                 : 0;
  for (std::size_t k = 0; k < node.operands.size() && cost <= most_recomputed; ++k)
    cost += cost_of(node.operands[k], unstable);
  return facts[id].cost = cost;
}

void AdjointPlan::need(Id id, const std::set<Id>& unstable) {
  if (cost_of(id, unstable) <= most_recomputed) return;
  // A value and its negative are often both derivatives.
  const Op op = code_[id].op;
  if (op == Op::link || op == Op::negate) return need(code_[id].operands.front(), unstable);
  facts[id].is_saved = true;
}

}  // namespace mc::detail::stan
