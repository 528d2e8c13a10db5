// Converts between a column's two forms, and summarises its values.
#include "frontends/formula/design_column.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace mc::detail {

DesignColumn DesignColumn::of(std::vector<double> all, std::span<const double> in_table) {
  if (4 * std::ranges::count(all, 0.0) < 3 * std::ssize(all))
    return std::ranges::equal(all, in_table) ? DesignColumn{.own = {}, .in_table = in_table}
                                             : DesignColumn{std::move(all)};
  DesignColumn column{{}, true};
  for (std::size_t row = 0; row < all.size(); ++row) {
    if (all[row] != 0) {
      column.rows.push_back(static_cast<int>(row));
      column.own.push_back(all[row]);
    }
  }
  return column;
}

void DesignColumn::read(std::size_t first, std::span<double> to) const {
  if (!is_sparse) {
    std::copy_n(values().data() + first, to.size(), to.begin());
    return;
  }
  std::ranges::fill(to, elsewhere);
  for (auto row = std::ranges::lower_bound(rows, static_cast<int>(first));
       row != rows.end() && std::cmp_less(*row, first + to.size()); ++row) {
    to[*row - first] = own[row - rows.begin()];
  }
}

double DesignColumn::dot(std::span<const double> other, double total) const {
  double sum = elsewhere * total;
  for_each([&](std::size_t row, double value) { sum += value * other[row]; });
  return sum;
}

std::vector<double> distinct_values(std::vector<double> values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

ColumnMoments column_moments(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  const double origin = values.front();  // so that a large mean costs no digits
  double sum = 0;
  for (const double value : values) sum += value - origin;
  const double shift = sum / count;
  double squares = 0;
  for (const double value : values) squares += (value - origin - shift) * (value - origin - shift);
  return {origin + shift, std::sqrt(squares / count)};
}

}  // namespace mc::detail
