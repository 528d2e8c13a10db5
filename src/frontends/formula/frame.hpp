// The values of a formula's variables, over the rows in which none of them is missing.
#pragma once

#include <set>

#include "frontends/formula/formula.hpp"

namespace mc::detail {

struct CodedFactor {
  std::vector<std::string> levels;
  std::vector<int> level_of_row;
};

/// The columns that its right side reads, in the table's order.
std::set<const Table::Column*> predictor_columns(const Formula& formula);
/// Those, and the left side's.
std::set<const Table::Column*> used_columns(const Formula& formula);

class Frame {
 public:
  /// Adds a notice if it drops rows. `orders` are as Regression::levels.
  Frame(const Table& table, const std::set<const Table::Column*>& used, Coder& with_coder,
        std::vector<std::string> orders, std::vector<std::string>& notices);

  Coder& coder;

  std::size_t rows() const { return rows_.size(); }
  const std::vector<std::size_t>& table_rows() const { return rows_; }
  /// Whether it enters a regression through levels. Throws InputError if it is numbers gone wrong.
  bool is_categorical(const Variable& variable) const;
  /// All finite. A logical column gives 0 and 1; text is an error.
  std::vector<double> numbers(const Variable& variable) const;
  /// Adds a notice if a level looks like a mistake. In new rows the fitted levels come first, and any other
  /// is an error unless `may_be_new`.
  CodedFactor factor(const Variable& variable, std::vector<std::string>& notices,
                     bool may_be_new = false) const;
  /// How many of its levels the user has put in order.
  std::size_t ordered_levels(const Variable& variable) const;
  /// Throws InputError if one of the orders was of no factor.
  void require_orders_used() const;
  /// Throws InputError that names the cell, followed by `complaint`.
  [[noreturn]] void refuse(const Variable& variable, std::size_t row, std::string_view complaint) const;

 private:
  std::vector<double> evaluated(const Variable& variable) const;
  std::vector<double> values_of(const Variable& variable, const Table::Column& column) const;
  /// Its levels are sorted, and each is in some row.
  CodedFactor as_written(const Variable& variable, std::vector<std::string>& notices) const;
  std::vector<std::string> order_of(const Variable& variable) const;

  const Table& table_;
  std::vector<std::size_t> rows_;
  std::vector<std::string> orders_;
  mutable std::set<std::size_t> used_orders_;
};

}  // namespace mc::detail
