// Statements. The IR has no jumps, so break, continue and return clear flags, which guard what follows them.
#include <algorithm>
#include <limits>

#include <manychain/kernels/math/lane.hpp>

#include "frontends/stan/lower/lowering.hpp"

namespace mc::detail::stan {
namespace {

bool holds(const Statement& statement, Statement::Kind kind) {
  const bool is_loop = statement.kind == Statement::for_ || statement.kind == Statement::while_;
  return statement.kind == kind ||
         ((!is_loop || kind == Statement::return_) &&
          std::ranges::any_of(statement.body, [&](const Statement& inner) { return holds(inner, kind); }));
}

}  // namespace

void Lowering::begin_target() {
  has_target = has_jacobian = true;
  if (tree_.reads_target) running_target_ = out.variable("target", out.real(0));
}

void Lowering::begin_addends(Addends addends, int omitted) {
  shows_densities_ = addends == Addends::shown;
  omitted_ = omitted;
  if (omitted >= 0) addends_so_far_ = out.variable("addends", out.integer(0));
}

Id Lowering::counted(Id addend) {
  if (omitted_ < 0) return addend;
  const Id number = out.load(addends_so_far_);
  out.store(addends_so_far_, out.apply(Op::add, {number, out.integer(1)}));
  return call_on("where__", {out.as_integer(out.apply(Op::equal, {number, out.integer(omitted_)})),
                             out.real(0), addend});
}

void Lowering::add_term(const Value& term, Part part) {
  if (part == Part::jacobian ? !has_jacobian : !has_target) return;
  const Id text = out.text("", out.site);
  out.for_each(term.sizes, [&](const Indices& indices) {
    const Id own = counted(out.as_real(out.at(term, indices)));
    out.effect({.op = Op::target, .operands = {own}, .which = static_cast<int>(part), .text = text});
    if (running_target_ != nothing)
      out.store(running_target_, out.apply(Op::plus, {out.load(running_target_), own}));
  });
}

void Lowering::initialise(const Value& variable, const Declaration& declared) {
  const Place place = out.site;
  if (declared.value) {
    const Value value = value_of(declared.value);
    out.site = place;
    return out.copy(variable, value);
  }
  const Id unset = variable.type.base == Base::integer ? out.integer(std::numeric_limits<int>::min())
                                                       : out.real(math::not_a_number);
  out.for_each(variable.sizes, [&](const Indices& indices) { out.set(variable, indices, unset); });
}

void Lowering::declaration(const Declaration& declared) {
  const Function* const function = frames_.back().function;
  const bool is_constant =
      declared.value && !(function != nullptr ? function->assigned : tree_.assigned).contains(declared.name);
  if (declared.type.base == Base::function || declared.type.is_pattern() ||
      (is_constant && declared.type.is_scalar())) {
    const Value value =
        out.promoted(value_of(declared.value), declared.type.base == Base::real ? Base::real : Base::integer);
    // What a view shows may change later.
    const bool is_kept = value.type.base == Base::function || (is_constant && value.sizes.empty());
    return bind(declared.name, is_kept ? out.settled(value) : out.copied(value, declared.name));
  }
  const Place place = out.site;
  std::vector<Id> sizes;
  for (const auto* list : {&declared.array_sizes, &declared.sizes}) {
    for (const Expression& size : *list) sizes.push_back(out.at(value_of(size)));
  }
  out.site = place;
  const Value own = out.allocate(declared.name, declared.type, sizes);
  initialise(own, declared);
  bind(declared.name, own);
}

void Lowering::assignment(const Statement& statement) {
  Value value = value_of(statement.expressions[1]);
  const Value place = place_of(statement.expressions[0]);
  point_to(statement.place);
  if (!statement.operation.empty()) value = call(std::string(statement.operation), {place, value});
  const bool may_overlap =
      !value.parts.empty() || (!value.sizes.empty() && value.reads.contains(place.array));
  out.copy(place, may_overlap ? out.copied(value) : value);
}

Lowering::Flow Lowering::statements(std::span<const Statement> list) {
  for (std::size_t k = 0; k < list.size(); ++k) {
    const Flow flow = statement(list[k]);
    if (flow == Flow::goes_on) continue;
    if (flow == Flow::jumps || k + 1 == list.size()) return flow;
    const Nested nested(*this);
    Flow rest = Flow::jumps;
    out.branch(out.as_truth(out.load(frames_.back().scopes.back().is_live)),
               [&] { rest = statements(list.subspan(k + 1)); });
    return std::max(rest, Flow::may_jump);
  }
  return Flow::goes_on;
}

Lowering::Flow Lowering::branch(const Statement& own) {
  std::vector<Flow> flows;
  const auto side = [&](std::size_t k) {
    flows.push_back(k < own.body.size() ? statement(own.body[k]) : Flow::goes_on);
  };
  out.branch(
      condition(own.expressions.front()), [&] { side(0); }, [&] { side(1); });
  return flows.front() == flows.back() ? flows.front() : Flow::may_jump;
}

Lowering::Flow Lowering::loop(const Statement& own) {
  const Statement& body = own.body.front();
  const bool returns = holds(body, Statement::return_);
  const bool is_while = own.kind == Statement::while_;
  Id count = nothing;
  std::function<Value(Id)> variable_at;
  if (own.expressions.size() == 2) {
    const Id first = out.at(value_of(own.expressions[0]));
    count = out.apply(Op::subtract, {out.at(value_of(own.expressions[1])),
                                     out.apply(Op::subtract, {first, out.integer(1)})});
    variable_at = [this, first](Id index) { return out.scalar(out.apply(Op::add, {index, first})); };
  } else if (!is_while) {
    const Value whole = out.settled(value_of(own.expressions.front()));
    const bool is_matrix = whole.type == matrix_type;
    count = is_matrix ? out.product(whole.sizes) : whole.sizes.front();
    variable_at = [this, whole, is_matrix](Id index) {
      if (!is_matrix) return out.settled(out.part(whole, {index}));
      return out.scalar(out.at(whole, {out.apply(Op::remainder, {index, whole.sizes[0]}),
                                       out.apply(Op::quotient, {index, whole.sizes[0]})}));
    };
  }
  const Id goes_on = is_while || returns || holds(body, Statement::break_)
                         ? out.variable("goes_on", out.integer(1))
                         : nothing;
  const auto turn = [&](Id index) {
    const bool jumps = goes_on != nothing || holds(body, Statement::continue_);
    frames_.back().scopes.push_back({jumps ? out.variable("is_live", out.integer(1)) : nothing, goes_on});
    if (is_while) {
      out.branch(
          condition(own.expressions.front()), [&] { statement(body); },
          [&] { out.store(goes_on, out.integer(0)); });
    } else {
      bind(own.name, variable_at(index));
      statement(body);
    }
    frames_.back().scopes.pop_back();
  };
  out.loop(count, turn, goes_on);
  return returns ? Flow::may_jump : Flow::goes_on;
}

Lowering::Flow Lowering::leave(const Statement& own) {
  if (!own.expressions.empty()) {
    const Value value = out.promoted(value_of(own.expressions.front()), frames_.back().function->result);
    Frame& frame = frames_.back();
    if (out.depth() == frame.depth && !frame.slot->is_set()) {
      frame.result = value;
      return Flow::jumps;
    }
    frame.slot->set(value);
  }
  const std::vector<Scope>& scopes = frames_.back().scopes;
  for (const Scope& scope : std::span(scopes).last(own.kind == Statement::return_ ? scopes.size() : 1)) {
    if (scope.is_live != nothing) out.store(scope.is_live, out.integer(0));
    if (scope.goes_on != nothing && own.kind != Statement::continue_)
      out.store(scope.goes_on, out.integer(0));
  }
  return Flow::jumps;
}

void Lowering::printing(const Statement& own) {
  const Place place = out.site;
  std::vector<Value> values;
  values.reserve(own.expressions.size());
  // All first, since one of them may print too.
  for (const Expression& item : own.expressions)
    values.push_back(item.kind == Expression::string ? Value() : out.settled(value_of(item)));
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k].rule ? out.write(values[k]) : out.write(own.expressions[k].name);
  out.effect({.op = own.kind == Statement::print ? Op::print : Op::reject,
              .which = own.kind == Statement::fatal_error ? 1 : 0,
              .text = out.text("", place)});
}

