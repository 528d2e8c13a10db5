// Expressions.
#include <algorithm>

#include "frontends/stan/lower/lowering.hpp"

namespace mc::detail::stan {
namespace {

/// Whether it can be computed even where the program would not have.
bool is_harmless(const Expression& expression) {
  if (expression.kind < Expression::call) return true;
  const bool divides =
      expression.name == "divide__" || expression.name == "int_divide__" || expression.name == "modulus";
  return !expression.symbol.empty() && !divides && std::ranges::all_of(expression.operands, is_harmless);
}

}  // namespace

Lowering::Lowering(const Tree& tree, const Globals& globals) : tree_(tree), globals_(globals), frames_(1) {}

Lowering::Nested::Nested(Lowering& owner) : nesting_(owner.nesting_) {
  constexpr int deepest = 1200;
  if (++nesting_ > deepest)
    fail_at(owner.out.site, "with its functions inlined, this is nested over {} deep.", deepest);
}

Value Lowering::variable(const std::string& name) {
  Frame& frame = frames_.back();
  if (const auto own = frame.variables.find(name); own != frame.variables.end()) return own->second;
  const auto found = globals_.find(name);
  if (frame.function != nullptr || found == globals_.end() || !found->second.contents)
    return {.type = {Base::function}, .function = name, .is_users = !is_in_library()};
  const Global& global = found->second;
  const Id array = out.add_array({name, global.type.base == Base::integer ? Kind::integer : Kind::real,
                                  writable.contains(name) || writable.contains(name.substr(0, name.find('.')))
                                      ? Memory::global
                                      : Memory::data,
                                  global.count(), false, global.contents, true});
  std::vector<Id> sizes;
  for (const int size : global.sizes) sizes.push_back(out.integer(size));
  return frame.variables[name] = out.stored_in(array, global.type, sizes);
}

Value Lowering::assembled(const std::string& name, Type type) {
  if (type.parts == nullptr) return variable(name);
  std::vector<Value> parts;
  for (const Type& part : *type.parts) {
    parts.push_back(assembled(fmt::format("{}.{}", name, parts.size() + 1), part.with_arrays(type.arrays)));
    // An argument or a loop's variable is bound as a whole.
    if (parts.back().type.base == Base::function) return variable(name);
  }
  return Values::tuple(std::move(parts), type.arrays);
}

Value Lowering::place_of(const Expression& expression) {
  if (expression.kind == Expression::variable) return assembled(expression.name, expression.type);
  if (expression.kind == Expression::member)
    return place_of(expression.operands.front()).parts.at(static_cast<std::size_t>(expression.number) - 1);
  if (expression.kind == Expression::tuple) {
    std::vector<Value> parts;
    parts.reserve(expression.operands.size());
    for (const Expression& part : expression.operands) parts.push_back(place_of(part));
    return Values::tuple(std::move(parts));
  }
  if (expression.kind != Expression::index) return value_of(expression);
  const Nested nested(*this);
  const Value whole = place_of(expression.operands.front());
  std::vector<Selector> selectors;
  for (const Expression& index : std::span(expression.operands).subspan(1)) {
    const auto end = [&](std::size_t k) {
      return index.operands[k] ? out.at(value_of(index.operands[k])) : nothing;
    };
    selectors.push_back(index.kind == Expression::range ? Selector{{}, end(0), end(1)}
                                                        : Selector{out.settled(value_of(index))});
  }
  point_to(expression.place);
  return out.indexed(whole, selectors);
}

Value Lowering::value_of(const Expression& expression) {
  const Nested nested(*this);
  switch (expression.kind) {
    case Expression::integer: return out.scalar(out.integer(static_cast<int>(expression.number)));
    case Expression::real: return out.scalar(out.real(expression.number));
    case Expression::conditional: return conditional(expression);
    case Expression::array:
    case Expression::row: return literal(expression);
    case Expression::call:
      return expression.symbol == "&&" || expression.symbol == "||" ? logical(expression)
                                                                    : called(expression);
    default: break;
  }
  const Value found = place_of(expression);
  return found.sizes.empty() ? out.settled(found) : found;
}

Value Lowering::conditional(const Expression& expression) {
  // The library is not checked, and there both sides have one type.
  const auto side = [&](std::size_t k) {
    return out.promoted(value_of(expression.operands[k]), expression.type);
  };
  const Id holds = condition(expression.operands[0]);
  if (out.code.is_constant(holds)) return side(out.code.is(holds, 1) ? 1 : 2);
  Slot slot(out);
  out.branch(
      holds, [&] { slot.set(side(1)); }, [&] { slot.set(side(2)); });
  return slot.get();
}

Value Lowering::logical(const Expression& expression) {
  const bool is_and = expression.symbol == "&&";
  const Id left = condition(expression.operands[0]);
  const Expression& right = expression.operands[1];
  if (is_harmless(right))
    return out.scalar(out.apply(is_and ? Op::both : Op::either, {left, condition(right)}));
  const Id result = out.variable("condition", out.as_integer(left));
  out.branch(is_and ? left : out.apply(Op::negation, {left}),
             [&] { out.store(result, out.as_integer(condition(right))); });
  return out.scalar(out.load(result));
}

Value Lowering::stacked(const std::vector<Value>& elements, Type type) {
  if (type.parts != nullptr) {
    std::vector<Value> parts;
    for (const Type& part : *type.parts) {
      std::vector<Value> own;
      own.reserve(elements.size());
      for (const Value& element : elements) own.push_back(element.parts[parts.size()]);
      parts.push_back(stacked(own, part.with_arrays(type.arrays)));
    }
    return Values::tuple(std::move(parts), type.arrays);
  }
  std::vector<Id> sizes{out.integer(static_cast<int>(elements.size()))};
  if (!elements.empty())
    sizes.insert(sizes.end(), elements.front().sizes.begin(), elements.front().sizes.end());
  Value whole = out.allocate("literal", type, sizes);
  for (std::size_t k = 0; k < elements.size(); ++k)
    out.copy(out.part(whole, {out.integer(static_cast<int>(k))}), elements[k]);
  return whole;
}

Value Lowering::literal(const Expression& expression) {
  std::vector<Value> elements;
  Type type = int_type;
  for (const Expression& operand : expression.operands) {
    elements.push_back(value_of(operand));
    type = elements.size() == 1 ? elements.back().type : common_type(type, elements.back().type);
  }
  point_to(expression.place);
  return stacked(elements, expression.kind == Expression::array ? type.with_arrays(1)
                           : type.is_scalar()                   ? row_vector_type
                                                                : matrix_type);
}

}  // namespace mc::detail::stan
