// Copies each kind of node.
#include "frontends/stan/ir/rewriter.hpp"

namespace mc::detail::stan {

Rewriter::Rewriter(const Code& from)
    : old(from), values(from.nodes.size(), nothing), arrays(from.arrays.size(), nothing) {
  out.code.texts = from.texts;
}

std::vector<Id> Rewriter::operands(const Node& node) const {
  std::vector<Id> mapped;
  mapped.reserve(node.operands.size());
  for (const Id id : node.operands) mapped.push_back(values[id]);
  return mapped;
}

Id Rewriter::array(Id old_array) {
  if (arrays[old_array] == nothing) arrays[old_array] = out.add_array(memory_for(old_array));
  return arrays[old_array];
}

std::set<Id> Rewriter::written_in(const Block& nodes) {
  const Accesses accesses = old.accesses(nodes);
  std::set<Id> written;
  for (const Id own : accesses.written) {
    if (!accesses.declared.contains(own)) written.insert(array(own));
  }
  return written;
}

Id Rewriter::copy(Id id, const Node& node) {
  switch (node.op) {
    case Op::constant:
    case Op::epsilon:
    case Op::weight: return out.pure(node);
    case Op::spread: return out.spread(operand(node, 0));
    case Op::link: {
      Emitter::Terms terms;
      for (std::size_t k = 1; k < node.operands.size(); k += 2)
        terms.emplace_back(operand(node, k), operand(node, k + 1));
      return out.link(operand(node, 0), terms);
    }
    case Op::declare: arrays[node.array()] = out.declare(memory_for(node.array())); return nothing;
    case Op::load: return out.load(array(node.array()), operand(node, 0));
    case Op::store: out.store(array(node.array()), operand(node, 0), operand(node, 1)); return nothing;
    case Op::branch:
      out.branch(
          operand(node, 0), [&] { block(node.body); }, [&] { block(node.other); });
      return nothing;
    case Op::region:
      out.region(array(node.arrays[0]), array(node.arrays[1]), [&] { block(node.body); });
      return nothing;
    case Op::loop: {
      const std::set<Id> written = written_in(node.body);
      const auto body = [&](Id index) {
        values[id] = index;
        block(node.body);
      };
      out.loop(node.operands.empty() ? nothing : operand(node, 0), body,
               node.arrays.empty() ? nothing : array(node.array()), &written);
      return nothing;
    }
    default: break;
  }
  if (node.is_pure()) return out.apply(node.op, operands(node), node.which);
  Node made = node;
  made.operands = operands(node);
  for (Id& own : made.arrays) own = array(own);
  return out.effect(std::move(made));
}

}  // namespace mc::detail::stan
