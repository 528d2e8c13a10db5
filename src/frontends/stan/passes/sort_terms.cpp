// A density is likelihood if its variate holds no parameter. A term follows the densities in it, through any
// variable.
#include "frontends/stan/ir/rewriter.hpp"
#include "frontends/stan/passes/passes.hpp"

namespace mc::detail::stan {
namespace {

enum Holds : unsigned {
  parameter = 1,
  data = 2,
  density_of_data = 4,
  density_of_parameter = 8,
  fixed_tail = 16
};

unsigned held_by_mark(Mark mark, unsigned value, unsigned variate) {
  if (mark == Mark::parameter) return parameter;
  const unsigned kept = value & (parameter | data);
  const unsigned of_variate = ((variate & parameter) != 0 ? density_of_parameter : 0U) |
                              ((variate & data) != 0 ? density_of_data : 0U);
  if (of_variate != 0) return kept | of_variate;
  return kept | (mark == Mark::density ? density_of_data : (value & parameter) != 0 ? 0U : fixed_tail);
}

class TermSorter final : public Rewriter {
 public:
  explicit TermSorter(const Code& code) : Rewriter(code), of_values_(code.nodes.size()) {
    std::vector<unsigned> of_arrays;
    for (const Memory& array : code.arrays)
      of_arrays.push_back(array.role == Memory::input ? parameter : array.is_observed ? data : 0U);
    for (bool has_grown = true; has_grown;) {
      has_grown = false;
      code.visit(code.top, [&](Id id, const Node& node) {
        unsigned held = node.op == Op::store ? of_values_[node.operands[1]] : 0;
        for (const Id array : node.arrays) held |= of_arrays[array];
        for (const Id operand : node.operands) held |= node.is_pure() ? of_values_[operand] : 0;
        if (node.op == Op::mark)
          held = held_by_mark(static_cast<Mark>(node.which), of_values_[node.operands.front()],
                              of_values_[node.operands.back()]);
        if (node.op != Op::loop) of_values_[id] = held;
        for (const Id array : node.arrays)
          has_grown = std::exchange(of_arrays[array], held) != held || has_grown;
      });
    }
  }

  std::optional<Text> doubt;

 private:
  Id rewrite(Id id, const Node& node) override {
    if (node.op == Op::mark) return operand(node, 0);
    if (node.op != Op::target || node.which != static_cast<int>(Part::unsorted)) return copy(id, node);
    const unsigned held = of_values_[node.operands.front()];
    const unsigned densities = held & (density_of_data | density_of_parameter);
    const bool is_plain_constant = (held & (fixed_tail | parameter)) == fixed_tail;
    const char* const why = densities == (density_of_data | density_of_parameter)
                                ? "has both data and parameters as its variate"
                            : densities == 0 && !is_plain_constant ? "holds no distribution"
                                                                   : nullptr;
    if (why != nullptr && !doubt) doubt = {why, (*old.texts)[node.text].place};
    Node sorted = node;
    sorted.which = static_cast<int>(
        (densities != 0 ? densities & density_of_data : held & data) != 0 ? Part::likelihood : Part::prior);
    return copy(id, sorted);
  }

  std::vector<unsigned> of_values_;
};

}  // namespace

SortedTerms sort_terms(const Code& code) {
  TermSorter sorter(code);
  return {sorter.run(), sorter.doubt};
}

}  // namespace mc::detail::stan
