// Puts a note ahead of each watched node, and runs the code.
#include "frontends/stan/forms/trace.hpp"

#include "frontends/stan/evaluator/runner.hpp"

namespace mc::detail::stan {
namespace {

void add_notes(Code& code, Block& block, const std::set<Id>& watched) {
  const auto note = [&](Id id, std::vector<Id> operands) {
    code.nodes.push_back({.op = Op::note, .operands = std::move(operands), .which = id});
    return static_cast<Id>(code.nodes.size()) - 1;
  };
  Block noted;
  for (const Id id : block) {
    Node& node = code.nodes[id];
    add_notes(code, node.body, watched);
    add_notes(code, node.other, watched);
    const bool has_index = node.op == Op::load || node.op == Op::store;
    if (watched.contains(id) && node.op != Op::loop)
      noted.push_back(note(id, has_index ? Block{node.operands.front()} : Block()));
    noted.push_back(id);
    if (!watched.contains(id) || node.op != Op::loop) continue;
    node.body.insert(node.body.begin(), note(id, {id}));
    noted.push_back(note(id, node.operands));
  }
  block = std::move(noted);
}

}  // namespace

double trace(Code code, int dimension, const std::set<Id>& watched,
             const std::function<void(const Event&)>& use) {
  add_notes(code, code.top, watched);
  Runner runner(code);
  Event event{};
  runner.watcher = [&](Id node, int operand) {
    const bool is_loop = code[node].op == Op::loop;
    event = {is_loop ? node : event.loop, is_loop ? operand : event.turn, node, operand,
             static_cast<double>(--runner.steps)};
    use(event);
  };
  runner.run(trial_point(dimension));
  return static_cast<double>(runner.steps);
}

}  // namespace mc::detail::stan
