// Folds what the processor can do within one instruction.
#include "frontends/stan/jit/listing.hpp"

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
  const auto fold = [&](Value constant, Value rest) {
    const std::int64_t bytes = made_[constant].number * place.stride;
    if (bytes > -farthest && bytes < farthest) place = {place.base, rest, place.stride, place.offset + bytes};
  };
  if (place.index != none) {
    const Instruction index = made_[place.index];
    if (index.action == Action::constant) fold(place.index, none);
    if (index.action == Action::add && is_constant(index.from[1])) fold(index.from[1], index.from[0]);
  }
  return add({action, to, {place.base, place.index, stored}, place.offset, place.stride});
}

}  // namespace mc::detail::stan::jit
