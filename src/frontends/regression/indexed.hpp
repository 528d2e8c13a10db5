// Lists a design's sparse columns by row, so that a factor costs the same with any number of levels.
#pragma once

#include <manychain/detail/storage.hpp>
#include <manychain/kernels/regression/rows.hpp>

#include "frontends/formula/design.hpp"

namespace mc::detail {

/// In the units of Cost.
inline constexpr double operations_of_an_entry = 10;

class ColumnIndex {
 public:
  /// The design must outlive it.
  explicit ColumnIndex(const Design& design);

  /// Of the products of one row.
  double operations() const {
    return 2.0 * static_cast<double>(dense_.size()) + operations_of_an_entry * of_a_row_;
  }
  const std::vector<int>& dense() const { return dense_; }
  IndexedColumns store(Storage& storage) const;

 private:
  const Design& design_;
  std::vector<int> dense_, sparse_;
  int of_a_row_ = 1;
};

}  // namespace mc::detail
