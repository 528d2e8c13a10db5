// Every row has as many entries as the fullest, so that all rows run the same instructions.
#include "frontends/regression/indexed.hpp"

#include <algorithm>

namespace mc::detail {

ColumnIndex::ColumnIndex(const Design& design) : design_(design) {
  std::vector<int> entries(design.rows);
  for (int index = 0; index < std::ssize(design.columns); ++index) {
    const DesignColumn& column = design.columns[index];
    const bool is_listed = column.is_sparse && column.elsewhere == 0;
    (is_listed ? sparse_ : dense_).push_back(index);
    if (is_listed)
      column.for_each(
          [&](std::size_t row, double /*value*/) { of_a_row_ = std::max(of_a_row_, ++entries[row]); });
  }
}

IndexedColumns ColumnIndex::store(Storage& storage) const {
  std::vector<int> columns(design_.rows * of_a_row_);
  std::vector<double> values(columns.size());
  std::vector<int> entries(design_.rows);
  for (const int index : sparse_) {
    design_.columns[index].for_each([&](std::size_t row, double value) {
      const std::size_t place = row * of_a_row_ + entries[row]++;
      columns[place] = index;
      values[place] = value;
    });
  }
  return {of_a_row_, static_cast<int>(dense_.size()), storage.add(columns), storage.add(dense_),
          storage.add(values)};
}

}  // namespace mc::detail
