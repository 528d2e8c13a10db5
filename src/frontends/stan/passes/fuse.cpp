// Two loops of one count may run as one if, in every array that links them, each turn touches only its own
// element. What stands between them moves in front of the first, if the second needs it, and otherwise stays
// behind.
#include <algorithm>
#include <map>

#include "frontends/stan/passes/passes.hpp"

namespace mc::detail::stan {
namespace {

bool meet(const std::set<Id>& one, const std::set<Id>& other) {
  const bool is_smaller = one.size() < other.size();
  return std::ranges::any_of(is_smaller ? one : other,
                             [&](Id id) { return (is_smaller ? other : one).contains(id); });
}

/// One or more nodes of a block, as the rest of the block sees them.
struct Footprint {
  std::set<Id> read, written, used, defined;

  void add(const Footprint& other) {
    read.insert(other.read.begin(), other.read.end());
    written.insert(other.written.begin(), other.written.end());
    used.insert(other.used.begin(), other.used.end());
    defined.insert(other.defined.begin(), other.defined.end());
  }
  bool must_follow(const Footprint& earlier) const {
    return meet(used, earlier.defined) || meet(read, earlier.written) || meet(written, earlier.written) ||
           meet(written, earlier.read);
  }
};

class Fuser {
 public:
  Fuser(Code& code, Block& block) : code_(code), block_(block) {
    constexpr std::size_t farthest = 400;
    for (std::size_t second = 0; second < block.size(); ++second) {
      if (!is_counted(block[second])) continue;
      for (std::size_t first = second; first-- > second - std::min(second, farthest);) {
        if (!can_fuse(first, second) || !fuse(first, second)) continue;
        second = std::ranges::find(block, fused_) - block.begin();
        first = second;
      }
    }
    for (const Id id : block) {
      for (Block* inner : {&code.nodes[id].body, &code.nodes[id].other}) {
        const Fuser nested(code, *inner);
      }
    }
  }

 private:
  bool is_counted(Id id) const { return code_[id].op == Op::loop && code_[id].arrays.empty(); }

  const Footprint& footprint(Id id) {
    const auto [entry, is_new] = footprints_.try_emplace(id);
    Footprint& own = entry->second;
    if (!is_new) return own;
    const Accesses accesses = code_.accesses({id});
    own = {accesses.read, accesses.written, {}, {id}};
    for (const Id array : code_[id].has_blocks() ? accesses.declared : std::set<Id>()) {
      own.read.erase(array);
      own.written.erase(array);
    }
    code_.visit({id}, [&](Id /*id*/, const Node& node) {
      own.used.insert(node.operands.begin(), node.operands.end());
    });
    return own;
  }

  bool can_fuse(std::size_t first, std::size_t second) {
    const Id one = block_[first];
    const Id other = block_[second];
    if (!is_counted(one) || code_[one].operands != code_[other].operands) return false;
    const Footprint& early = footprint(one);
    const Footprint& late = footprint(other);
    if (!meet(early.written, late.read) && !meet(early.written, late.written)) return false;
    // A loop that only adds to the target needs no tape. It would, if joined to one whose results live on.
    for (std::size_t later = second + 1; late.written.empty() && later < block_.size(); ++later) {
      if (meet(early.written, footprint(block_[later]).read)) return false;
    }
    bool is_elementwise = true;
    for (const auto& [loop, partner] : {std::pair(one, &late), std::pair(other, &early)}) {
      code_.visit(code_[loop].body, [&, index = loop, rest = partner](Id /*id*/, const Node& node) {
        for (const Id array : node.arrays) {
          const bool is_shared = (rest->read.contains(array) || rest->written.contains(array)) &&
                                 (early.written.contains(array) || late.written.contains(array));
          if (is_shared && !((node.op == Op::load || node.op == Op::store) && node.operands[0] == index))
            is_elementwise = false;
        }
      });
    }
    return is_elementwise;
  }

  bool fuse(std::size_t first, std::size_t second) {
    const Id one = block_[first];
    const Id other = block_[second];
    Footprint needed = footprint(other);
    Block before;
    Block after;
    for (std::size_t k = second - 1; k > first; --k) {
      const Footprint& own = footprint(block_[k]);
      const bool is_needed = needed.must_follow(own);
      if (is_needed && own.must_follow(footprint(one))) return false;
      if (is_needed) needed.add(own);
      (is_needed ? before : after).push_back(block_[k]);
    }
    before.insert(before.begin(), one);
    after.insert(after.end(), before.begin(), before.end());
    block_.erase(block_.begin() + static_cast<long>(second));
    std::ranges::reverse_copy(after, block_.begin() + static_cast<long>(first));
    code_.visit(code_[other].body, [&](Id id, const Node& /*node*/) {
      std::ranges::replace(code_.nodes[id].operands, other, one);
    });
    Block& body = code_.nodes[one].body;
    body.insert(body.end(), code_[other].body.begin(), code_[other].body.end());
    footprints_.erase(fused_ = one);
    return true;
  }

  Code& code_;
  Block& block_;
  std::map<Id, Footprint> footprints_;
  Id fused_ = nothing;
};

}  // namespace

void fuse_loops(Code& code) { const Fuser fuser(code, code.top); }

}  // namespace mc::detail::stan
