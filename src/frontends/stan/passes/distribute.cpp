// A sum qualifies if it is a scalar of the target's own block, which is set once, is then only added to, and
// is read last by the target alone.
#include <algorithm>
#include <map>

#include "frontends/stan/passes/passes.hpp"

namespace mc::detail::stan {
namespace {

class Distributor {
 public:
  explicit Distributor(Code& code) : code_(code), uses_(code.nodes.size()), accesses_(code.arrays.size()) {
    survey(code.top);
    for (const auto& [id, block] : targets_) try_target(id, *block);
  }

  bool has_changed = false;

 private:
  struct Access {
    Id node;
    Block* block;
  };

  void survey(Block& block) {
    for (const Id id : block) {
      Node& node = code_.nodes[id];
      for (const Id operand : node.operands) ++uses_[operand];
      for (const Id array : node.arrays) accesses_[array].push_back({id, &block});
      if (node.op == Op::target && node.which != static_cast<int>(Part::seed))
        targets_.push_back({id, &block});
      survey(node.body);
      survey(node.other);
    }
  }

  /// The summands, as far as nothing else needs their sums.
  std::vector<Id> leaves_of(Id root) const {
    std::vector<Id> leaves;
    for (std::vector<Id> waiting{root}; !waiting.empty();) {
      const Id id = waiting.back();
      waiting.pop_back();
      if (code_[id].op == Op::plus && uses_[id] == 1) {
        waiting.insert(waiting.end(), code_[id].operands.rbegin(), code_[id].operands.rend());
      } else {
        leaves.push_back(id);
      }
    }
    return leaves;
  }

  /// The stores of a sum, each with the terms that it adds; or nothing if it is not one.
  std::vector<std::pair<Access, std::vector<Id>>> additions_to(Id last_load, const Block& home) const {
    const std::vector<Access>& all = accesses_[code_[last_load].array()];
    const auto is_scalar = [&](const Access& access) {
      const Node& node = code_[access.node];
      return node.op == Op::declare ||
             ((node.op == Op::load || node.op == Op::store) && code_.is(node.operands[0], 0));
    };
    if (all.size() % 2 == 0 || all.size() < 3 || !std::ranges::all_of(all, is_scalar) ||
        all.back().node != last_load || uses_[last_load] != 1 || code_[all[0].node].op != Op::declare ||
        code_[all[1].node].op != Op::store || all[0].block != &home || all[1].block != &home ||
        all.back().block != &home)
      return {};
    std::vector additions{std::pair(all[1], leaves_of(code_[all[1].node].operands[1]))};
    for (std::size_t k = 2; k + 1 < all.size(); k += 2) {
      const Node& store = code_[all[k + 1].node];
      if (store.op != Op::store || all[k].block != all[k + 1].block || uses_[all[k].node] != 1) return {};
      additions.emplace_back(all[k + 1], leaves_of(store.operands[1]));
      if (std::erase(additions.back().second, all[k].node) != 1) return {};
    }
    return additions;
  }

  void replace(const Access& access, const std::vector<Id>& terms, Node target) {
    Block made;
    for (const Id term : terms) {
      target.operands = {term};
      made.push_back(static_cast<Id>(code_.nodes.size()));
      code_.nodes.push_back(target);
    }
    const auto place = access.block->erase(std::ranges::find(*access.block, access.node));
    access.block->insert(place, made.begin(), made.end());
  }

  void try_target(Id id, Block& block) {
    std::vector<Id> leaves = leaves_of(code_[id].operands.front());
    const auto has_moved = [&](Id leaf) {
      if (code_[leaf].op != Op::load) return false;
      const auto additions = additions_to(leaf, block);
      for (const auto& [store, terms] : additions) replace(store, terms, code_[id]);
      return !additions.empty();
    };
    if (std::erase_if(leaves, has_moved) == 0) return;
    replace({id, &block}, leaves, code_[id]);
    has_changed = true;
  }

  Code& code_;
  std::vector<int> uses_;
  std::vector<std::vector<Access>> accesses_;
  std::vector<Access> targets_;
};

}  // namespace

void distribute_sums(Code& code) {
  while (Distributor(code).has_changed) prune(code);
}

}  // namespace mc::detail::stan
