// Gives each array its place, and turns loops and branches into jumps. Arrays of lanes lie in the workspace
// as they do for generated C++, and other local arrays after the Frame.
#include "frontends/stan/jit/translate.hpp"

#include "frontends/stan/jit/arithmetic.hpp"
#include "frontends/stan/jit/callbacks.hpp"
#include "frontends/stan/passes/passes.hpp"

namespace mc::detail::stan::jit {
namespace {

Code without_targets(Code code) {
  const auto drop = [&](Block& block) {
    std::erase_if(block, [&](Id id) { return code[id].op == Op::target; });
  };
  drop(code.top);
  for (Node& node : code.nodes) {
    drop(node.body);
    drop(node.other);
  }
  prune(code);
  return code;
}

class Translator {
 public:
  Translator(const Routine& routine, const Code& code, const Vectors& vectors, SingleData& singles)
      : routine_(routine),
        code_(code),
        singles_(singles),
        out_(vectors),
        values_(code.nodes.size(), none),
        homes_(code.arrays.size()) {}

  Listing run() {
    for (int part = 0; part < 3; ++part) {
      for (int k = 0; k < lanes_of_a_sum; ++k)
        sums_[part][k] = out_.variable(out_.read(Action::load, Type::lane, sum_cell(part, k)));
    }
    block(code_.top);
    for (int part = 0; part < 3; ++part) {
      for (int k = 0; k < lanes_of_a_sum; ++k) out_.store(sum_cell(part, k), sums_[part][k]);
    }
    out_.store(LaneWriter::cell(offsetof(Frame, has_overflowed)), out_.integer(0));
    out_.control(Action::label, exit_);
    Listing listing = out_.finish();
    listing.frame_bytes = frame_bytes_;
    return listing;
  }

 private:
  static Place sum_cell(int part, int k) {
    return LaneWriter::cell(offsetof(Frame, sums), part * lanes_of_a_sum + k);
  }
  Value pointer(std::size_t field) { return out_.read(Action::load, Type::word, LaneWriter::cell(field)); }
  Value address(const void* data) { return out_.constant(Type::word, std::bit_cast<std::int64_t>(data)); }

  bool is_datum(const Node& node) const {
    if (node.op != Op::spread) return false;
    const Node& own = code_[node.operands[0]];
    return own.op == Op::load && own.kind == Kind::real && code_.arrays[own.array()].role == Memory::data;
  }

  /// A constant or a datum is made anew for each use, which costs less than to keep it.
  Value operand(const Node& node, std::size_t k) {
    const Node& own = code_[node.operands[k]];
    if (own.op == Op::constant)
      return own.kind == Kind::real ? number(out_, own.number) : out_.integer(static_cast<int>(own.number));
    if (own.op == Op::spread && own.kind == Kind::real && code_.is_constant(own.operands[0]))
      return lane(out_, code_[own.operands[0]].number);
    return is_datum(own) ? spread_data(code_[own.operands[0]]) : values_[node.operands[k]];
  }
  std::vector<Value> operands(const Node& node) {
    std::vector<Value> all(node.operands.size());
    for (std::size_t k = 0; k < all.size(); ++k) all[k] = operand(node, k);
    return all;
  }

  Place place(Id array, Value index = none) {
    const Memory& memory = code_.arrays[array];
    const int bytes = memory.is_varying ? out_.vectors.bytes : memory.kind == Kind::real ? 8 : 4;
    if (memory.role == Memory::data) {
      const Contents& own = *memory.contents;
      return {memory.kind == Kind::real ? address(own.reals.data()) : address(own.integers.data()), index,
              bytes};
    }
    if (memory.role != Memory::local)
      return {memory.role == Memory::input ? position_ : results_, index, bytes};
    return memory.is_varying ? Place{workspace_, index, bytes, routine_.places[array] * bytes}
                             : Place{Listing::frame, index, bytes, homes_[array]};
  }
  Value start_of(Id array) { return out_.read(Action::address, Type::word, place(array)); }
  Value variable(Id array) const { return static_cast<Value>(homes_[array]); }

  void declare(Id array) {
    const Memory& memory = code_.arrays[array];
    if (routine_.is_scalar[array]) {
      homes_[array] = out_.variable(out_.constant(type_of(memory.kind, memory.is_varying), 0));
    } else if (!memory.is_varying) {
      homes_[array] = std::exchange(frame_bytes_, frame_bytes_ + 8L * std::max(memory.capacity, 1));
    }
  }

  Value load(const Node& node) {
    const Id array = node.array();
    const Memory& memory = code_.arrays[array];
    if (routine_.is_scalar[array]) {
      const Value value = out_.apply(Action::copy, variable(array));
      return node.is_varying && !memory.is_varying ? computed(out_, {Op::spread, Kind::real}, {value})
                                                   : value;
    }
    if (!code_[node.operands[0]].is_varying)
      return out_.read(Action::load, type_of(node.kind, node.is_varying), place(array, operand(node, 0)));
    const Vectors& on = out_.vectors;
    out_.call(memory.is_varying           ? on.gather_lanes
              : memory.kind == Kind::real ? on.gather_numbers
                                          : on.gather_ints,
              {start_of(array), operand(node, 0), out_.integer(memory.capacity)});
    return out_.result(Type::lane);
  }

