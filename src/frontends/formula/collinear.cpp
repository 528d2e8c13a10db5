// A few rows show that most columns differ. Where they do not, the row that best tells those apart is added.
#include "frontends/formula/triangle.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/words.hpp"

namespace mc::detail {
namespace {

/// Some at even steps, and the ends of each sparse column, which those may well miss.
std::vector<int> telling_rows(std::size_t rows, std::span<const DesignColumn* const> columns,
                              std::size_t shared) {
  std::vector<int> chosen;
  // Odd, against a design that alternates.
  const std::size_t stride = rows / (2 * shared + 64) | 1U;
  for (std::size_t row = 0; row < rows; row += stride) chosen.push_back(static_cast<int>(row));
  for (const DesignColumn* column : columns) {
    if (!column->rows.empty()) chosen.insert(chosen.end(), {column->rows.front(), column->rows.back()});
  }
  std::ranges::sort(chosen);
  chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());
  return chosen;
}

/// Where the weighted sum of the columns is furthest from 0.
int worst_row(std::size_t rows, std::span<const DesignColumn* const> columns, std::span<const double> weights,
              const Pace& pace) {
  std::vector<double> sums(rows);
  for (std::size_t index = 0; index < columns.size(); ++index) {
    if (weights[index] == 0) continue;
    columns[index]->for_each([&](std::size_t row, double value) { sums[row] += weights[index] * value; });
    pace(1, 1, columns[index]->values().size());
  }
  const auto is_smaller = [](double left, double right) { return std::abs(left) < std::abs(right); };
  return static_cast<int>(std::ranges::max_element(sums, is_smaller) - sums.begin());
}

}  // namespace

std::optional<std::string> describe_collinear(const Design& design, std::span<const std::size_t> columns,
                                              const Pace& pace, std::size_t most_shared) {
  if (columns.empty()) return {};
  std::vector<const DesignColumn*> chosen;
  for (const std::size_t index : columns) chosen.push_back(&design.columns[index]);
  // The triangle undoes the centring of a sparse column, and a constant makes up for that.
  const bool needs_ones =
      !(design.has_intercept && columns.front() == 0) &&
      std::ranges::any_of(chosen, [](const DesignColumn* each) { return each->elsewhere != 0; });
  const DesignColumn ones{std::vector<double>(needs_ones ? design.rows : 0, 1)};
  if (needs_ones) chosen.insert(chosen.begin(), &ones);

  Triangle triangle(design, chosen);
  if (triangle.shared_columns() > most_shared) return {};
  triangle.add(telling_rows(design.rows, chosen, triangle.shared_columns()), pace);
  for (std::size_t cleared = 0;;) {
    const std::optional<Triangle::Dependence> found = triangle.dependence();
    if (!found) return {};
    if (found->place < cleared) {
      const std::size_t index = columns[found->last - (needs_ones ? 1 : 0)];
      const std::span<const double> values = design.columns[index].values();
      const bool is_zero = std::ranges::all_of(values, [](double value) { return value == 0; });
      return fmt::format("{} is {}", in_quotes(design.names[index]),
                         is_zero ? "0 in every row" : "collinear with the columns before it");
    }
    cleared = found->place + 1;
    triangle.add({worst_row(design.rows, chosen, found->weights, pace)}, pace.part(1, 1));
  }
}

}  // namespace mc::detail
