// What reverse-mode differentiation must know of a block before it writes any of it.
//
// A loop or a branch that leaves nothing behind but terms of the target is *closed*: its reverse sweep
// follows at once, turn by turn, with all its values at hand. Any other is *taped*: its reverse comes later,
// and needs the indices and the derivatives again. Those are computed anew where that is cheap, and otherwise
// pushed on the tape.
#pragma once

#include "frontends/stan/ir/code.hpp"

namespace mc::detail::stan {

class AdjointPlan {
 public:
  /// The gradient is in the array `source`, which may be `nothing`.
  AdjointPlan(const Code& code, const Block& top, Id source);

  struct Facts {
    const Block* home = nullptr;
    bool is_active = false;  ///< a derivative passes through it, or through a node in it
    bool is_shared = false;  ///< an inner block adds to its adjoint, which must then be a variable
    bool is_closed = false;
    bool is_taped = false;  ///< it is in a taped loop or branch
    bool is_saved = false;
    int cost = -1;  ///< of computing it anew, once that is known
  };
  std::vector<Facts> facts;
  std::vector<bool> active_arrays;

  /// The operands to which a node hands its adjoint.
  static std::vector<Id> inputs_of(const Node& node);

 private:
  bool follow(const Block& block);
  void plan_closed(const Block& block);
  void plan_taped(const Block& block, const std::set<Id>& unstable);
  int cost_of(Id id, const std::set<Id>& unstable);
  void need(Id id, const std::set<Id>& unstable);

  const Code& code_;
  bool has_grown_ = true;
};

}  // namespace mc::detail::stan
