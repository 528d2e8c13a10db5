// No rotation of the rows changes the residuals' length. So the triangle R of [X y] = Q R can stand for all
// of them.
#include "frontends/regression/layout.hpp"

#include <algorithm>
#include <numeric>

#include "frontends/formula/triangle.hpp"

namespace mc::detail {

Design rotated(const Design& design, const Pace& pace) {
  std::vector<const DesignColumn*> columns;
  columns.reserve(design.columns.size() + 2);
  for (const DesignColumn& column : design.columns) columns.push_back(&column);
  // The triangle takes each column less its `elsewhere`, which comes back as a multiple of these.
  const bool needs_ones = std::ranges::any_of(columns, [](const auto* each) { return each->elsewhere != 0; });
  const DesignColumn ones{std::vector<double>(needs_ones ? design.rows : 0, 1)};
  if (needs_ones) columns.push_back(&ones);
  DesignColumn response{design.response};
  std::transform(design.response.begin(), design.response.end(), design.offset.begin(), response.own.begin(),
                 std::minus<>());
  columns.push_back(&response);

  Triangle triangle(design, std::move(columns));
  std::vector<int> rows(design.rows);
  std::iota(rows.begin(), rows.end(), 0);
  triangle.add(std::move(rows), pace);
  std::vector<std::vector<double>> factor = triangle.factor();

  Design few;
  few.rows = factor.size();
  few.names = design.names;
  for (const DesignColumn& column : design.columns) {
    std::vector<double>& values = factor[few.columns.size()];
    for (std::size_t row = 0; needs_ones && row < few.rows; ++row)
      values[row] += column.elsewhere * factor[design.columns.size()][row];
    few.columns.push_back({std::move(values)});
  }
  few.response = std::move(factor.back());
  few.offset.resize(few.rows);
  return few;
}

}  // namespace mc::detail
