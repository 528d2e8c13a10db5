// Marks what the effects need, and sweeps the rest away. Stores that nothing can read go first.
#include <algorithm>
#include <map>

#include "frontends/stan/passes/passes.hpp"

namespace mc::detail::stan {
namespace {

void drop_dead_stores(Code& code, Block& block) {
  std::set<Id> unread;
  for (const Id id : block) {
    if (code[id].op == Op::declare) unread.insert(code[id].array());
  }
  std::map<Id, std::set<Id>> overwritten;
  for (auto at = block.rbegin(); at != block.rend(); ++at) {
    Node& node = code.nodes[*at];
    if (node.op == Op::store) {
      if (unread.contains(node.array()) || !overwritten[node.array()].insert(node.operands.front()).second)
        *at = nothing;
    } else if (!node.is_pure()) {
      drop_dead_stores(code, node.body);
      drop_dead_stores(code, node.other);
      for (const Id array : code.accesses({*at}).read) {
        unread.erase(array);
        overwritten.erase(array);
      }
    }
  }
  std::erase(block, nothing);
}

class Liveness {
 public:
  explicit Liveness(const Code& code)
      : code_(code),
        is_live_(code.nodes.size()),
        parents_(code.nodes.size(), nothing),
        writers_(code.arrays.size()),
        declarations_(code.arrays.size(), nothing) {
    code.visit(code.top, [&](Id id, const Node& node) { note(id, node); });
    while (!waiting_.empty()) {
      const Id id = waiting_.back();
      waiting_.pop_back();
      if (id != nothing && !is_live_[id]) revive(id);
    }
  }

  void sweep(Code& code, Block& block) const {
    std::erase_if(block, [&](Id id) { return !is_live_[id]; });
    for (const Id id : block) {
      sweep(code, code.nodes[id].body);
      sweep(code, code.nodes[id].other);
    }
  }

 private:
  void note(Id id, const Node& node) {
    for (const Block* inner : {&node.body, &node.other}) {
      for (const Id child : *inner) parents_[child] = id;
    }
    if (node.op == Op::declare) declarations_[node.array()] = id;
    if (node.op == Op::push || node.op == Op::pop) pushes_[node.which].push_back(id);
    const bool writes = node.op == Op::store || node.op == Op::dense || node.op == Op::region;
    for (const Id array : node.arrays) {
      if (writes) (code_.arrays[array].role == Memory::local ? writers_[array] : waiting_).push_back(id);
    }
    if (node.op == Op::target && node.which == static_cast<int>(Part::seed)) {
      Id region = id;
      while (code_[region].op != Op::region) region = parents_[region];
      writers_[code_[region].arrays.back()].push_back(id);
    } else if (node.op >= Op::target && node.op <= Op::draw) {
      waiting_.push_back(id);
    }
  }

  void wait_for(std::vector<Id>& nodes) {
    waiting_.insert(waiting_.end(), nodes.begin(), nodes.end());
    nodes.clear();
  }

  void revive(Id id) {
    const Node& node = code_[id];
    is_live_[id] = true;
    waiting_.push_back(parents_[id]);
    waiting_.insert(waiting_.end(), node.operands.begin(), node.operands.end());
    // Unrolling may have made several of a pair, which stay or go together.
    if (node.op == Op::pop) wait_for(pushes_[node.which]);
    for (const Id array : node.arrays) {
      waiting_.push_back(declarations_[array]);
      if (node.op == Op::load || node.op == Op::dense || node.has_blocks()) wait_for(writers_[array]);
    }
  }

  const Code& code_;
  std::vector<bool> is_live_;
  std::vector<Id> parents_;
  std::vector<std::vector<Id>> writers_;
  std::vector<Id> declarations_, waiting_;
  std::map<int, std::vector<Id>> pushes_;
};

}  // namespace

void prune(Code& code) {
  drop_dead_stores(code, code.top);
  Liveness(code).sweep(code, code.top);
}

}  // namespace mc::detail::stan
