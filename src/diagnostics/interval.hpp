// Central intervals of any width, and how they are labelled.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include <manychain/summary.hpp>

namespace mc::detail {

/// Its ends in percent: "2.5" and "97.5".
inline std::array<std::string, 2> interval_ends(double width) {
  return {fmt::format("{:.10g}", 50 * (1 - width)), fmt::format("{:.10g}", 50 * (1 + width))};
}

/// Sets the row's quantiles, as R's type 7. The draws hold no NaN, and are put in another order.
inline void fill_quantiles(std::span<double> draws, std::optional<double> width, Estimate& row) {
  std::vector<std::pair<double, double*>> wanted{{0.05, &row.q5}, {0.5, &row.median}, {0.95, &row.q95}};
  if (width) wanted.insert(wanted.end(), {{(1 - *width) / 2, &row.lower}, {(1 + *width) / 2, &row.upper}});
  std::ranges::sort(wanted);
  auto first = draws.begin();
  for (const auto& [share, quantile] : wanted) {
    const double place = share * static_cast<double>(draws.size() - 1);
    const auto below = draws.begin() + static_cast<std::ptrdiff_t>(place);
    std::nth_element(first, below, draws.end());
    const double part = place - std::floor(place);
    const double above = part > 0 ? *std::min_element(below + 1, draws.end()) : *below;
    *quantile = above == *below ? above : (1 - part) * *below + part * above;
    first = below;
  }
}

/// The draws' variables are the summary's first rows.
inline void set_interval(Summary& summary, const Draws& draws, std::optional<double> width) {
  if (!width) return;
  summary.interval = width;
  for (std::size_t index = 0; index < draws.variables.size(); ++index) {
    std::vector<double> values(draws[index].values.begin(), draws[index].values.end());
    Estimate own;
    if (!values.empty() && std::ranges::none_of(values, [](double value) { return std::isnan(value); }))
      fill_quantiles(values, width, own);
    summary.rows[index].lower = own.lower;
    summary.rows[index].upper = own.upper;
  }
}

}  // namespace mc::detail
