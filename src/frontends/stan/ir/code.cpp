// Walks and prints the IR.
#include "frontends/stan/ir/code.hpp"

#include <algorithm>

namespace mc::detail::stan {
namespace {

constexpr const char* op_names[] = {
#define MC_ANY(name, ...) #name,
#define MC_REAL MC_ANY
#define MC_COMPARISON MC_ANY
#include "frontends/stan/ir/arithmetic.hpp"
#define MC_OP(name) #name,
    MC_OTHER_OPS(MC_OP)
#undef MC_OP
};

void add_lines(const Code& code, const Block& block, std::size_t depth, std::string& text) {
  constexpr const char* kinds[] = {"", "truth", "int", "real"};
  constexpr const char* parts[] = {"prior", "likelihood", "jacobian", "unsorted", "seed"};
  const std::string indent(2 * depth, ' ');
  for (const Id id : block) {
    const Node& node = code[id];
    if (node.op == Op::constant) continue;
    text += indent;
    if (node.kind != Kind::none)
      text += fmt::format("{}{} %{} = ", node.is_varying ? "varying " : "",
                          kinds[static_cast<int>(node.kind)], id);
    text += op_names[static_cast<int>(node.op)];
    if (node.op == Op::target || node.op == Op::weight) {
      text.append(" ") += parts[node.which];
    } else if (node.which != 0) {
      text += fmt::format(".{}", node.which);
    }
    for (const Id array : node.arrays) text += fmt::format(" {}#{}", code.arrays[array].name, array);
    if (node.op == Op::declare) text += fmt::format("[{}]", code.arrays[node.array()].capacity);
    for (const Id operand : node.operands)
      text +=
          code.is_constant(operand) ? fmt::format(" {}", code[operand].number) : fmt::format(" %{}", operand);
    if (node.text != nothing)
      text +=
          fmt::format("  // line {} {}", (*code.texts)[node.text].place.line, (*code.texts)[node.text].words);
    text += '\n';
    add_lines(code, node.body, depth + 1, text);
    if (!node.other.empty()) text += indent + "else\n";
    add_lines(code, node.other, depth + 1, text);
  }
}

}  // namespace

void Code::visit(const Block& block, const std::function<void(Id, const Node&)>& use) const {
  for (const Id id : block) {
    use(id, nodes[id]);
    visit(nodes[id].body, use);
    visit(nodes[id].other, use);
  }
}

bool Code::holds(const Block& block, Op op) const {
  return std::ranges::any_of(block, [&](Id id) {
    return nodes[id].op == op || holds(nodes[id].body, op) || holds(nodes[id].other, op);
  });
}

bool Code::leaves_on_tape(const Block& block) const {
  std::set<int> pushed;
  std::set<int> popped;
  visit(block, [&](Id /*id*/, const Node& node) {
    if (node.op == Op::push || node.op == Op::pop) (node.op == Op::push ? pushed : popped).insert(node.which);
  });
  return !std::ranges::includes(popped, pushed);
}

Accesses Code::accesses(const Block& block) const {
  Accesses found;
  visit(block, [&](Id /*id*/, const Node& node) {
    ++found.nodes;
    const bool does_both = node.op == Op::dense || node.op == Op::region;
    for (const Id array : node.arrays) {
      if (node.op == Op::load || node.op == Op::loop || does_both) found.read.insert(array);
      if (node.op == Op::store || node.op == Op::declare || node.op == Op::fits || does_both)
        found.written.insert(array);
      if (node.op == Op::declare) found.declared.insert(array);
    }
  });
  return found;
}

std::string Code::text() const {
  std::string text;
  add_lines(*this, top, 0, text);
  return text;
}

}  // namespace mc::detail::stan
