// Each value has a register of its own. A step costs more than its arithmetic, so two common runs become one
// step each.
#include "frontends/stan/evaluator/bytecode.hpp"

#include <manychain/kernels/generated/special.hpp>

namespace mc::detail::stan {
namespace {

class Assembler {
 public:
  Assembler(const Code& code, Bytecode& out)
      : code_(code),
        out_(out),
        places_(code.nodes.size()),
        uses_(code.nodes.size()),
        is_merged_(code.nodes.size()) {
    code.visit(code.top, [&](Id /*id*/, const Node& node) {
      for (const Id operand : node.operands) ++uses_[operand];
    });
    block(code.top);
    out.steps.push_back({stop});
  }

 private:
  Form form(Id id) const { return form_of(code_[id].kind, code_[id].is_varying); }
  int here() const { return static_cast<int>(out_.steps.size()); }
  int reserve(Form form, int count = 1) {
    return std::exchange(out_.registers[form], out_.registers[form] + count);
  }
  int at(const Node& node, std::size_t k) const {
    return k < node.operands.size() ? places_[node.operands[k]] : 0;
  }
  int emit(Step step) {
    out_.steps.push_back(step);
    return here() - 1;
  }

  /// Which operand of a sum of lanes is a product that nothing else needs; or -1.
  int product_in(const Node& node, const std::set<Id>& own) const {
    for (int k = 0; node.op == Op::add && node.is_varying && k < 2; ++k) {
      const Id id = node.operands[k];
      if (code_[id].op == Op::multiply && uses_[id] == 1 && own.contains(id)) return k;
    }
    return -1;
  }

  /// Whether three nodes are `array[index] += amount`.
  bool is_addition(const Block& nodes, std::size_t k) const {
    if (k + 2 >= nodes.size()) return false;
    const Node& load = code_[nodes[k]];
    const Node& sum = code_[nodes[k + 1]];
    const Node& store = code_[nodes[k + 2]];
    return load.op == Op::load && sum.op == Op::add && store.op == Op::store &&
           load.array() == store.array() && code_.arrays[load.array()].is_varying &&
           sum.operands[0] == nodes[k] && store.operands == Block{load.operands[0], nodes[k + 1]} &&
           form(load.operands[0]) == ints && uses_[nodes[k]] == 1 && uses_[nodes[k + 1]] == 1;
  }

  void block(const Block& nodes) {
    const std::set<Id> own(nodes.begin(), nodes.end());
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      const Node& node = code_[nodes[k]];
      if (is_addition(nodes, k)) {
        k += 2;
      } else if (const int product = product_in(node, own); product >= 0) {
        is_merged_[node.operands[product]] = true;
      }
    }
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      const Node& node = code_[nodes[k]];
      if (is_addition(nodes, k)) {
        emit({add_to_lane, node.array(), at(node, 0), at(code_[nodes[k + 1]], 1)});
        k += 2;
      } else if (const int product = product_in(node, own); product >= 0) {
        const Node& factors = code_[node.operands[product]];
        emit({step_code(Op::fma, lanes), places_[nodes[k]] = reserve(lanes), at(factors, 0), at(factors, 1),
              at(node, 1 - product)});
      } else if (!is_merged_[nodes[k]]) {
        step(nodes[k], node);
      }
    }
  }

  void loop(Id id, const Node& node) {
    const int index = places_[id] = reserve(ints);
    const int holds = reserve(ints);
    emit({step_code(Op::constant, ints), index});
    const int top = here();
    std::vector<int> exits;
    if (!node.operands.empty()) {
      emit({step_code(Op::less, ints), holds, index, at(node, 0)});
      exits.push_back(emit({jump_unless, 0, holds}));
    }
    if (!node.arrays.empty()) {
      emit({step_code(Op::constant, ints), holds});
      emit({step_code(Op::load, ints), holds, holds, 0, node.array()});
      exits.push_back(emit({jump_unless, 0, holds}));
    }
    const int first = here();
    block(node.body);
    // A loop with a flag goes through its tests again, whether or not this step jumps.
    emit({next_turn, node.arrays.empty() ? first : top, index, node.operands.empty() ? index : at(node, 0)});
    if (!node.arrays.empty()) emit({jump, top});
    for (const int exit : exits) out_.steps[exit].to = here();
  }

  void branch(const Node& node) {
    int exit = emit({jump_unless, 0, at(node, 0)});
    block(node.body);
    if (!node.other.empty()) {
      const int past = emit({jump});
      out_.steps[std::exchange(exit, past)].to = here();
      block(node.other);
    }
    out_.steps[exit].to = here();
  }

  void step(Id id, const Node& node) {
    if (node.op == Op::loop) return loop(id, node);
    if (node.op == Op::branch) return branch(node);
    if (node.op == Op::declare) return;
    if (node.op == Op::part) {
      places_[id] = at(node, 0) + node.which;
      return;
    }
    places_[id] =
        node.kind == Kind::none ? 0 : reserve(form(id), node.op == Op::special ? most_special_results : 1);
    const bool has_own_form = node.operands.empty() || node.op == Op::select || node.op == Op::draw;
    Step made{step_code(node.op, form(has_own_form ? id : node.operands.front())), places_[id], at(node, 0),
              at(node, 1), at(node, 2)};
    if (node.op == Op::constant) {
      made.a =
          node.kind == Kind::real ? static_cast<int>(out_.constants.size()) : static_cast<int>(node.number);
      if (node.kind == Kind::real) out_.constants.push_back(node.number);
    } else if (node.op == Op::load || node.op == Op::store) {
      const Form own = form_of(code_.arrays[node.array()].kind, code_.arrays[node.array()].is_varying);
      made.code = form(node.operands[0]) != lanes ? step_code(node.op, own)
                  : node.op == Op::load           ? gather_step + static_cast<int>(own)
                                                  : scatter_step;
      made.c = node.array();
    } else if (node.op == Op::special) {
      made.code = step_code(Op::special, form(id));
      made.c = detail(node);
    } else if (node.op == Op::target || node.op == Op::weight || node.op == Op::any) {
      made.b = node.which;
      made.c = node.text;
    } else if (!node.is_pure() && node.op != Op::push && node.op != Op::pop) {
      if (node.op == Op::dense)
        made.code = step_code(Op::dense, form_of(Kind::real, code_.arrays[node.array()].is_varying));
      made.c = detail(node);
    }
    emit(made);
  }

  int detail(const Node& node) {
    Node& own = out_.details.emplace_back(node);
    // The checks show their operands as numbers, and so need their forms too.
    for (Id& operand : own.operands) operand = 3 * places_[operand] + form(operand);
    return static_cast<int>(out_.details.size()) - 1;
  }

  const Code& code_;
  Bytecode& out_;
  std::vector<int> places_, uses_;
  std::vector<bool> is_merged_;
};

}  // namespace

Bytecode::Bytecode(const Code& code) : arrays(code.arrays), texts(code.texts) {
  const Assembler assembler(code, *this);
}

}  // namespace mc::detail::stan
