// Conjugate gradients, scaled by the diagonal.
#include "frontends/regression/weighted_system.hpp"

#include <algorithm>
#include <numeric>

namespace mc::detail {

double sum_of_products(std::span<const double> left, std::span<const double> right) {
  return std::inner_product(left.begin(), left.end(), right.begin(), 0.0);
}

std::vector<double> WeightedSystem::spread(std::span<const double> effects) const {
  std::vector<double> values(design.rows);
  double everywhere = 0;
  std::size_t next = 0;
  for (const DesignColumn& column : design.columns) {
    const double effect = effects[next++];
    everywhere += effect * column.elsewhere;
    column.for_each([&](std::size_t row, double value) { values[row] += effect * value; });
    pace(0, 1, column.values().size());
  }
  for (double& value : values) value += everywhere;
  for (const Grouping& grouping : design.groupings) {
    for (std::size_t row = 0; row < design.rows; ++row)
      values[row] += effects[next + grouping.level_of_row[row]];
    next += grouping.levels.size();
    pace(0, 1, design.rows);
  }
  return values;
}

std::vector<double> WeightedSystem::gather(std::span<const double> values) const {
  const double total = std::accumulate(values.begin(), values.end(), 0.0);
  std::vector<double> sums(penalties.size());
  std::size_t next = 0;
  for (const DesignColumn& column : design.columns) sums[next++] = column.dot(values, total);
  for (const Grouping& grouping : design.groupings) {
    for (std::size_t row = 0; row < design.rows; ++row)
      sums[next + grouping.level_of_row[row]] += values[row];
    next += grouping.levels.size();
  }
  return sums;
}

std::vector<double> WeightedSystem::diagonal() const {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  std::vector<double> sums = gather(weights);  // an indicator is its own square
  for (std::size_t index = 0; index < design.columns.size(); ++index) {
    const double elsewhere = design.columns[index].elsewhere;
    double sum = elsewhere * elsewhere * total;
    design.columns[index].for_each(
        [&](std::size_t row, double value) { sum += weights[row] * value * (value + 2 * elsewhere); });
    sums[index] = sum;
  }
  std::transform(sums.begin(), sums.end(), penalties.begin(), sums.begin(), std::plus<>());
  return sums;
}

WeightedSystem::Solution WeightedSystem::solve(std::vector<double> right) const {
  // It keeps collinear columns from running off, and is too small to matter to others.
  constexpr double ridge = 1e-13;
  const std::size_t size = right.size();
  const std::vector<double> scales = diagonal();
  Solution solution{std::vector<double>(size)};
  std::vector<double> direction(size);
  std::vector<double> scaled(size);
  double first = 0;
  double last = 1;
  for (std::size_t step = 0; step < 100 + 2 * std::min<std::size_t>(size, 200); ++step) {
    for (std::size_t k = 0; k < size; ++k) scaled[k] = scales[k] > 0 ? right[k] / scales[k] : 0;
    const double left = sum_of_products(right, scaled);
    if (step == 0) first = left;
    solution.is_exact = left <= 1e-16 * first;
    if (!(left > 1e-16 * first)) break;
    for (std::size_t k = 0; k < size; ++k) direction[k] = scaled[k] + left / last * direction[k];
    last = left;
    std::vector<double> rows = spread(direction);
    std::transform(rows.begin(), rows.end(), weights.begin(), rows.begin(), std::multiplies<>());
    std::vector<double> image = gather(rows);
    for (std::size_t k = 0; k < size; ++k) image[k] += (penalties[k] + ridge * scales[k]) * direction[k];
    const double length = left / sum_of_products(direction, image);
    for (std::size_t k = 0; k < size; ++k) {
      solution.effects[k] += length * direction[k];
      right[k] -= length * image[k];
    }
  }
  return solution;
}

}  // namespace mc::detail
