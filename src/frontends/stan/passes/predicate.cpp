// A value varies if a parameter reaches it, or if it is set under a condition that varies. Both sides of such
// a condition run, each storing only for the chains of its mask. Whole numbers that vary become reals.
#include <algorithm>

#include <manychain/kernels/math/lane.hpp>

#include "frontends/stan/ir/rewriter.hpp"
#include "frontends/stan/passes/passes.hpp"
#include "frontends/stan/passes/varying.hpp"

namespace mc::detail::stan {
namespace {

class Predicator final : public Rewriter {
 public:
  explicit Predicator(const Code& code)
      : Rewriter(code), varying_(code), declared_under_(code.arrays.size(), nothing) {
    is_going_ = out.variable("is_going", out.spread(out.real(1)));
  }

 private:
  Memory memory_for(Id array) override {
    Memory memory = old.arrays[array];
    memory.is_varying = varying_.arrays[array];
    if (memory.is_varying) memory.kind = Kind::real;
    return memory;
  }

  std::set<Id> written_in(const Block& nodes) override {
    std::set<Id> written = Rewriter::written_in(nodes);
    written.insert(is_going_);
    return written;
  }

  Id within_mask(Id condition) {
    return mask_ == nothing ? condition : out.apply(Op::both, {mask_, condition});
  }
  Id where(Id mask, Id yes, Id no) {
    const auto indicator = [&](double value) {
      return out.apply(Op::select, {mask, out.real(value), out.real(1 - value)});
    };
    return out.link(out.apply(Op::select, {mask, yes, no}), {{yes, indicator(1)}, {no, indicator(0)}});
  }
  Id truncated(Id x) {
    const Id size = out.apply(Op::floor, {out.apply(Op::abs, {x})});
    return out.apply(Op::select,
                     {out.apply(Op::less, {x, out.real(0)}), out.apply(Op::negate, {size}), size});
  }

  /// Gives those chains that log density.
  void stop(Id chains, double density) {
    const Id term = out.apply(Op::select, {chains, out.real(density), out.real(0)});
    out.effect({.op = Op::target, .operands = {out.spread(term)}, .which = static_cast<int>(Part::prior)});
    out.store(is_going_, out.apply(Op::select, {chains, out.real(0), out.load(is_going_)}));
  }

  void masked(Id mask, const Block& nodes) {
    // A short side costs less than the test, and without a branch its values stay in registers.
    constexpr std::size_t most_untested = 40;
    const Id outer = std::exchange(mask_, mask);
    std::size_t cost = 0;
    old.visit(nodes, [&](Id /*id*/, const Node& node) {
      const bool is_slow = node.op == Op::loop || node.op == Op::dense || node.op == Op::special ||
                           (node.op >= Op::erfcx && node.op <= Op::atan);
      cost += is_slow ? most_untested : 1;
    });
    if (cost < most_untested) {
      block(nodes);
    } else {
      out.branch(out.apply(Op::any, {mask}, 1), [&] { block(nodes); });
    }
    mask_ = outer;
  }

  /// It goes on while any chain does that has not been rejected.
  void varying_loop(Id id, const Node& node) {
    constexpr int most_forced = 10'000;
    constexpr int most_turns = 1'000'000;  // or one chain at a wild point would hang them all
    const Id count = node.operands.empty() ? nothing : operand(node, 0);
    const bool has_own_count = count != nothing && out[count].is_varying;
    const auto goes_on = [&](Id index) {
      Id chains = within_mask(out.as_truth(out.load(is_going_)));
      if (has_own_count) chains = out.apply(Op::both, {chains, out.apply(Op::less, {index, count})});
      return node.arrays.empty() ? chains
                                 : out.apply(Op::both, {chains, out.as_truth(out.load(array(node.array())))});
    };
    const Id more = out.variable("more", out.as_integer(out.apply(Op::any, {goes_on(out.integer(0))}, 1)));
    const bool is_short = count != nothing && out.code.is_constant(count) && out[count].number <= most_forced;
    std::set<Id> written = written_in(node.body);
    written.insert(more);
    const auto body = [&](Id index) {
      values[id] = index;
      const Id outer = std::exchange(mask_, goes_on(index));
      block(node.body);
      mask_ = outer;
      const Id next = out.apply(Op::add, {index, out.integer(1)});
      if (!is_short) {
        const Id may_go_on = out.apply(Op::both, {out.effect({.op = Op::room, .kind = Kind::truth}),
                                                  out.apply(Op::less, {next, out.integer(most_turns)})});
        out.branch(may_go_on, {}, [&] { stop(goes_on(next), math::not_a_number); });
      }
      out.store(more, out.as_integer(out.apply(Op::any, {goes_on(next)}, is_short ? 1 : 0)));
    };
    out.loop(has_own_count ? nothing : count, body, more, &written);
  }

