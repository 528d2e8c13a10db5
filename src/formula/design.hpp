// The numbers of a regression: what a formula makes of a table.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include <manychain/regression.hpp>

namespace mc::detail {

/// A term (1 | name).
struct Grouping {
  std::string name;
  std::vector<std::string> levels;
  std::vector<int> level_of_row;
};

/// Every value is finite, and the response suits the family.
struct Design {
  std::size_t rows = 0;
  bool has_intercept = false;       ///< then it is column 0
  std::vector<std::string> names;   ///< of the columns
  std::vector<std::string> terms;   ///< the formula's, as R labels them
  std::vector<int> term_of_column;  ///< -1 for the intercept
  std::vector<double> values;       ///< column after column
  std::vector<double> response;     ///< successes, for the binomial families
  std::vector<double> failures;     ///< empty but for the binomial families
  std::vector<double> offset;       ///< zeros without offset()
  std::vector<Grouping> groupings;
  std::vector<std::string> notices;  ///< such as rows dropped for missing values

  std::span<const double> column(std::size_t index) const {
    return std::span(values).subspan(index * rows, rows);
  }
};

Design build_design(const Table& table, const Regression& regression);

}  // namespace mc::detail
