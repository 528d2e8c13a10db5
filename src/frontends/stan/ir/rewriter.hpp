// The base of a pass: it copies a Code through an Emitter, and a pass overrides what it changes.
#pragma once

#include "frontends/stan/ir/emitter.hpp"

namespace mc::detail::stan {

class Rewriter {
 public:
  explicit Rewriter(const Code& from);
  Rewriter(const Rewriter&) = delete;
  Rewriter& operator=(const Rewriter&) = delete;
  virtual ~Rewriter() = default;

  Code run() {
    block(old.top);
    return out.finish();
  }

 protected:
  /// Emits what stands for the node, and returns its value if it has one.
  virtual Id rewrite(Id id, const Node& node) { return copy(id, node); }
  virtual void block(const Block& nodes) {
    for (const Id id : nodes) values[id] = rewrite(id, old[id]);
  }
  /// The new form of an array.
  virtual Memory memory_for(Id array) { return old.arrays[array]; }

  Id copy(Id id, const Node& node);
  Id operand(const Node& node, std::size_t k) const { return values[node.operands[k]]; }
  std::vector<Id> operands(const Node& node) const;
  /// One that is not local is added when it is first asked for.
  Id array(Id old_array);
  /// The new arrays that the block writes, of those that are in scope.
  virtual std::set<Id> written_in(const Block& nodes);

  const Code& old;
  Emitter out;
  std::vector<Id> values, arrays;  ///< the new for the old
};

}  // namespace mc::detail::stan
