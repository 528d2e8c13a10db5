// A variable of a formula: a column, or arithmetic on columns inside a function.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include <manychain/table.hpp>

#include "frontends/formula/tokens.hpp"

namespace mc::detail {

struct Operation {
  std::string_view name;
  int operands = 1;
  double (*apply)(double, double) = nullptr;  ///< null for scale(), which needs all the rows
  int precedence = 0;                         ///< of a sign between two operands
};

/// A column, a number, or an operation on the steps before it.
struct FormulaStep {
  const Table::Column* column = nullptr;
  double number = 0;
  const Operation* operation = nullptr;

  auto operator<=>(const FormulaStep&) const = default;  // NOLINT(modernize-use-nullptr): its own 0
};

struct Variable {
  const Table::Column* column = nullptr;  ///< the first that it reads
  std::string label;                      ///< as R prints it
  std::vector<FormulaStep> steps{};       ///< in postfix order; none for a bare column
  bool as_factor = false;
  int degree = 0;  ///< of poly(), which makes so many columns
  bool is_raw = false;

  /// Whatever the letter case in which it was typed.
  auto key() const { return std::tuple(column, steps, as_factor, degree, is_raw); }
  std::vector<const Table::Column*> columns() const;
  bool is_comparison() const {
    return !steps.empty() && steps.back().operation != nullptr && steps.back().operation->precedence == 1;
  }
};

/// Columns with no values, for the names that a table lacks.
using StandIns = std::map<std::string, std::shared_ptr<Table::Column>, std::less<>>;

struct ColumnFinder {
  const Table& table;
  StandIns* stand_ins = nullptr;  ///< without them, such a name is an error

  bool has(std::string_view name) const;
  const Table::Column& operator()(std::string_view name) const;
};

Variable parse_variable(Tokens& tokens, const ColumnFinder& find);

inline bool same_variable(const Variable& left, const Variable& right) { return left.key() == right.key(); }

}  // namespace mc::detail
