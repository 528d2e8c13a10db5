// The IR as a flat list of steps on registers, for the evaluator.
#pragma once

#include "frontends/stan/ir/code.hpp"

namespace mc::detail::stan {

/// The three files of registers. A condition is an int, or a lane of 0s and 1s.
enum Form { ints, numbers, lanes };

constexpr int step_code(Op op, Form form) { return 3 * static_cast<int>(op) + form; }

/// The steps that no node has.
enum Extra {
  jump = step_code(Op::region, lanes) + 1,
  jump_unless,
  next_turn,
  gather_step,
  scatter_step = gather_step + 3,
  add_to_lane,
  stop
};

/// Its form is that of its operands, or of its array. `to` is a register, or the step to jump to.
struct Step {
  int code = 0, to = 0, a = 0, b = 0, c = 0;
};

struct Bytecode {
  explicit Bytecode(const Code& code);

  std::vector<Step> steps;
  std::vector<double> constants;
  /// The nodes of the steps that need more than three operands, with registers in place of those.
  std::vector<Node> details;
  int registers[3] = {};  ///< of each form
  std::vector<Memory> arrays;
  std::shared_ptr<const std::vector<Text>> texts;
};

inline Form form_of(Kind kind, bool is_varying) {
  return is_varying ? lanes : kind == Kind::real ? numbers : ints;
}

}  // namespace mc::detail::stan
