// Folds what the processor can do within one instruction.
#include "frontends/stan/jit/listing.hpp"

#include <cstdlib>

namespace mc::detail::stan::jit {

Listing Writer::finish() {
  flush();
  return std::move(listing_);
}

void Writer::flush() {
  listing_.instructions.insert(listing_.instructions.end(), open_.begin(), open_.end());
  open_.clear();
}

void Writer::open(double factor) {
  if (frequencies_.size() == 1) {
    flush();
    constants_.clear();  // or one would hold its register through loops that have no use for it
  }
  frequencies_.push_back(frequencies_.back() * factor);
}

Value Writer::fresh(Type type) {
  listing_.values.push_back({type});
  made_.push_back({Action::copy});
  return static_cast<Value>(made_.size()) - 1;
}

Value Writer::add(Instruction instruction) {
  instruction.frequency = frequencies_.back();
  open_.push_back(instruction);
  if (instruction.divides_runs() ||
      (instruction.action == Action::copy && listing_.values[instruction.to].is_variable))
    integers_.clear();
  return instruction.to;
}

Value Writer::constant(Type type, std::int64_t bits) {
  const auto [entry, is_new] = constants_.try_emplace({type, bits});
  if (!is_new) return entry->second;
  const Value value = entry->second = fresh(type);
  made_[value] = {.action = Action::constant, .to = value, .number = bits};
  (frequencies_.size() == 1 ? open_ : listing_.instructions).push_back(made_[value]);
  return value;
}

Value Writer::apply(Action action, Type type, std::array<Value, 3> from, std::int64_t number) {
  if (action == Action::subtract_bits && is_constant(from[0]) && is_constant(from[1]))
    return constant(type, made_[from[0]].number - made_[from[1]].number);
  const Value value = fresh(type);
  return add(made_[value] = {action, value, from, number});
}

std::pair<Value, std::int64_t> Writer::split(Value integer) const {
  const Instruction& made = made_[integer];
  if (made.action == Action::constant) return {none, made.number};
  if (made.action == Action::add && is_constant(made.from[1]))
    return {made.from[0], made_[made.from[1]].number};
  return {integer, 0};
}

Value Writer::shared(Action action, Value a, Value b) {
  const auto found = integers_.find({action, a, b});
  return found != integers_.end() ? found->second : integers_[{action, a, b}] = apply(action, a, b);
}

Value Writer::on_integers(Action action, Value a, Value b) {
  const auto plus = [&](Value rest, std::int64_t count) {
    const Value constant = integer(static_cast<std::int32_t>(count));
    return rest == none ? constant : count == 0 ? rest : shared(Action::add, rest, constant);
  };
  const auto [left, left_count] = split(a);
  const auto [right, right_count] = split(b);
  if (action == Action::multiply) {
    if (left == none && right != none) return on_integers(action, b, a);
    return left != none && right == none ? plus(shared(action, left, b), left_count * right_count)
                                         : shared(action, a, b);
  }
  if (left == none && action == Action::subtract) return shared(action, a, b);
  return plus(right == none  ? left
              : left == none ? right
                             : shared(action, left, right),
              action == Action::add ? left_count + right_count : left_count - right_count);
}

Value Writer::select(Value condition, Value yes, Value no) {
  // The processor's max and min give their second operand for a NaN, as these choices do.
  const Instruction test = made_[condition];
  if (type_of(yes) == Type::lane && test.action == Action::less) {
    if (test.from[0] == no && test.from[1] == yes) return apply(Action::max, yes, no);
    if (test.from[0] == yes && test.from[1] == no) return apply(Action::min, yes, no);
  }
  return apply(Action::select, type_of(yes), {condition, yes, no});
}

Value Writer::variable(Value first) {
  const Value value = fresh(type_of(first));
  listing_.values[value].is_variable = true;
  assign(value, first);
  return value;
}

Value Writer::add_at(Action action, Value to, Place place, Value stored) {
  // An offset has 32 bits, of which the place of an array may take 30.
  constexpr std::int64_t farthest = 1 << 29;
  if (place.index != none) {
    const auto [rest, count] = split(place.index);
    if (std::abs(count * place.stride) < farthest)
      place = {place.base, rest, place.stride, place.offset + count * place.stride};
  }
  return add({action, to, {place.base, place.index, stored}, place.offset, place.stride});
}

}  // namespace mc::detail::stan::jit
