// A Stan program as a tree. The checker fills in the types of its expressions.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "frontends/stan/syntax/lexer.hpp"

namespace mc::detail::stan {

enum class Base {
  none,
  integer,
  real,
  vector,
  row_vector,
  matrix,
  tuple,
  function,
  // The rest stand for several types, in the library's signatures alone.
  ints,   ///< an int, or an array of them
  reals,  ///< a real, or a `line`
  vec,    ///< a vector or a row vector
  vecs,   ///< a `vec`, or an array of them
  line,   ///< a `vec`, or an array of reals
  bulk,   ///< a `line`, or a matrix
  any,
  same,  ///< as a result: the type of the first argument that has one of these
};

struct Type {
  Base base = Base::none;
  int arrays = 0;
  const std::vector<Type>* parts = nullptr;  ///< of a tuple. Equal lists have one address

  static Type tuple_of(const std::vector<Type>& parts);
  Type with_arrays(int more) const { return {base, arrays + more, parts}; }
  bool operator==(const Type&) const = default;
  /// The indices that a vector or a matrix takes.
  int own_rank() const {
    return base == Base::matrix ? 2 : base == Base::vector || base == Base::row_vector ? 1 : 0;
  }
  int rank() const { return arrays + own_rank(); }
  bool is_scalar() const { return arrays == 0 && (base == Base::integer || base == Base::real); }
  bool is_pattern() const { return base >= Base::ints; }
  std::string text() const;
};

inline constexpr Type int_type{Base::integer}, real_type{Base::real}, vector_type{Base::vector},
    row_vector_type{Base::row_vector}, matrix_type{Base::matrix};

struct Expression {
  enum Kind {
    omitted,
    integer,
    real,
    string,
    variable,
    call,         ///< an operator is a call of the library's function for it
    conditional,  ///< a ? b : c
    index,        ///< the first operand, at the others
    range,        ///< among indices: two operands, which may be omitted
    array,        ///< {a, b}
    row,          ///< [a, b]
    tuple,        ///< (a, b)
    member,       ///< x.1, with that `number`
  };

  Kind kind = omitted;
  Place place{};
  std::string name{};  ///< or a string's text
  std::vector<Expression> operands{};
  double number = 0;
  std::string_view symbol{};  ///< of an operator
  bool has_bar = false;
  int height = 1;
  Type type{};

  explicit operator bool() const { return kind != omitted; }
  /// What it is a part of, past any indices.
  const Expression& root() const { return kind == index || kind == member ? operands.front().root() : *this; }
};

/// Adds the names of the variables that an assignment to it changes.
void add_assigned(const Expression& left, std::set<std::string>& names);

/// A word that opens a declaration.
struct TypeWord {
  std::string_view word;
  Base base;
  int least_sizes = 0, most_sizes = 0;
  /// The start of the names of its transforms in the library; empty for a plain type.
  std::string_view transform{};
};

struct Declaration {
  std::string name;
  Type type;
  const TypeWord* word = nullptr;
  std::vector<Expression> array_sizes{}, sizes{};  ///< the second has one for each of the type's own indices
  Expression lower{}, upper{}, offset{}, multiplier{}, value{};
};

struct Statement {
  enum Kind {
    block,  ///< with a `name`, it is a profile
    declaration,
    assignment,  ///< of the second expression to the first. `operation` has x + y for x += y
    tilde,       ///< a call with the variate first, and then two bounds, which may be omitted
    target,
    jacobian,
    call,
    print,
    reject,
    fatal_error,
    return_,
    break_,
    continue_,
    if_,  ///< one or two statements
    while_,
    for_,  ///< over two bounds, or over one container
    /// Names a tuple, and gives it its second expression, if any. Its parts have been declared as `x.1`,
    /// `x.2` and so on, and those of an array of tuples as arrays.
    tuple,
  };

  Kind kind = block;
  Place place{};
  std::string name{};
  std::vector<Expression> expressions{};
  std::vector<Statement> body{};
  std::shared_ptr<Declaration> declared{};
  std::string_view operation{};
};

struct Argument {
  std::string name;
  Type type;
  bool is_data = false;
  Place place{};
};

struct Function {
  std::string name;
  Place place;
  Type result;
  std::vector<Argument> arguments{};
  std::optional<Statement> body{};
  std::set<std::string> assigned{};  ///< the variables that any statement assigns to
  bool is_library = false;
  /// One that is written for numbers may also take containers of one shape: any, or all but arrays.
  /// `each_of_array` also takes an array of its first argument.
  enum Takes { as_written, elementwise, algebraic, each_of_array } takes = as_written;
};

enum class Section {
  functions,
  data,
  transformed_data,
  parameters,
  transformed_parameters,
  model,
  generated_quantities
};
inline constexpr std::array<std::string_view, 7> section_names{
    "functions",           "data", "transformed data", "parameters", "transformed parameters", "model",
    "generated quantities"};

struct Tree {
  Sources sources;
  std::vector<Function> functions;
  std::array<std::vector<Statement>, section_names.size()> sections;
  std::set<std::string> assigned;
  bool reads_target = false;

  std::vector<Statement>& operator[](Section section) {
    return sections.at(static_cast<std::size_t>(section));
  }
  const std::vector<Statement>& operator[](Section section) const {
    return sections.at(static_cast<std::size_t>(section));
  }
};

/// Throws CompileError. The library's dialect has the types that stand for several, and names that end in __.
std::unique_ptr<Tree> parse(SourceFile file, bool is_library = false);

/// With the types of its expressions, if it has been checked.
std::string text_of(const Tree& tree);

}  // namespace mc::detail::stan
