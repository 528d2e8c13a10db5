// One column of a design. A factor's columns list only their own rows, so together they cost one column.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace mc::detail {

struct DesignColumn {
  std::vector<double> own;  ///< its values, unless it has them `in_table`
  bool is_sparse = false;
  std::vector<int> rows{};  ///< ascending
  double elsewhere = 0;     ///< the value of the other rows
  std::span<const double> in_table{};

  /// Of every row, or of `rows`.
  std::span<const double> values() const { return in_table.empty() ? own : in_table; }

  /// Sparse if most of them are 0. Otherwise it refers to `in_table`, if that has the same values.
  static DesignColumn of(std::vector<double> all, std::span<const double> in_table);

  /// Fills `to` with the rows from `first` on.
  void read(std::size_t first, std::span<double> to) const;

  /// Calls use(row, value - elsewhere) for the rows that it lists.
  template <class Use>
  void for_each(Use use) const {
    const std::span<const double> listed = values();
    if (is_sparse) {
      for (std::size_t index = 0; index < rows.size(); ++index)
        use(static_cast<std::size_t>(rows[index]), listed[index] - elsewhere);
    } else {
      for (std::size_t row = 0; row < listed.size(); ++row) use(row, listed[row]);
    }
  }

  /// `total` is the sum of `other`.
  double dot(std::span<const double> other, double total) const;
};

struct ColumnMoments {
  double mean = 0;
  double sd = 0;  ///< with divisor n; exactly 0 for a constant
};

ColumnMoments column_moments(std::span<const double> values);

/// In ascending order.
std::vector<double> distinct_values(std::vector<double> values);

}  // namespace mc::detail
