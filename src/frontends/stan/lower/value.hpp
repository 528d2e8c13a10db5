// A Stan value while its program is being lowered. A container is a rule for its elements, so that an
// expression of vectors becomes one loop, and is stored only where it must be.
#pragma once

#include "frontends/stan/ir/emitter.hpp"
#include "frontends/stan/syntax/tree.hpp"

namespace mc::detail::stan {

/// They count from 0.
using Indices = std::vector<Id>;
using Rule = std::function<Id(const Indices&)>;

struct Value {
  Type type;
  std::vector<Id> sizes{};
  /// Emits an element; or with an `array`, the element's place in that.
  std::shared_ptr<const Rule> rule{};
  Id array = nothing;
  bool is_cheap = true;  ///< an element costs no more than its load
  std::set<Id> reads{};

  /// Of a tuple. Those of an array of tuples have its indices ahead of their own.
  std::vector<Value> parts{};

  // A function: its name, and the arguments that follow those of each call.
  std::string function{};
  std::vector<Value> bound{};
  bool is_users = false;
};

/// One index of several, counted from 1: a number, an array of them, or a range whose ends may be `nothing`.
struct Selector {
  std::optional<Value> chosen{};
  Id first = nothing, last = nothing;
};

class Values : public Emitter {
 public:
  /// The user's line that is being lowered, to which errors point.
  Place site;

  Value scalar(Id id) const;
  Id at(const Value& value, const Indices& indices = {});
  void set(const Value& value, const Indices& indices, Id element) {
    store(value.array, (*value.rule)(indices), element);
  }
  static Value lazy(Type type, std::vector<Id> sizes, Rule rule, std::span<const Value> inputs,
                    bool is_cheap = false);
  /// Other indices for the same elements.
  static Value viewed(const Value& whole, Type type, std::vector<Id> sizes,
                      std::function<Indices(const Indices&)> original);
  /// The parts' first `arrays` indices become the tuple's.
  static Value tuple(std::vector<Value> parts, int arrays = 0);
  /// Last index fastest.
  Value stored_in(Id array, Type type, std::vector<Id> sizes, int first = 0);
  Value allocate(std::string name, Type type, const std::vector<Id>& sizes);
  void reserve(Id array, const std::vector<Id>& sizes);

  void for_each(std::span<const Id> sizes, const std::function<void(const Indices&)>& use);
  Id sum(std::span<const Id> sizes, const Rule& term);
  /// The sizes must agree, and the two must not overlap.
  void copy(const Value& to, const Value& from);
  Value copied(const Value& value, std::string name = "temporary");
  /// Safe to read many times. A scalar is read now.
  Value settled(const Value& value);
  Value promoted(const Value& value, Base wanted);
  Value promoted(const Value& value, Type wanted);
  /// With all its sizes 0.
  Value empty(Type type);
  Value indexed(const Value& whole, const std::vector<Selector>& selectors);
  /// The part at the first few indices, unchecked.
  Value part(const Value& whole, const Indices& leading);

  Id product(std::span<const Id> factors);
  /// The text has {0} and {1} for the two ints.
  void require(Id condition, std::string words, Id first = nothing, Id second = nothing);
  void require_same_size(Id one, Id other);
  void write(std::string words);
  void write(const Value& value);

 private:
  Id checked_index(Id index, Id size);
};

/// Takes a value from one of several branches.
class Slot {
 public:
  explicit Slot(Values& out) : out_(&out), depth_(out.depth()) {}

  bool is_set() const { return type_.base != Base::none; }
  /// With `outer` sizes, the value is one element of an array, which is set in a loop over them.
  void set(const Value& value, const std::vector<Id>& outer = {}, const Indices& place = {});
  Value get();

 private:
  Values* out_;
  int depth_;
  Type type_;
  Id array_ = nothing;
  std::vector<Slot> parts_;
  std::vector<Id> sizes_, size_variables_;  ///< the first is `nothing` where the branches differ
};

}  // namespace mc::detail::stan