Lowering::Flow Lowering::statement(const Statement& own) {
  const Nested nested(*this);
  point_to(own.place);
  switch (own.kind) {
    case Statement::block: {
      const Part outer = std::exchange(part_, own.name == "\"prior\""        ? Part::prior
                                              : own.name == "\"likelihood\"" ? Part::likelihood
                                                                             : part_);
      const Flow flow = statements(own.body);
      part_ = outer;
      // A later global may have the name of one of these.
      for (const Statement& inner : own.body) {
        if (inner.declared) frames_.back().variables.erase(inner.declared->name);
      }
      return flow;
    }
    case Statement::if_: return branch(own);
    case Statement::while_:
    case Statement::for_: return loop(own);
    case Statement::return_:
    case Statement::break_:
    case Statement::continue_: return leave(own);
    case Statement::declaration: declaration(*own.declared); break;
    case Statement::tuple:
    case Statement::assignment:
      if (own.expressions[1]) assignment(own);
      break;
    case Statement::tilde: tilde(own); break;
    case Statement::call: value_of(own.expressions.front()); break;
    case Statement::target:
    case Statement::jacobian: {
      const Value term = value_of(own.expressions.front());
      point_to(own.place);
      add_term(term, own.kind == Statement::target ? part_ : Part::jacobian);
      break;
    }
    default:
      printing(own);
      // Nothing that follows counts, but a function that ends so has not ended without a value.
      if (own.kind != Statement::print && frames_.back().function != nullptr && !is_in_library())
        out.store(frames_.back().scopes.front().is_live, out.integer(0));
  }
  return Flow::goes_on;
}

}  // namespace mc::detail::stan
