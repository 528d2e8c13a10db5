// A node becomes a statement. The compiler drops what a Want does not need, and contracts the products and
// sums.
#include "frontends/stan/generate/printer.hpp"

#include <cmath>

#include "base/words.hpp"

namespace mc::detail::stan {
namespace {

/// With $0, $1 and $2 for the operands; empty for one that needs more.
std::string pattern_of(Op op) {
  const auto with_places = [](std::string_view text) {
    const auto is_in_name = [&](std::size_t k) {
      return k < text.size() && (is_letter(text[k]) || text[k] == '_');
    };
    std::string pattern;
    for (std::size_t k = 0; k < text.size(); ++k) {
      const bool is_operand = text[k] >= 'a' && text[k] <= 'c' && !is_in_name(k - 1) && !is_in_name(k + 1);
      pattern += is_operand ? fmt::format("${}", text[k] - 'a') : std::string(1, text[k]);
    }
    return pattern;
  };
  switch (op) {
#define MC_ANY(name, arity, ...) \
  case Op::name:                 \
    return with_places(#__VA_ARGS__);
#define MC_REAL MC_ANY
#define MC_COMPARISON MC_ANY
#include "frontends/stan/ir/arithmetic.hpp"
    case Op::quotient: return "$1 == 0 ? 0 : int(long($0) / $1)";
    case Op::remainder: return "$1 == 0 ? 0 : int(long($0) % $1)";
    case Op::both: return "$0 && $1";
    case Op::either: return "$0 || $1";
    case Op::negation: return "!$0";
    case Op::select: return "math::select($0, $1, $2)";
    case Op::to_real: return "double($0)";
    case Op::to_integer: return "math::abs($0) < 2147483648.0 ? int($0) : 0";
    case Op::any: return "math::any($0)";
    case Op::epsilon: return "Lane(is_single<Lane> ? 0x1p-23 : 0x1p-52)";
    default: return "";
  }
}

}  // namespace

void Printer::print() {
  int results = 0;
  for (const Memory& array : code_.arrays) results += array.role == Memory::output ? array.capacity : 0;
  line("constexpr int result_count = {};", results);
  line("const int* const ints = integers;");
  line("const double* const doubles = reals.in_double;");
  line("const RealOf<Lane>* const own_reals = aligned(reals.as<RealOf<Lane>>());");
  line("long top = 0;");
  if (routine_.may_overflow) line("TapeRoom room({});", routine_.tape);
  outermost();
  line("return totals.density();");
}

void Printer::outermost() {
  line("const Array<Lane> tape = workspace;");
  line("Totals<Lane> totals(heat);");
  block(code_.top);
}

std::string Printer::lanes_of(Id array) const {
  return fmt::format("workspace.from({})", routine_.places[array]);
}

const char* Printer::type_of(Kind kind, bool is_varying) {
  return kind == Kind::truth  ? (is_varying ? "MaskOf<Lane>" : "bool")
         : is_varying         ? "Lane"
         : kind == Kind::real ? "double"
                              : "int";
}

std::string Printer::name(Id id) const {
  const Node& node = code_[id];
  if (node.op != Op::constant) return fmt::format("v{}", id);
  if (node.kind != Kind::real)
    return fmt::format("{}({})", type_of(node.kind, false), static_cast<long>(node.number));
  if (std::isfinite(node.number)) return fmt::format("({:#})", node.number);
  return std::isnan(node.number) ? "math::not_a_number"
         : node.number > 0       ? "math::infinity"
                                 : "(-math::infinity)";
}

/// Something with []. Data may be read in the chains' precision.
std::string Printer::array(Id id, bool is_for_lanes) {
  const Memory& memory = code_.arrays[id];
  if (memory.role == Memory::local) return memory.is_varying ? lanes_of(id) : fmt::format("a{}", id);
  if (memory.role != Memory::data) return memory.role == Memory::input ? "position" : "results";
  return data(memory, is_for_lanes);
}

std::string Printer::data(const Memory& memory, bool is_for_lanes) {
  return fmt::format("({} + {})",
                     memory.kind == Kind::integer ? "ints"
                     : is_for_lanes               ? "own_reals"
                                                  : "doubles",
                     out_.offset_of(memory));
}

std::string Printer::element(const Node& node, bool is_for_lanes) {
  return routine_.is_scalar[node.array()]
             ? fmt::format("a{}", node.array())
             : fmt::format("{}[{}]", array(node.array(), is_for_lanes), name(node.operands[0]));
}
bool Printer::is_scattered(const Node& node) const {
  return code_[node.operands[0]].is_varying && !routine_.is_scalar[node.array()];
}

std::string Printer::value(Id id) {
  const Node& node = code_[id];
  switch (node.op) {
    case Op::part: return fmt::format("{}[{}]", name(node.operands[0]), node.which);
    case Op::room: return routine_.may_overflow ? "room.is_left(top)" : "true";
    case Op::chunk: return "chunk";
    case Op::weight: return fmt::format("totals.weights[{}]", node.which);
    case Op::pop:
      return node.is_varying           ? "tape[--top]"
             : node.kind == Kind::real ? "Spread<Lane>(tape[--top]).values[0]"
                                       : "int_in(tape[--top])";
    case Op::load:
      return is_scattered(node) ? fmt::format("gather({}, {}, {})", array(node.array(), true),
                                              name(node.operands[0]), code_.arrays[node.array()].capacity)
                                : element(node);
    case Op::spread: {
      const Node& own = code_[node.operands[0]];
      if (own.kind == Kind::truth) return fmt::format("Lane({} ? 1 : 0) > Lane(0)", name(node.operands[0]));
      return fmt::format("Lane({})", own.op == Op::load && code_.arrays[own.array()].role == Memory::data
                                         ? element(own, true)
                                         : name(node.operands[0]));
    }
    default: break;
  }
  std::string text = pattern_of(node.op);
  for (std::size_t place = 0; (place = text.find('$', place)) != std::string::npos;)
    text.replace(place, 2, name(node.operands[text[place + 1] - '0']));
  return text;
}

void Printer::nested(const Block& nodes) {
  ++depth_;
  block(nodes);
  --depth_;
}

void Printer::declare(Id id) {
  const Memory& memory = code_.arrays[id];
  if (routine_.is_scalar[id]) return line("{} a{}(0);", type_of(memory.kind, memory.is_varying), id);
  if (memory.is_varying) return;
  out_.stack_bytes += sizeof(double) * memory.capacity;
  line("{} a{}[{}];", type_of(memory.kind, false), id, std::max(memory.capacity, 1));
}

void Printer::statement(Id id, const Node& node) {
  const auto operand = [&](std::size_t k) {
    return name(node.operands[std::min(k, node.operands.size() - 1)]);
  };
  switch (node.op) {
    case Op::constant: return;
    case Op::declare: return declare(node.array());
    case Op::target:
      return line("if constexpr (want != Want::gradient) totals.parts[{}] += {};", node.which, operand(0));
    case Op::special:
      line("{} v{}[most_special_results] = {{}};", type_of(node.kind, node.is_varying), id);
      return line("special_function(Special({}), {}, {}, {}, v{});", node.which, operand(0), operand(1),
                  operand(2), id);
    case Op::store:
      if (is_scattered(node))
        return line("scatter({}, {}, {}, {});", array(node.array()), operand(0),
                    code_.arrays[node.array()].capacity, operand(1));
      return line("{} = {};", element(node), operand(1));
    case Op::push:
      if (routine_.may_overflow) line("if (top == {}) return spoilt(results, result_count);", routine_.tape);
      if (code_[node.operands[0]].kind == Kind::real) return line("tape[top++] = Lane({});", operand(0));
      return line("put_int(tape[top++], {});", operand(0));
    case Op::dense: {
      std::vector<std::string> matrices;
      for (const Id own : node.arrays) matrices.push_back(array(own));
      line("{} const v{}[6] = {{{}}};",
           code_.arrays[node.array()].is_varying ? fmt::format("decltype({})", lanes_of(node.array()))
                                                 : "double*",
           id, fmt::join(matrices, ", "));
      return line("decompose<Dense({}), {}>(v{}, {}, {});", node.which, node.number != 0, id, operand(0),
                  operand(1));
    }
    case Op::branch:
      line("if ({}) {{", operand(0));
      nested(node.body);
      if (!node.other.empty()) line("}} else {{");
      nested(node.other);
      return line("}}");
    case Op::loop:
      line("MC_NO_UNROLL for (int v{0} = 0; {1} && {2}; ++v{0}) {{", id,
           node.operands.empty() ? "true" : fmt::format("v{} < {}", id, operand(0)),
           node.arrays.empty() ? "true" : fmt::format("a{} != 0", node.array()));
      nested(node.body);
      return line("}}");
    default: return line("const {} v{} = {};", type_of(node.kind, node.is_varying), id, value(id));
  }
}

void Printer::block(const Block& nodes) {
  for (const Id id : nodes) statement(id, code_[id]);
}

}  // namespace mc::detail::stan
