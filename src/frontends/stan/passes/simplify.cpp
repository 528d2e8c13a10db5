// Unrolls small loops, and splits into scalars an array that is only read and written at fixed places. The
// states of a small mixture, or the coefficients of a narrow regression, then stay in registers.
#include "frontends/stan/ir/rewriter.hpp"
#include "frontends/stan/passes/passes.hpp"

namespace mc::detail::stan {
namespace {

class Unroller final : public Rewriter {
 public:
  explicit Unroller(const Code& code)
      : Rewriter(code), is_unrolled_(code.nodes.size()), elements_(code.arrays.size()) {
    constexpr int most_elements = 64;
    weigh(code.top, false);
    for (const Memory& array : code.arrays)
      is_split_.push_back(array.role == Memory::local && array.capacity > 1 &&
                          array.capacity <= most_elements);
    code.visit(code.top, [&](Id /*id*/, const Node& node) {
      const bool is_fixed = (node.op == Op::load || node.op == Op::store) &&
                            code.is_constant(node.operands[0]) && code[node.operands[0]].number >= 0 &&
                            code[node.operands[0]].number < code.arrays[node.array()].capacity;
      for (const Id array : node.arrays)
        is_split_[array] = is_split_[array] && (is_fixed || node.op == Op::declare);
    });
  }

 private:
  /// Returns the nodes that the block will have.
  long weigh(const Block& nodes, bool is_in_loop) {
    long total = 0;
    for (const Id id : nodes) {
      const Node& node = old[id];
      const long inner = weigh(node.body, is_in_loop || node.op == Op::loop) + weigh(node.other, is_in_loop);
      const long count = node.op == Op::loop ? old.fixed_count(node) : -1;
      // A loop that runs once an evaluation gains little, and would cost the compiler time.
      is_unrolled_[id] = count == 1 || (count > 0 && count <= (is_in_loop ? 32 : 4) &&
                                        count * inner <= (is_in_loop ? 320 : 160));
      total +=
          (node.op == Op::link || node.op == Op::declare ? 0 : 1) + (is_unrolled_[id] ? count : 1) * inner;
    }
    return total;
  }

  std::set<Id> written_in(const Block& nodes) override {
    const Accesses accesses = old.accesses(nodes);
    std::set<Id> written;
    for (const Id own : accesses.written) {
      if (!is_split_[own] && !accesses.declared.contains(own)) written.insert(array(own));
    }
    old.visit(nodes, [&](Id /*id*/, const Node& node) {
      if (node.op == Op::store && is_split_[node.array()] && !accesses.declared.contains(node.array()))
        written.insert(element(node));
    });
    return written;
  }

  Id element(const Node& node) const {
    return elements_[node.array()][static_cast<std::size_t>(old[node.operands[0]].number)];
  }

  Id rewrite(Id id, const Node& node) override {
    if (is_unrolled_[id]) {
      for (int index = 0; index < old.fixed_count(node); ++index) {
        values[id] = out.integer(index);
        block(node.body);
      }
      return nothing;
    }
    if (node.arrays.empty() || !is_split_[node.array()]) return copy(id, node);
    if (node.op == Op::load) return out.load(element(node));
    if (node.op == Op::store) {
      out.store(element(node), operand(node, 1));
      return nothing;
    }
    Memory one = old.arrays[node.array()];
    elements_[node.array()].resize(std::exchange(one.capacity, 1));
    for (Id& element : elements_[node.array()]) element = out.declare(one);
    return nothing;
  }

  std::vector<bool> is_unrolled_, is_split_;
  std::vector<std::vector<Id>> elements_;
};

}  // namespace

Code simplified(Code code, bool unrolls) {
  constexpr int most_rounds = 6;
  prune(code);
  for (int round = 0; round < most_rounds; ++round) {
    const Accesses before = code.accesses(code.top);
    code = unrolls ? Unroller(code).run() : Rewriter(code).run();
    prune(code);
    if (!unrolls || code.accesses(code.top).nodes == before.nodes) break;
  }
  return code;
}

}  // namespace mc::detail::stan
