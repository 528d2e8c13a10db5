// Each basis is a few numbers that the fitted rows decide, and a rule that gives any x its columns from them.
#include "frontends/formula/bases.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "frontends/formula/design_column.hpp"

namespace mc::detail {
namespace {

double dot_of(const std::vector<double>& left, const std::vector<double>& right) {
  return std::inner_product(left.begin(), left.end(), right.begin(), 0.0);
}

/// A column for each inner knot, whose second derivative is that knot's hat function. The hats' matrix of
/// integrals has a factor with two diagonals, which then makes them orthonormal.
Basis curved_columns(const std::vector<double>& x, const std::vector<double>& knots) {
  Basis basis;
  const double span = knots.back() - knots.front();
  double diagonal = 1;
  for (std::size_t k = 1; k + 1 < knots.size(); ++k) {
    const double before = (knots[k] - knots[k - 1]) / span;
    const double after = (knots[k + 1] - knots[k]) / span;
    const double beside = k == 1 ? 0 : before / 6 / diagonal;
    diagonal = std::sqrt((before + after) / 3 - beside * beside);
    std::vector<double> column(x.size());
    for (std::size_t row = 0; row < x.size(); ++row) {
      const double t = (x[row] - knots[k]) / span;
      const double inside = std::min(t, after);
      const auto cube = [](double u) { return u > 0 ? u * u * u / 6 : 0; };
      column[row] = cube(inside + before) / before - cube(inside) * (1 / before + 1 / after) +
                    (t - inside) * (before + after) / 2;
      column[row] = (column[row] - (k == 1 ? 0 : beside * basis.back()[row])) / diagonal;
    }
    basis.push_back(std::move(column));
  }
  return basis;
}

}  // namespace

Basis polynomial_basis(const Variable& variable, const Frame& frame) {
  const std::vector<double> x = frame.numbers(variable);
  if (frame.coder.learns && std::ssize(distinct_values(x)) <= variable.degree)
    refuse("{} needs more than {} distinct values. Lower its degree.", in_quotes(variable.label),
           variable.degree);
  Basis basis;
  std::vector<double> last(x.size(), 1);
  std::vector<double> before(x.size());
  for (int degree = 1; degree <= variable.degree; ++degree) {
    std::vector<double> next(x.size());
    std::ranges::transform(x, last, next.begin(), std::multiplies<>());
    const auto take_off = [&](const std::vector<double>& other, const char* what) {
      const double share =
          frame.coder.numbers(fmt::format("{} {} of {}", what, degree, variable.label), 1,
                              [&] { return std::vector{dot_of(next, other) / dot_of(other, other)}; })[0];
      for (std::size_t row = 0; row < x.size(); ++row) next[row] -= share * other[row];
    };
    if (!variable.is_raw) {
      take_off(last, "centre");
      if (degree > 1) take_off(before, "recurrence");
      const double length =
          frame.coder.numbers(fmt::format("length {} of {}", degree, variable.label), 1,
                              [&] { return std::vector{std::sqrt(dot_of(next, next))}; })[0];
      for (double& value : next) value /= length;
    }
    before = std::exchange(last, basis.emplace_back(std::move(next)));
  }
  return basis;
}

Basis spline_basis(const SmoothTerm& smooth, const Frame& frame) {
  const std::string& label = smooth.variable.label;
  const std::vector<double> x = frame.numbers(smooth.variable);
  const auto place_knots = [&] {
    const std::vector<double> distinct = distinct_values(x);
    if (distinct.size() < 3) refuse("s({0}) needs at least 3 distinct values. Write {0} alone.", label);
    std::vector<double> knots(std::min<std::size_t>(smooth.knots, distinct.size()), distinct.back());
    for (std::size_t k = 0; k + 1 < knots.size(); ++k) {
      const double place =
          static_cast<double>(k * (distinct.size() - 1)) / static_cast<double>(knots.size() - 1);
      const auto below = static_cast<std::size_t>(place);
      knots[k] = std::lerp(distinct[below], distinct[below + 1], place - std::floor(place));
    }
    return knots;
  };
  Basis basis = curved_columns(x, frame.coder.numbers("knots of " + label, 3, place_knots));
  // The mean of x, the scale of all, and each column's level and slope.
  const auto fit_lines = [&] {
    const ColumnMoments of_x = column_moments(x);
    std::vector<double> lines{of_x.mean, 0};
    for (const std::vector<double>& column : basis) {
      const ColumnMoments own = column_moments(column);
      double with_x = 0;
      for (std::size_t row = 0; row < x.size(); ++row)
        with_x += (x[row] - of_x.mean) / of_x.sd * (column[row] - own.mean) / static_cast<double>(x.size());
      lines.insert(lines.end(), {own.mean, with_x / of_x.sd});
      lines[1] += own.sd * own.sd - with_x * with_x;
    }
    lines[1] = std::sqrt(lines[1]);
    return lines;
  };
  const std::vector<double>& lines =
      frame.coder.numbers("lines of " + label, 2 + 2 * basis.size(), fit_lines);
  for (std::size_t k = 0; k < basis.size(); ++k) {
    for (std::size_t row = 0; row < x.size(); ++row)
      basis[k][row] = (basis[k][row] - lines[2 + 2 * k] - lines[3 + 2 * k] * (x[row] - lines[0])) / lines[1];
  }
  return basis;
}

}  // namespace mc::detail
