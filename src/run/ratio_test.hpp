// The F tests of the verdict, and their allowances for what is not normal or independent.
#pragma once

#include <span>

namespace mc::detail {

struct RatioTest {
  double ratio = 0;    ///< of two mean squares
  double p_value = 1;  ///< also where the test has no degrees of freedom
  double effect_freedom = 0, error_freedom = 0;

  /// The ratio at which the p-value would be this.
  double limit_at(double level) const;

  /// The ratio decides where both p-values have underflowed.
  bool is_worse_than(const RatioTest& other) const {
    return p_value != other.p_value ? p_value < other.p_value : ratio > other.ratio;
  }
};

struct SumOfSquares {
  double sum = 0;
  double degrees_of_freedom = 0;
};

/// What a converged run may show beyond independent normal terms.
struct Allowance {
  double correlation = 0;  ///< between the stretches of a chain that are compared
  double weight = 1;       ///< the share of the degrees of freedom that count
};

/// `floor` is the size of a mean square that is mere rounding.
RatioTest ratio_test(SumOfSquares effect, SumOfSquares error, double floor, Allowance allowance = {});

/// The share of these squared errors that count: about 1 if the errors are normal, and less where a few make
/// up most of the sum, as with a rare event or a heavy tail.
double effective_share(std::span<const double> squares);

}  // namespace mc::detail
