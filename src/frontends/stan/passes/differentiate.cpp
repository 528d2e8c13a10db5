// Reverse-mode differentiation, from code to code. The forward sweep has computed every derivative, so the
// reverse one is linear. A store takes its place's adjoint and leaves 0, so the arrays of adjoints are
// cleared only once.
#include <algorithm>

#include <manychain/kernels/generated/memory.hpp>

#include "frontends/stan/ir/rewriter.hpp"
#include "frontends/stan/passes/adjoint_plan.hpp"
#include "frontends/stan/passes/passes.hpp"

namespace mc::detail::stan {
namespace {

class Differentiator final : public Rewriter {
 public:
  using Rewriter::Rewriter;

  Code of_all(bool has_gradient) {
    Id source = nothing;
    for (Id own = 0; has_gradient && own < std::ssize(old.arrays); ++own) {
      if (old.arrays[own].role == Memory::input) source = own;
    }
    const Id gradient =
        source == nothing
            ? nothing
            : out.add_array({"gradient", Kind::real, Memory::output, old.arrays[source].capacity, true});
    if (gradient != nothing) clear(gradient);
    sweep(old.top, source, gradient);
    return out.finish();
  }

 private:
  const AdjointPlan::Facts& facts(Id id) const { return plan_->facts[id]; }

  void sweep(const Block& top, Id source, Id gradient) {
    plan_ = std::make_unique<AdjointPlan>(old, top, source);
    depth_ = out.depth();
    adjoint_arrays_.assign(old.arrays.size(), nothing);
    for (std::vector<Id>* own : {&pending_, &variables_, &restored_}) own->assign(old.nodes.size(), nothing);
    if (source != nothing) adjoint_arrays_[source] = gradient;
    old.visit(top, [&](Id id, const Node& node) {
      const bool is_scalar =
          node.op == Op::declare && old.arrays[node.array()].capacity == 1 && !facts(id).is_taped;
      if (node.op == Op::declare && !is_scalar) add_adjoint(node.array());
    });
    closed(top);
    plan_.reset();
  }

  void clear(Id array) {
    out.loop(out.integer(out.code.arrays[array].capacity), [&](Id k) { out.store(array, k, out.real(0)); });
  }

  void add_adjoint(Id array) {
    if (!plan_->active_arrays[array]) return;
    Memory memory = old.arrays[array];
    memory.name += "_adjoint";
    memory.origin = nothing;
    clear(adjoint_arrays_[array] = out.declare(memory));
  }

  void add_variable(Id id) {
    if (facts(id).is_shared)
      variables_[id] = out.variable("adjoint", old[id].is_varying ? out.spread(out.real(0)) : out.real(0));
  }

  // The forward sweep.

  void closed(const Block& nodes) {
    for (const Id id : nodes) {
      values[id] = rewrite(id, old[id]);
      add_variable(id);
    }
    reverse(nodes);
  }

  void block(const Block& nodes) override {
    if (plan_ && std::ranges::find(closed_blocks_, &nodes) != closed_blocks_.end()) return closed(nodes);
    Rewriter::block(nodes);
    for (const Id id : nodes) {
      if (plan_ && facts(id).is_saved) push(values[id], id);
    }
  }

  void push(Id value, Id pair) {
    out.effect({.op = Op::push,
                .operands = {value},
                .which = pairs_.try_emplace(pair, pairs_.size() + first_pair()).first->second});
  }
  Id pop(Id like, Id pair) {
    return out.effect({.op = Op::pop,
                       .kind = out[like].kind,
                       .which = pairs_.at(pair),
                       .is_varying = out[like].is_varying});
  }
  /// Regions that were expanded before have pairs of their own.
  int first_pair() {
    if (first_pair_ == 0)
      old.visit(old.top, [&](Id /*id*/, const Node& node) {
        first_pair_ = std::max(first_pair_, node.op == Op::push ? node.which + 1 : 1);
      });
    return first_pair_;
  }

  /// Calls use(array, size) for those arrays of a decomposition that its adjoint reads.
  void for_each_kept(const Node& node, const std::vector<Id>& sizes, bool backwards,
                     const std::function<void(Id, Id)>& use) {
    const auto which = static_cast<Dense>(node.which);
    const Id square = out.apply(Op::multiply, {sizes[0], sizes[0]});
    std::vector<std::pair<int, Id>> kept{{which <= Dense::solve_lower ? 0 : 1, square}};
    if (which == Dense::solve_lower) kept.emplace_back(1, out.apply(Op::multiply, sizes));
    if (which == Dense::eigen) kept.emplace_back(2, sizes[0]);
    if (backwards) std::ranges::reverse(kept);
    for (const auto& [place, size] : kept) use(array(node.arrays[place]), size);
  }

