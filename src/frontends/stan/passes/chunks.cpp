// A gradient is linear in its terms, so every chunk may take its own back through all that came before.
#include <algorithm>

#include "frontends/stan/ir/rewriter.hpp"
#include "frontends/stan/passes/passes.hpp"

namespace mc::detail::stan {
namespace {

class Chunker final : public Rewriter {
 public:
  Chunker(const Code& code, int chunks)
      : Rewriter(code),
        loops_(loops_over_rows(code)),
        chunks_(chunks),
        chunk_(out.effect({.op = Op::chunk, .kind = Kind::integer})) {}

 private:
  void own_rows(Id id, const Node& node) {
    const int rows = old.fixed_count(node);
    const Id run = out.integer((rows - 1) / chunks_ + 1);
    const Id first = out.apply(Op::multiply, {chunk_, run});
    const Id left = out.apply(Op::subtract, {out.integer(rows), first});
    const std::set<Id> written;
    const auto body = [&](Id index) {
      values[id] = out.apply(Op::add, {first, index});
      block(node.body);
    };
    is_in_rows_ = true;
    out.loop(out.apply(Op::select, {out.apply(Op::less, {left, run}), left, run}), body, nothing, &written);
    is_in_rows_ = false;
  }

  Id rewrite(Id id, const Node& node) override {
    if (node.op == Op::loop && std::ranges::find(loops_, id) != loops_.end()) {
      own_rows(id, node);
      return nothing;
    }
    if (node.op != Op::target || is_in_rows_) return copy(id, node);
    const Id is_first = out.apply(Op::equal, {chunk_, out.integer(0)});
    const auto in_first = [&](Id value) { return out.apply(Op::select, {is_first, value, out.real(0)}); };
    Node term = node;
    term.operands = {
        out.spread(out.link(in_first(operand(node, 0)), {{operand(node, 0), in_first(out.real(1))}}))};
    return out.effect(term);
  }

  std::vector<Id> loops_;
  int chunks_;
  Id chunk_;
  bool is_in_rows_ = false;
};

}  // namespace

std::vector<Id> loops_over_rows(const Code& code) {
  std::vector<Id> loops;
  for (const Id id : code.top) {
    if (code[id].op != Op::loop || code.fixed_count(code[id]) < 2) continue;
    const Accesses accesses = code.accesses({id});
    if (std::ranges::includes(accesses.declared, accesses.written) && !code.leaves_on_tape(code[id].body))
      loops.push_back(id);
  }
  return loops;
}

Code in_chunks(const Code& code, int chunks) { return Chunker(code, chunks).run(); }

}  // namespace mc::detail::stan
