// The several columns that poly() and s() make of one variable.
#pragma once

#include "frontends/formula/frame.hpp"

namespace mc::detail {

using Basis = std::vector<std::vector<double>>;

/// R's: orthonormal over the fitted rows, and orthogonal to a constant.
Basis polynomial_basis(const Variable& variable, const Frame& frame);

/// The natural cubic splines with knots at the quantiles of x's distinct values, less their straight lines.
/// The sum of the squared coefficients is proportional to the integral of the squared second derivative, and
/// standard normal coefficients give a mean square of 1 over the fitted rows.
Basis spline_basis(const SmoothTerm& smooth, const Frame& frame);

}  // namespace mc::detail