  void open_loop(Id id, const Node& node) {
    const Id turns = out.variable("turns", out.integer(0));
    const auto body = [&](Id index) {
      values[id] = index;
      block(node.body);
      out.store(turns, out.apply(Op::add, {index, out.integer(1)}));
    };
    out.loop(node.operands.empty() ? nothing : operand(node, 0), body, array(node.array()));
    push(out.load(turns), id);
  }

  Id rewrite(Id id, const Node& node) override {
    if (!plan_ && (node.op != Op::region || old.holds(node.body, Op::region))) return copy(id, node);
    if (!plan_) {
      sweep(node.body, node.arrays[0], array(node.arrays[1]));
      return nothing;
    }
    const bool is_active = facts(id).is_active;
    if (node.op == Op::link) return out.value_of(operand(node, 0));
    if (node.op == Op::plus) return out.apply(Op::add, operands(node));
    if (node.op == Op::target && node.which == static_cast<int>(Part::seed)) return nothing;
    if (node.op == Op::declare && facts(id).is_taped) {
      arrays[node.array()] = out.declare(
          old.arrays[node.array()],
          old.arrays[node.array()].capacity == 1 && !is_in_dense(node.array()) ? out.depth() : depth_);
      return nothing;
    }
    if (node.op == Op::declare && old.arrays[node.array()].capacity == 1) add_adjoint(node.array());
    if (node.op == Op::fits && plan_->active_arrays[node.array()]) {
      const Id fits = out.effect({.op = Op::fits,
                                  .kind = Kind::truth,
                                  .operands = operands(node),
                                  .arrays = {adjoint_arrays_[node.array()]},
                                  .text = node.text});
      out.effect({.op = Op::require, .operands = {fits}, .text = node.text});
    }
    if (node.op == Op::loop && is_active && !facts(id).is_closed && !node.arrays.empty()) {
      open_loop(id, node);
      return nothing;
    }
    if (facts(id).is_closed) closed_blocks_.insert(closed_blocks_.end(), {&node.body, &node.other});
    const Id value = copy(id, node);
    if (node.op == Op::dense && is_active && facts(id).is_taped)
      for_each_kept(node, operands(node), false,
                    [&](Id own, Id size) { out.loop(size, [&](Id k) { push(out.load(own, k), id); }); });
    return value;
  }

  bool is_in_dense(Id array) {
    if (!in_dense_) {
      in_dense_.emplace();
      old.visit(old.top, [&](Id /*id*/, const Node& node) {
        if (node.op == Op::dense) in_dense_->insert(node.arrays.begin(), node.arrays.end());
      });
    }
    return in_dense_->contains(array);
  }

  /// The adjoints change in every loop.
  std::set<Id> written_in(const Block& nodes) override {
    std::set<Id> written = Rewriter::written_in(nodes);
    if (!plan_) return written;
    old.visit(nodes, [&](Id /*id*/, const Node& node) {
      for (const Id own : node.arrays) written.insert(adjoint_arrays_[own]);
      for (const Id own : node.operands) written.insert(variables_[own]);
    });
    return written;
  }

  // The reverse sweep.

  Id again(Id id) {
    const Node& node = old[id];
    if (facts(id).is_saved || (node.op == Op::loop && facts(id).is_active && !facts(id).is_closed))
      return restored_[id];
    if (!facts(id).is_taped) return values[id];
    if (restored_[id] != nothing && out.is_visible(restored_[id])) return restored_[id];
    if (node.op == Op::link) return again(node.operands.front());
    std::vector<Id> own;
    for (const Id input : node.operands) own.push_back(again(input));
    return restored_[id] = node.op == Op::load ? out.load(array(node.array()), own[0])
                           : node.op == Op::spread
                               ? out.spread(own[0])
                               : out.apply(node.op == Op::plus ? Op::add : node.op, own, node.which);
  }

  void add_to(Id array, Id index, Id amount) {
    out.store(array, index, out.apply(Op::add, {out.load(array, index), amount}));
  }

