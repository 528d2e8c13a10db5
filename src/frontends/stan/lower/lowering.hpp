// The state of one lowering. It works from the types of its values, so the library's generic functions need
// no others.
#pragma once

#include "frontends/stan/lower/lower.hpp"
#include "frontends/stan/lower/value.hpp"
#include "frontends/stan/types/overloads.hpp"

namespace mc::detail::stan {

class Lowering {
 public:
  /// How a statement may end.
  enum class Flow { goes_on, may_jump, jumps };

  Lowering(const Tree& tree, const Globals& globals);

  Values out;
  /// What the code will run on: the data alone, the chains in their own precision, or the stored draws.
  enum class Purpose { data, chains, draws } purpose = Purpose::data;
  /// Where they are false, the terms are left out.
  bool has_target = false, has_jacobian = false;
  std::set<std::string> writable;  ///< of the globals

  Value value_of(const Expression& expression);
  Flow statements(std::span<const Statement> list);
  Value variable(const std::string& name);
  void bind(const std::string& name, Value value) { frames_.back().variables[name] = std::move(value); }
  /// Sets it to the declaration's value, or else to NaN or the least int.
  void initialise(const Value& variable, const Declaration& declared);
  void add_term(const Value& term, Part part);
  void begin_target();
  void begin_addends(Addends addends, int omitted);
  int open_regions = 0;  ///< whose code is differentiated apart, and has no addends

  /// The library's function of that name, or also the user's.
  Value call(const std::string& name, std::vector<Value> arguments, bool sees_users = false);
  Id call_on(const std::string& name, const std::vector<Id>& numbers);
  Value call_passed(const Value& function, std::vector<Value> arguments);

 private:
  /// A function's body, or one turn of a loop. `is_live` holds 0 once a jump has left it.
  struct Scope {
    Id is_live = nothing;
    Id goes_on = nothing;  ///< of a loop that a jump can end
  };
  struct Frame {
    const Function* function = nullptr;
    std::map<std::string, Value, std::less<>> variables{};
    std::vector<Scope> scopes{};
    std::optional<Slot> slot{};
    std::optional<Value> result{};
    int depth = 0;
  };
  /// Counts one level of the lowering's own recursion while it lives.
  class Nested {
   public:
    explicit Nested(Lowering& owner);
    Nested(const Nested&) = delete;
    Nested& operator=(const Nested&) = delete;
    ~Nested() { --nesting_; }

   private:
    int& nesting_;
  };

  bool is_in_library() const {
    return frames_.back().function != nullptr && frames_.back().function->is_library;
  }
  void point_to(const Place& place) {
    if (!is_in_library()) out.site = place;
  }

  /// A variable or a part of one stays in its array.
  Value place_of(const Expression& expression);
  /// A declared tuple, from the variables of its parts.
  Value assembled(const std::string& name, Type type);
  Value stacked(const std::vector<Value>& elements, Type type);
  Id condition(const Expression& expression) { return out.as_truth(out.at(value_of(expression))); }
  Value conditional(const Expression& expression);
  Value logical(const Expression& expression);
  Value literal(const Expression& expression);
  Value called(const Expression& expression);

  Value applied(const Match& match, std::vector<Value> arguments);
  Value spread_over(const Match& match, const std::vector<Value>& arguments);
  Value inlined(const Function& function, std::vector<Value> arguments);
  Value marked(const Value& density, const Value& variate, Mark mark);
  /// Counts an addend, and gives 0 for the omitted one.
  Id counted(Id addend);
  void tilde(const Statement& statement);
  Id truncation(const Statement& statement, std::vector<Value> arguments, const std::array<Id, 2>& bounds);

  Flow statement(const Statement& own);
  void declaration(const Declaration& declared);
  void assignment(const Statement& statement);
  Flow branch(const Statement& own);
  Flow loop(const Statement& own);
  Flow leave(const Statement& own);
  void printing(const Statement& own);

  const Tree& tree_;
  const Globals& globals_;
  std::deque<Frame> frames_;
  Part part_ = Part::unsorted;  ///< a profile may name one
  Id running_target_ = nothing;
  Id addends_so_far_ = nothing;
  bool shows_densities_ = false;
  int omitted_ = -1;
  int nesting_ = 0, recursive_calls_ = 0;
};

/// One of the library's functions that has no body.
Value built_in(Lowering& lowering, const Function& function, Type result,
               const std::vector<Value>& arguments);
/// The same, if it is a function of numbers; else `nothing`.
Id built_in_number(Values& out, std::string_view name, const std::vector<Id>& operands);

}  // namespace mc::detail::stan
