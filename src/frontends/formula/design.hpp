// The numbers of a regression: what a formula makes of a table.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include <manychain/regression.hpp>

#include "frontends/formula/design_column.hpp"
#include "frontends/formula/pace.hpp"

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
  std::vector<DesignColumn> columns;
  std::vector<int> block_of_row;  ///< its level of the factor that has the most; empty without factors
  Run::Texts baselines;           ///< each factor that leaves a level out, and that level
  std::vector<double> response;   ///< successes, for the binomial families
  std::vector<double> failures;   ///< empty but for the binomial families
  std::vector<double> offset;     ///< zeros without offset()
  std::vector<Grouping> groupings;
  std::vector<std::string> notices;  ///< such as rows dropped for missing values

  std::shared_ptr<const Table> table;  ///< if no one else keeps it

  /// A copy, with every row.
  std::vector<double> whole_column(std::size_t index) const {
    std::vector<double> values(rows);
    columns[index].read(0, values);
    return values;
  }
};

/// Its columns may refer to the table's.
Design build_design(const Table& table, const Regression& regression, const Pace& pace = {});
Design build_design(Table&& table, const Regression& regression);
Design build_design(Table&& table, const Regression& regression, const Pace& pace) = delete;

}  // namespace mc::detail