  void hand_on(Id from, Id to, Id amount) {
    if (!facts(to).is_active) return;
    if (facts(to).home != facts(from).home) return add_to(variables_[to], out.integer(0), amount);
    pending_[to] = pending_[to] == nothing ? amount : out.apply(Op::add, {pending_[to], amount});
  }

  void reverse_dense(Id id, const Node& node) {
    Node adjoint = node;
    adjoint.number = 1;
    for (Id& size : adjoint.operands) size = again(size);
    if (facts(id).is_taped) {
      for_each_kept(node, adjoint.operands, true, [&](Id own, Id size) {
        const Id like = out.code.arrays[own].is_varying ? out.spread(out.real(0)) : out.real(0);
        out.loop(size, [&](Id k) { out.store(own, from_end(size, k), pop(like, id)); });
      });
    }
    for (Id& own : adjoint.arrays) own = array(own);
    for (const Id own : node.arrays) adjoint.arrays.push_back(adjoint_arrays_[own]);
    out.effect(std::move(adjoint));
  }

  Id from_end(Id count, Id index) {
    return out.apply(Op::subtract, {out.apply(Op::subtract, {count, out.integer(1)}), index});
  }

  void reverse_taped(const Block& nodes) {
    for (auto at = nodes.rbegin(); at != nodes.rend(); ++at) {
      if (facts(*at).is_saved) restored_[*at] = pop(values[*at], *at);
      add_variable(*at);
    }
    reverse(nodes);
  }

  void reverse(const Block& nodes) {
    for (auto at = nodes.rbegin(); at != nodes.rend(); ++at) {
      if (facts(*at).is_active && !facts(*at).is_closed) reverse(*at, old[*at]);
    }
  }

  void reverse(Id id, const Node& node) {
    if (node.op == Op::dense) return reverse_dense(id, node);
    if (node.op == Op::branch)
      return out.branch(
          again(node.operands[0]), [&] { reverse_taped(node.body); }, [&] { reverse_taped(node.other); });
    if (node.op == Op::loop) {
      const Id count = node.arrays.empty() ? again(node.operands[0]) : pop(out.integer(0), id);
      return out.loop(count, [&](Id index) {
        restored_[id] = from_end(count, index);
        reverse_taped(node.body);
      });
    }
    if (node.op == Op::target) {
      const bool is_heated = node.which <= static_cast<int>(Part::likelihood);
      return hand_on(
          id, node.operands[0],
          is_heated
              ? out.pure({.op = Op::weight, .kind = Kind::real, .which = node.which, .is_varying = true})
              : out.real(1));
    }
    if (node.op == Op::store) {
      const Id adjoints = adjoint_arrays_[node.array()];
      const Id index = again(node.operands[0]);
      const Id adjoint = out.load(adjoints, index);
      out.store(adjoints, index, out.real(0));
      return hand_on(id, node.operands[1], adjoint);
    }
    if (variables_[id] != nothing) hand_on(id, id, out.load(variables_[id]));
    const Id adjoint = pending_[id];
    if (adjoint == nothing) return;
    if (node.op == Op::load) return add_to(adjoint_arrays_[node.array()], again(node.operands[0]), adjoint);
    for (std::size_t k = 0; node.op == Op::plus && k < 2; ++k) hand_on(id, node.operands[k], adjoint);
    for (std::size_t k = 1; node.op == Op::link && k < node.operands.size(); k += 2) {
      if (facts(node.operands[k]).is_active)
        hand_on(id, node.operands[k], out.apply(Op::multiply, {adjoint, again(node.operands[k + 1])}));
    }
  }

  std::unique_ptr<AdjointPlan> plan_;  ///< null outside what is being differentiated
  int depth_ = 0;                      ///< of the emitter, where that began
  std::vector<const Block*> closed_blocks_;
  std::vector<Id> adjoint_arrays_;
  /// For each old value: its adjoint so far from its own block, the variable for that from inner ones, and
  /// itself in a reverse sweep.
  std::vector<Id> pending_, variables_, restored_;
  std::map<Id, int> pairs_;
  int first_pair_ = 0;
  std::optional<std::set<Id>> in_dense_;
};

}  // namespace

/// The innermost go first.
Code with_regions_expanded(Code code) {
  while (code.holds(code.top, Op::region)) code = Differentiator(code).run();
  return code;
}
Code differentiated(const Code& code) { return Differentiator(code).of_all(true); }
Code without_links(const Code& code) { return Differentiator(code).of_all(false); }

}  // namespace mc::detail::stan
