// Tail probabilities and quantiles against their closed forms.
#include "diagnostics/tails.hpp"

#include <gmock/gmock.h>

#include <limits>
#include <numbers>

#include "diagnostics/samples.hpp"

namespace mc::test {
namespace {

using detail::f_upper_tail, detail::student_two_sided;

TEST(Tails, FWithTwoDegreesAboveIsAPower) {
  for (const double df : {0.5, 7.0, 4080.0}) {
    for (const double f : {1e-6, 1.0, 30.0, 300.0}) {
      EXPECT_THAT(f_upper_tail(f, 2, df), close_to(std::exp(-df / 2 * std::log1p(2 * f / df)), 1e-11));
    }
  }
}

TEST(Tails, StudentRunsFromCauchyToNormal) {
  for (const double t : {-3.0, 0.1, 1e10}) {
    EXPECT_THAT(student_two_sided(t, 1), close_to(2 * std::atan(1 / std::abs(t)) / std::numbers::pi, 1e-13));
  }
  EXPECT_THAT(student_two_sided(2, std::numeric_limits<double>::infinity()),
              close_to(std::erfc(std::numbers::sqrt2), 1e-6));
}

TEST(Tails, EdgesGiveLimitsOrNaN) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  EXPECT_EQ(f_upper_tail(infinity, 15, 4080), 0);
  EXPECT_EQ(f_upper_tail(1e308, 15, 4080), 0);
  EXPECT_EQ(f_upper_tail(1e300, 15, 4080), 0);
  EXPECT_EQ(f_upper_tail(-1, 15, 4080), 1);
  EXPECT_EQ(student_two_sided(-infinity, 15), 0);
  EXPECT_EQ(student_two_sided(0, 15), 1);
  for (const double result : {f_upper_tail(nan, 1, 1), f_upper_tail(1, nan, 1), f_upper_tail(1, 1, 0),
                              student_two_sided(nan, 3), student_two_sided(1, -1)}) {
    EXPECT_TRUE(std::isnan(result));
  }
}

TEST(Tails, QuantilesInvertTheirDistributions) {
  EXPECT_THAT(f_upper_tail(detail::f_upper_quantile(1e-8, 15, 4080), 15, 4080), close_to(1e-8, 1e-11));
  EXPECT_THAT(detail::beta_quantile(0.125, 3, 1), close_to(0.5, 1e-13));
  EXPECT_THAT(std::erfc(-detail::normal_quantile(1e-6) / std::numbers::sqrt2) / 2, close_to(1e-6, 1e-13));
}

}  // namespace
}  // namespace mc::test
