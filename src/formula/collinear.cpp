// Modified Gram-Schmidt, on a few rows where those already show that the columns differ.
#include "formula/collinear.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "data/words.hpp"

namespace mc::detail {
namespace {

double dot_product(const std::vector<double>& left, const std::vector<double>& right) {
  return std::inner_product(left.begin(), left.end(), right.begin(), 0.0);
}

/// Takes every `stride`th row.
std::optional<std::string> collinear_in_rows(const Design& design, std::span<const std::size_t> columns,
                                             std::size_t stride) {
  constexpr double tolerance = 1e-12;
  std::vector<std::vector<double>> basis;
  for (const std::size_t index : columns) {
    std::vector<double> rest;
    for (std::size_t row = 0; row < design.rows; row += stride) rest.push_back(design.column(index)[row]);
    const double length = std::sqrt(dot_product(rest, rest));
    double remaining = 0;
    // The second sweep removes what rounding left in the first.
    for (int sweep = 0; sweep < 2 && remaining <= 1e-3 * length; ++sweep) {
      for (const std::vector<double>& direction : basis) {
        const double along = dot_product(direction, rest);
        std::transform(rest.begin(), rest.end(), direction.begin(), rest.begin(),
                       [&](double value, double unit) { return value - along * unit; });
      }
      remaining = std::sqrt(dot_product(rest, rest));
    }
    if (remaining <= tolerance * length) {
      return fmt::format("{} is {}", in_quotes(design.names[index]),
                         length == 0 ? "0 in every row" : "collinear with the columns before it");
    }
    std::transform(rest.begin(), rest.end(), rest.begin(), [&](double value) { return value / remaining; });
    basis.push_back(std::move(rest));
  }
  return {};
}

}  // namespace

std::optional<std::string> describe_collinear(const Design& design, std::span<const std::size_t> columns) {
  // Odd, against a design that alternates.
  const std::size_t stride = design.rows / (8 * columns.size() + 64) | 1U;
  if (stride > 1 && !collinear_in_rows(design, columns, stride)) return {};
  return collinear_in_rows(design, columns, 1);
}

}  // namespace mc::detail
