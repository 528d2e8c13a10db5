// The numbers of a regression: what a formula makes of a table.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include <manychain/regression.hpp>

#include "frontends/formula/coding.hpp"
#include "frontends/formula/design_column.hpp"
#include "frontends/formula/pace.hpp"

namespace mc::detail {

/// A term (x | name).
struct Grouping {
  std::string name;
  std::vector<std::string> levels;
  std::vector<int> level_of_row;
  std::size_t fitted_levels = 0;  ///< any further ones are new groups
  bool has_intercept = true, is_correlated = false;
  std::vector<std::string> slopes{};
  std::vector<std::vector<double>> columns{};  ///< of the slopes

  std::size_t effects() const { return slopes.size() + (has_intercept ? 1 : 0); }
};

/// The curved part of s(x).
struct Smooth {
  std::string name;
  std::vector<std::vector<double>> columns;
};

/// Every value is finite, and the response suits the family.
struct Design {
  std::size_t rows = 0;
  bool has_intercept = false;         ///< then it is column 0
  std::vector<std::string> names{};   ///< of the columns
  std::vector<std::string> terms{};   ///< the formula's, as R labels them
  std::vector<int> term_of_column{};  ///< -1 for the intercept
  std::vector<DesignColumn> columns{};
  std::vector<int> block_of_row{};  ///< its level of the factor that has the most; empty without factors
  Run::Texts baselines{};           ///< each factor that leaves a level out, and that level
  std::vector<double> response{};   ///< successes, for the binomial families; a category from 0
  std::vector<double> failures{};   ///< empty but for the binomial families
  std::vector<double> offset{};     ///< zeros without offset()
  std::vector<Grouping> groupings{};
  std::vector<Smooth> smooths{};
  std::vector<std::string> categories{};  ///< of an ordinal or categorical response
  std::vector<double> weights{};          ///< may be empty, as may the next
  std::vector<double>
      censoring{};  ///< 1 where the value is above the response, and -1 where it is at or below
  std::vector<std::size_t> table_rows{};
  Coding coding{};
  std::vector<std::string> notices{};  ///< such as rows dropped for missing values

  std::shared_ptr<const Table> table{};  ///< if no one else keeps it

  std::size_t first_slope() const { return has_intercept ? 1 : 0; }
  double trials(std::size_t row) const { return failures.empty() ? 1 : response[row] + failures[row]; }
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

enum class RowsHave { response, no_response };
/// For further rows, coded as the fitted ones were. Without a response, that is 0 and the failures are the
/// trials.
Design rebuild_design(const Table& table, const Regression& regression, const Coding& coding, RowsHave have);

}  // namespace mc::detail
