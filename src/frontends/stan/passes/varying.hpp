// Which values and arrays of a density may differ from chain to chain.
#pragma once

#include <algorithm>

#include "frontends/stan/ir/code.hpp"

namespace mc::detail::stan {

class Varying {
 public:
  explicit Varying(const Code& code) : values(code.nodes.size()), code_(code), levels_(code.arrays.size()) {
    for (const Memory& array : code.arrays)
      arrays.push_back(array.role == Memory::input || array.role == Memory::output);
    while (std::exchange(has_grown_, false)) follow(code.top, 0);
  }

  std::vector<bool> values, arrays;

  /// Whether the chains may part ways at this branch or loop.
  bool controls(const Node& node) const {
    return node.op != Op::region && ((!node.operands.empty() && values[node.operands.front()]) ||
                                     (!node.arrays.empty() && arrays[node.array()]));
  }

 private:
  /// `level` counts the enclosing branches and loops that vary.
  void follow(const Block& block, int level) {
    for (const Id id : block) {
      const Node& node = code_[id];
      const bool varies = node.op == Op::epsilon ||
                          std::ranges::any_of(node.operands, [&](Id own) { return values[own]; }) ||
                          std::ranges::any_of(node.arrays, [&](Id own) { return arrays[own]; });
      if (node.op == Op::declare) levels_[node.array()] = level;
      if (node.is_pure() || node.op == Op::load) values[id] = varies;
      for (const Id array : node.arrays) {
        const bool writes = node.op == Op::store || node.op == Op::dense || node.op == Op::region;
        // A region may read what varies from outside it.
        if (writes && !arrays[array] && (varies || level > levels_[array] || node.op == Op::region))
          arrays[array] = has_grown_ = true;
      }
      const int inner = level + (node.has_blocks() && controls(node) ? 1 : 0);
      follow(node.body, inner);
      follow(node.other, inner);
    }
  }

  const Code& code_;
  std::vector<int> levels_;  ///< at which each array is declared
  bool has_grown_ = true;
};

}  // namespace mc::detail::stan