  void store(const Node& node) {
    const Id array = node.array();
    if (routine_.is_scalar[array]) return out_.assign(variable(array), operand(node, 1));
    if (!code_[node.operands[0]].is_varying)
      return out_.store(place(array, operand(node, 0)), operand(node, 1));
    out_.call(out_.vectors.scatter, {start_of(array), operand(node, 0),
                                     out_.integer(code_.arrays[array].capacity), operand(node, 1)});
  }

  Value spread_data(const Node& load) {
    const Contents& contents = *code_.arrays[load.array()].contents;
    const void* first = contents.reals.data();
    if (out_.vectors.real_bytes == sizeof(float))
      first =
          singles_.try_emplace(&contents, contents.reals.begin(), contents.reals.end()).first->second.data();
    return out_.read(Action::broadcast, Type::lane,
                     {address(first), operand(load, 0), out_.vectors.real_bytes});
  }

  void dense(const Node& node) {
    std::vector<Value> arguments{out_.integer(2 * node.which + (node.number != 0 ? 1 : 0)), operand(node, 0),
                                 operand(node, node.operands.size() - 1)};
    for (const Id array : node.arrays) arguments.push_back(start_of(array));
    out_.call(code_.arrays[node.array()].is_varying ? out_.vectors.dense : call_dense<double>, arguments);
  }

  Place tape() const { return {workspace_, top_, out_.vectors.bytes}; }
  void move_top(int count) { out_.assign(top_, out_.apply(Action::add, top_, out_.integer(count))); }
  void leave_unless(Value condition, int label) {
    out_.control(Action::jump_unless, label, {condition, none, none});
  }

  void push(Value value) {
    if (routine_.may_overflow)
      leave_unless(out_.compare(Action::less, top_, out_.integer(routine_.tape)), exit_);
    out_.store(tape(), value);
    move_top(1);
  }

  Value has_room() {
    if (!routine_.may_overflow) return out_.integer(1);
    out_.call(
        [](Frame& frame) {
          frame.arguments[0].set(frame.room.is_left(frame.arguments[0].as<int>()) ? 1 : 0);
        },
        {top_});
    return out_.result(Type::integer);
  }

  void branch(const Node& node) {
    const int other = out_.new_label();
    const int end = out_.new_label();
    out_.open(0.5);
    leave_unless(operand(node, 0), other);
    block(node.body);
    if (!node.other.empty()) out_.control(Action::jump, end);
    out_.control(Action::label, other);
    block(node.other);
    out_.control(Action::label, end);
    out_.close();
  }

  void loop(Id id, const Node& node) {
    constexpr int usual_turns = 8;
    const int count = code_.fixed_count(node);
    const Value index = values_[id] = out_.variable(out_.integer(0));
    const int top = out_.new_label();
    const int end = out_.new_label();
    out_.open(count > 0 ? count : usual_turns);
    const Value limit =
        node.operands.empty() ? out_.integer(std::numeric_limits<int>::max()) : operand(node, 0);
    if (count <= 0) leave_unless(out_.compare(Action::less, index, limit), end);
    out_.control(Action::label, top);
    if (!node.arrays.empty()) leave_unless(variable(node.array()), end);
    block(node.body);
    out_.control(Action::next_turn, top, {index, limit, none});
    out_.close();
    out_.control(Action::label, end);
  }

  Value value_of(Id id, const Node& node) {
    switch (node.op) {
      case Op::constant: break;
      case Op::declare: declare(node.array()); break;
      case Op::store: store(node); break;
      case Op::dense: dense(node); break;
      case Op::push: push(operand(node, 0)); break;
      case Op::target: add_to_sum(out_, sums_.at(node.which), operand(node, 0)); break;
      case Op::branch: branch(node); break;
      case Op::loop: loop(id, node); break;
      case Op::special: parts_[id] = special_results(out_, node, operands(node)); break;
      case Op::part: return parts_.at(node.operands[0]).at(node.which);
      case Op::load: return load(node);
      case Op::room: return has_room();
      case Op::weight:
        return out_.read(Action::load, Type::lane, LaneWriter::cell(offsetof(Frame, weights), node.which));
      case Op::pop: move_top(-1); return out_.read(Action::load, type_of(node.kind, node.is_varying), tape());
      default: return is_datum(node) ? none : computed(out_, node, operands(node));
    }
    return none;
  }

  void block(const Block& nodes) {
    for (const Id id : nodes) values_[id] = value_of(id, code_[id]);
  }

  const Routine& routine_;
  const Code& code_;
  SingleData& singles_;
  LaneWriter out_;
  std::vector<Value> values_;
  std::vector<std::int64_t> homes_;  ///< of each array: its variable, or its place after the Frame
  std::map<Id, std::vector<Value>> parts_;
  std::array<SumVariables, 3> sums_{};
  std::int64_t frame_bytes_ = sizeof(Frame);
  Value position_ = pointer(offsetof(Frame, position)), results_ = pointer(offsetof(Frame, results));
  Value workspace_ = pointer(offsetof(Frame, workspace)), top_ = out_.variable(out_.integer(0));
  int exit_ = out_.new_label();
};

}  // namespace

Listing translated(const Routine& routine, bool has_density, const Vectors& vectors, SingleData& singles) {
  if (has_density) return Translator(routine, routine.code, vectors, singles).run();
  const Code code = without_targets(routine.code);
  return Translator(routine, code, vectors, singles).run();
}

}  // namespace mc::detail::stan::jit