  /// Under a mask a check cannot stop the evaluation, so an index must be made harmless.
  Id index_of(const Node& node) {
    const Id index = out.value_of(operand(node, 0));
    const Id own = array(node.array());
    const bool is_safe = out.code.is_constant(index) && out[index].number >= 0 &&
                         out[index].number < out.code.arrays[own].capacity;
    if (mask_ == nothing || is_safe || out[index].is_varying) return index;
    return out.effect({.op = Op::clamped, .kind = Kind::integer, .operands = {index}, .arrays = {own}});
  }

  Id masked_link(const Node& node) {
    Emitter::Terms terms;
    for (std::size_t k = 1; k < node.operands.size(); k += 2) {
      const Id derivative = operand(node, k + 1);
      const bool is_finite = out.code.is_constant(derivative) && math::is_finite(out[derivative].number);
      terms.emplace_back(operand(node, k),
                         is_finite ? derivative : out.apply(Op::select, {mask_, derivative, out.real(0)}));
    }
    return out.link(operand(node, 0), terms);
  }

  /// It runs only if its arrays have room, as under a mask they may not.
  void masked_dense(Id id, const Node& node) {
    const Id rows = out.as_real(operand(node, 0));
    Id fits = out.constant(Kind::truth, 1);
    for (std::size_t k = 0; k < node.operands.size(); ++k) {
      const Id size = out.apply(Op::multiply, {rows, out.as_real(operand(node, k))});
      fits = out.apply(Op::both, {fits, out.effect({.op = Op::fits,
                                                    .kind = Kind::truth,
                                                    .operands = {size},
                                                    .arrays = {array(node.arrays[k])}})});
    }
    out.branch(fits, [&] { copy(id, node); });
  }

  Id whole_number(const Node& node) {
    if (node.op == Op::to_real) return out.value_of(operand(node, 0));
    if (node.op == Op::to_integer) return truncated(operand(node, 0));
    // The half keeps an exact quotient from rounding down.
    const Id half = out.apply(Op::select, {out.apply(Op::less, {out.as_real(operand(node, 0)), out.real(0)}),
                                           out.real(-0.5), out.real(0.5)});
    const Id times =
        truncated(out.apply(Op::divide, {out.apply(Op::add, {out.as_real(operand(node, 0)), half}),
                                         out.as_real(operand(node, 1))}));
    return node.op == Op::quotient
               ? times
               : out.apply(Op::subtract,
                           {operand(node, 0), out.apply(Op::multiply, {times, operand(node, 1)})});
  }

  Id rewrite(Id id, const Node& node) override {
    const bool has_mask = mask_ != nothing;
    const bool varies =
        std::ranges::any_of(node.operands, [&](Id own) { return out[values[own]].is_varying; });
    switch (node.op) {
      case Op::write:
      case Op::print: return nothing;
      case Op::epsilon: return out.pure({.op = Op::epsilon, .kind = Kind::real, .is_varying = true});
      case Op::to_real:
      case Op::to_integer:
      case Op::quotient:
      case Op::remainder: return varies ? whole_number(node) : copy(id, node);
      case Op::link: return has_mask ? masked_link(node) : copy(id, node);
      case Op::declare: declared_under_[node.array()] = mask_; break;
      case Op::load: return out.load(array(node.array()), index_of(node));
      case Op::store: {
        const Id own = array(node.array());
        const Id index = index_of(node);
        const bool is_masked = mask_ != declared_under_[node.array()] && out.code.arrays[own].is_varying;
        out.store(own, index,
                  is_masked ? where(mask_, operand(node, 1), out.load(own, index)) : operand(node, 1));
        return nothing;
      }
      case Op::target: {
        Node term = node;
        term.operands = {
            out.spread(has_mask ? where(mask_, operand(node, 0), out.real(0)) : operand(node, 0))};
        return out.effect(term);
      }
      case Op::fits:
      case Op::dense:
        if (varies)
          fail_at((*old.texts)[node.text].place,
                  "a size here depends on a parameter. Outside generated quantities it must follow from the "
                  "data.");
        if (node.op == Op::fits || !has_mask) break;
        masked_dense(id, node);
        return nothing;
      case Op::require:
        if (!has_mask && !varies) break;
        stop(within_mask(out.apply(Op::negation, {operand(node, 0)})), math::not_a_number);
        return nothing;
      case Op::reject:
        if (!has_mask) break;
        stop(mask_, node.which == 1 ? math::not_a_number : -math::infinity);
        return nothing;
      case Op::branch:
        if (!varies) break;
        masked(within_mask(operand(node, 0)), node.body);
        masked(within_mask(out.apply(Op::negation, {operand(node, 0)})), node.other);
        return nothing;
      case Op::loop:
        if (!varying_.controls(node)) break;
        varying_loop(id, node);
        return nothing;
      default: break;
    }
    return copy(id, node);
  }

  Varying varying_;
  std::vector<Id> declared_under_;  ///< the mask of each old array
  Id mask_ = nothing;
  Id is_going_;  ///< 0 for a chain that has been rejected
};

}  // namespace

Code predicated(const Code& code) { return Predicator(code).run(); }

}  // namespace mc::detail::stan
