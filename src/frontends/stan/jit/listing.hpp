// A routine as a flat list of instructions on any number of registers. Each is about one of the processor's.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <tuple>
#include <vector>

namespace mc::detail::stan::jit {

/// A register of the listing.
using Value = int;
inline constexpr Value none = -1;

/// The first two are in general registers. A `word` is a double or an address.
enum class Type { integer, word, lane, mask };

// clang-format off
enum class Action {
  // These depend on their operands alone. The type of the last operand says what they act on.
  constant, copy, add, subtract, multiply, divide, less, less_equal, equal, select, bit_and, bit_or, bit_xor,
  fma, fms, fnma,  ///< a b + c, a b - c, and c - a b
  max, min, sqrt, floor, add_bits, subtract_bits, shift_left, shift_right,
  negation, any,   ///< of a mask
  to_word, to_lane,
  // The place of these is from[0] + from[1] * stride + number.
  address, load, broadcast,
  store,
  // The `number` of these is a label, but for a call.
  label, jump, jump_unless,
  next_turn,  ///< counts `to` up, and jumps while it is under from[1]
  call,
};
// clang-format on

struct Instruction {
  Action action;
  Value to = none;
  std::array<Value, 3> from{none, none, none};
  std::int64_t number = 0;  ///< a constant's bits, a shift, an offset in bytes, a label or a function
  int stride = 0;
  double frequency = 1;  ///< about how often it runs

  bool is_effect() const { return action >= Action::store; }
  bool divides_runs() const { return action >= Action::label && action <= Action::next_turn; }
};

struct Place {
  Value base, index = none;
  int stride = 0;
  std::int64_t offset = 0;
};

struct Listing {
  struct Register {
    Type type;
    bool is_variable = false;  ///< any other is set once
  };
  /// The address of the Frame.
  static constexpr Value frame = 0;

  std::vector<Instruction> instructions;
  std::vector<Register> values{{Type::word}};
  int labels = 0;
  std::int64_t frame_bytes = 0;
};

/// Appends to a listing. A constant is made before the outermost open loop or branch.
class Writer {
 public:
  Listing finish();
  Type type_of(Value value) const { return listing_.values[value].type; }

  Value constant(Type type, std::int64_t bits);
  Value integer(std::int64_t value) { return constant(Type::integer, value); }
  Value apply(Action action, Type type, std::array<Value, 3> from, std::int64_t number = 0);
  /// Its type is that of its operands.
  Value apply(Action action, Value a, Value b = none, Value c = none) {
    return apply(action, type_of(a), {a, b, c});
  }
  Value compare(Action action, Value a, Value b) {
    return apply(action, type_of(a) == Type::lane ? Type::mask : Type::integer, {a, b, none});
  }
  /// `add`, `subtract` or `multiply`. Constants move outwards, where they become offsets, and so the rows of
  /// a jammed loop share one index.
  Value on_integers(Action action, Value a, Value b);
  Value select(Value condition, Value yes, Value no);

  Value variable(Value first);
  void assign(Value variable, Value value) { add({Action::copy, variable, {value, none, none}}); }
  /// `address`, `load` or `broadcast`.
  Value read(Action action, Type type, const Place& place) {
    return add_at(action, fresh(type), place, none);
  }
  void store(const Place& place, Value value) { add_at(Action::store, none, place, value); }

  int new_label() { return listing_.labels++; }
  void control(Action action, std::int64_t number, std::array<Value, 3> from = {none, none, none}) {
    add({action, action == Action::next_turn ? from[0] : none, from, number});
  }
  /// What follows runs so many times as often, until `close`.
  void open(double factor);
  void close() { frequencies_.pop_back(); }

 private:
  Value fresh(Type type);
  Value add(Instruction instruction);
  Value add_at(Action action, Value to, Place place, Value stored);
  void flush();
  /// As some other value, or `none`, plus a constant.
  std::pair<Value, std::int64_t> split(Value integer) const;
  Value shared(Action action, Value a, Value b);
  bool is_constant(Value value) const { return made_[value].action == Action::constant; }

  Listing listing_;
  std::vector<Instruction> open_;  ///< since the outermost loop or branch began
  std::vector<Instruction> made_{{Action::copy}};
  std::map<std::pair<Type, std::int64_t>, Value> constants_;
  std::map<std::tuple<Action, Value, Value>, Value> integers_;  ///< since the last jump, label or assignment
  std::vector<double> frequencies_{1};
};

/// Drops what has no effect, contracts products and sums, and works on variables in place.
void tidy(Listing& listing);

}  // namespace mc::detail::stan::jit
