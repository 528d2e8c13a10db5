// The values of a formula's variables, over the rows in which none of them is missing.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "frontends/formula/formula.hpp"

namespace mc::detail {

struct Factor {
  std::vector<std::string> levels;  ///< sorted, and each in some row
  std::vector<int> level_of_row;
};

class Frame {
 public:
  /// Adds a notice if it drops rows.
  Frame(const Table& table, const Formula& formula, std::vector<std::string>& notices);

  std::size_t rows() const { return rows_.size(); }
  /// All finite. A logical column gives 0 and 1; text is an error.
  std::vector<double> numbers(const Variable& variable) const;
  /// Adds a notice if a level looks like a mistake.
  Factor factor(const Variable& variable, std::vector<std::string>& notices) const;
  /// Throws InputError that names the cell, followed by `complaint`.
  [[noreturn]] void refuse(const Variable& variable, std::size_t row, std::string_view complaint) const;

 private:
  std::vector<double> transformed(const Variable& variable) const;

  const Table& table_;
  std::vector<std::size_t> rows_;  ///< of the table
};

/// Whether it enters a regression through levels. Throws InputError if it is numbers gone wrong.
bool is_categorical(const Variable& variable);

}  // namespace mc::detail
