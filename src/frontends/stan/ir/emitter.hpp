// Appends to a Code, and simplifies as it goes: it folds constants, uses a value again that it already has,
// hoists what a loop does not change, and takes a stored value in place of its load. Every pass rebuilds its
// code through it.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <tuple>

#include "frontends/stan/ir/code.hpp"

namespace mc::detail::stan {

class Emitter {
 public:
  using Body = std::function<void()>;
  /// An operand, and the derivative in it.
  using Terms = std::vector<std::pair<Id, Id>>;

  Emitter() : frames_(1) {}

  Code code;
  Code finish();
  const Node& operator[](Id id) const { return code[id]; }

  Id constant(Kind kind, double value) { return pure({.kind = kind, .number = value}); }
  Id integer(int value) { return constant(Kind::integer, value); }
  Id real(double value) { return constant(Kind::real, value); }
  /// Its kind follows from the operands. If any varies, the others are spread.
  Id apply(Op op, std::vector<Id> operands, int which = 0);
  /// With no terms, it cuts the value off from the gradient.
  Id link(Id value, const Terms& terms);
  Id value_of(Id id) const { return code[id].op == Op::link ? code[id].operands.front() : id; }
  Id as_real(Id id) { return code[id].kind == Kind::real ? id : apply(Op::to_real, {as_integer(id)}); }
  Id as_integer(Id id) {
    return code[id].kind == Kind::truth ? apply(Op::select, {id, integer(1), integer(0)}) : id;
  }
  Id as_truth(Id id);
  Id spread(Id id);
  /// A pure node as it stands.
  Id pure(Node node);

  /// It is not in scope anywhere, as data is not.
  Id add_array(Memory array);
  /// In the open block of that depth, by default the innermost.
  Id declare(Memory array, std::optional<int> depth = {});
  /// A scalar with its first value.
  Id variable(std::string name, Id value);
  Id load(Id array, Id index);
  Id load(Id array) { return load(array, integer(0)); }
  void store(Id array, Id index, Id value);
  void store(Id array, Id value) { store(array, integer(0), value); }
  /// Any other node that has no blocks.
  Id effect(Node node);
  Id text(std::string words, const Place& place);

  void branch(Id condition, const Body& yes, const Body& no = {});
  /// Either of `count` and `flag` may be `nothing`. Without `written`, the body may write any array.
  void loop(Id count, const std::function<void(Id)>& body, Id flag = nothing,
            const std::set<Id>* written = nullptr);
  void region(Id input, Id gradient, const Body& body);

  int depth() const { return static_cast<int>(frames_.size()) - 1; }
  /// Whether the value's block is still open.
  bool is_visible(Id id) const {
    return homes_[id].depth <= depth() && frames_[homes_[id].depth].serial == homes_[id].serial;
  }
  /// Whether it is sure to depend on no parameter.
  bool is_fixed(Id id) const { return homes_[id].is_fixed; }

 private:
  struct Frame {
    int serial = 0;
    bool is_loop = false, is_sure_to_run = false;
    const std::set<Id>* may_write = nullptr;  ///< of a loop
    Block block{};
    std::set<Id> written{};
    std::map<Id, std::map<Id, Id>> known{};  ///< by array and index
  };
  struct Home {
    int depth, serial;
    bool is_fixed;
  };
  using Key = std::tuple<Op, Kind, int, std::uint64_t, std::vector<Id>>;

  Id add(Node node);
  Id place(Node node, int depth);
  int deepest_operand(const Node& node) const;
  bool may_write(const Frame& frame, Id array) const;
  Block inside(Frame frame, const Body& body);
  void forget(Id array);
  Id known_at(Id array, Id index) const;
  /// `nothing` if there is no simpler form.
  Id folded(const Node& node);
  Id folded_logic(const Node& node);

  std::vector<Frame> frames_;
  std::vector<Home> homes_;
  std::map<Key, Id> existing_;
  int serials_ = 0;
};

}  // namespace mc::detail::stan
