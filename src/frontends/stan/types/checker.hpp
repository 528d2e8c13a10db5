// The checker's state. It has a file each for expressions, calls, statements and functions.
#pragma once

#include <map>

#include "frontends/stan/types/overloads.hpp"

namespace mc::detail::stan {

class Checker {
 public:
  explicit Checker(Tree& tree) : tree_(tree) {}

  void program();

 private:
  struct Variable {
    Type type;
    Section section;
    bool is_read_only = false;
    bool is_data = false;  ///< it cannot depend on a parameter
  };

  /// Each sets the expression's type, and returns it.
  Type type_of(Expression& expression);
  Type variable(const Expression& expression);
  Type conditional(Expression& expression);
  Type indexed(Expression& expression);
  Type literal(Expression& expression);
  Type tuple(Expression& expression);
  Type member(Expression& expression);
  void require_int(Expression& expression, std::string_view what);
  bool is_data(const Expression& expression) const;
  void require_fixed(const Expression& size) const;

  /// Its result may be void.
  Type call(Expression& expression);
  std::vector<Type> types_of_arguments(Expression& call);
  void require_allowed(const Expression& call) const;
  Match require_match(const Expression& call, std::string_view name, std::span<const Type> types) const;
  void require_data(const Function& function, std::span<const Expression> arguments,
                    std::size_t first = 0) const;
  void passed_function(const Expression& call, std::span<const Type> types, std::size_t own) const;
  void tilde(Statement& statement);

  void signature(const Function& function) const;
  void definition(Function& function);
  void statement(Statement& statement, bool is_top = false);
  void block(std::vector<Statement>& statements);
  void declaration(Statement& statement, bool is_top);
  void initial_value(const std::string& name, Type type, Expression& value);
  /// `earlier` has the places that the same assignment unpacks into.
  void require_assignable(const Expression& left, std::vector<const Expression*>& earlier) const;
  void assignment(Statement& statement);
  void loop(Statement& statement);
  void declare(const std::string& name, const Place& place, const Variable& variable);
  void require_target(const Place& place) const;
  void require_jacobian(const Place& place) const;
  Suffix own_suffix() const { return function_ == nullptr ? Suffix::none : suffix_of(function_->name); }
  bool is_in_data() const {
    return section_ <= Section::transformed_data ? function_ == nullptr
                                                 : section_ == Section::generated_quantities;
  }

  Tree& tree_;
  Section section_ = Section::functions;
  const Function* function_ = nullptr;
  int loops_ = 0;
  std::map<std::string, Variable, std::less<>> variables_;
  std::vector<std::string> declared_;  ///< in order, so that a scope can end
};

}  // namespace mc::detail::stan
