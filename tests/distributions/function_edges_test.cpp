// Each function at zero, at infinity and near both, against long double and Boost.Math.
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <limits>

#include "distributions/sweep.hpp"

namespace mc::test {
namespace {

const Values edge_values{-infinity, -1e30, -200, -2, -1,  -1e-30, 0,       1e-30,
                         0.49,      0.5,   1,    2,  200, 1e30,   infinity};
constexpr Wide no_value = std::numeric_limits<Wide>::quiet_NaN();

struct Exact {
  Wide value, slope;
};

Wide sigmoid(Wide x) { return 1 / (1 + std::exp(-x)); }

Exact exact_at(Entry which, Wide x) {
  switch (which) {
    case Entry::abs: return {std::abs(x), x < 0 ? -1.0L : 1.0L};
    case Entry::square: return {x * x, 2 * x};
    case Entry::sqrt: return {std::sqrt(x), 0.5L / std::sqrt(x)};
    case Entry::exp: return {std::exp(x), std::exp(x)};
    case Entry::expm1: return {std::expm1(x), std::exp(x)};
    case Entry::log: return {std::log(x), 1 / x};
    case Entry::log1p: return {std::log1p(x), 1 / (1 + x)};
    case Entry::sin: return {std::sin(x), std::cos(x)};
    case Entry::cos: return {std::cos(x), -std::sin(x)};
    case Entry::atan: return {std::atan(x), 1 / (1 + x * x)};
    case Entry::tanh: return {std::tanh(x), 1 / (std::cosh(x) * std::cosh(x))};
    case Entry::logit: return {std::log(x) - std::log1p(-x), 1 / (x * (1 - x))};
    case Entry::inverse_logit: return {sigmoid(x), sigmoid(x) * sigmoid(-x)};
    case Entry::softplus: return {std::max(x, 0.0L) + std::log1p(std::exp(-std::abs(x))), sigmoid(x)};
    case Entry::tan: return {std::tan(x), 1 / (std::cos(x) * std::cos(x))};
    case Entry::asin: return {std::asin(x), 1 / std::sqrt(1 - x * x)};
    case Entry::acos: return {std::acos(x), -1 / std::sqrt(1 - x * x)};
    case Entry::sinh: return {std::sinh(x), std::cosh(x)};
    case Entry::cosh: return {std::cosh(x), std::sinh(x)};
    case Entry::erf: return {std::erf(x), 2 * std::exp(-x * x) / std::sqrt(Wide{pi})};
    case Entry::log10: return {std::log10(x), 1 / (x * std::log(10.0L))};
    case Entry::floor: return {std::floor(x), 0};
    default:
      if (x < 0) return {no_value, no_value};
      return x == 0 || std::isinf(x) ? Exact{infinity, infinity} : Exact{bm::lgamma(x), bm::digamma(x)};
  }
}

double rounded_to(Precision precision, Wide value) {
  return precision == Precision::float32 ? static_cast<float>(value) : static_cast<double>(value);
}

/// To the precision's tolerance of the value itself, however small, unless that is below `floor`.
testing::AssertionResult has_digits_of(double found, Wide exact, Precision precision, double floor = 1e-32) {
  const double expected = rounded_to(precision, exact);
  if (std::isnan(expected) && std::isnan(found)) return testing::AssertionSuccess();
  const double size = std::isfinite(expected) ? std::max(std::abs(expected), floor) : 1;
  return is_near(found / size, expected / size, value_tolerance(precision)) << ", in units of " << size;
}

ON_EACH_BACKEND(FunctionEdges);

TEST_P(FunctionEdges, OfOneOperand) {
  for (int entry = static_cast<int>(Entry::abs); entry <= static_cast<int>(Entry::log_gamma); ++entry) {
    SCOPED_TRACE("entry " + std::to_string(entry));
    const auto which = static_cast<Entry>(entry);
    sweep(GetParam(), choosing(which), {edge_values, {1}},
          [&](const Point& p, const Evaluated& found, Precision precision) {
            const Exact exact = exact_at(which, p[0]);
            // It has roots at 1 and 2, near which its error is absolute.
            EXPECT_TRUE(
                has_digits_of(found.prior, exact.value, precision, which == Entry::log_gamma ? 1 : 1e-32));
            if (!std::isfinite(found.prior)) return;
            const bool has_slope = std::isfinite(rounded_to(precision, exact.slope));
            EXPECT_TRUE(has_digits_of(found.gradient[0], has_slope ? exact.slope : 0, precision))
                << "the slope";
          });
  }
}

TEST_P(FunctionEdges, OfAConstantZeroLeaveTheOtherSlopesAlone) {
  for (int entry = static_cast<int>(Entry::abs); entry <= static_cast<int>(Entry::log_gamma); ++entry) {
    sweep(GetParam(), choosing(entry), {{0.5}, {0}, {3}},
          [&](const Point& /*p*/, const Evaluated& found, Precision /*precision*/) {
            EXPECT_EQ(found.gradient[0], 3) << "entry " << entry;
          });
  }
}

TEST_P(FunctionEdges, OfTwoOperands) {
  const auto expect = [&](Entry which, const Values& second, Wide (*exact)(Wide, Wide)) {
    SCOPED_TRACE("entry " + std::to_string(static_cast<int>(which)));
    sweep(GetParam(), choosing(which), {edge_values, second},
          [&](const Point& p, const Evaluated& found, Precision precision) {
            EXPECT_TRUE(has_digits_of(found.prior, exact(p[0], p[1]), precision));
            EXPECT_TRUE(std::isfinite(found.gradient[0]) && std::isfinite(found.gradient[1]));
          });
  };
  expect(Entry::min, edge_values, [](Wide a, Wide b) { return std::min(a, b); });
  expect(Entry::max, edge_values, [](Wide a, Wide b) { return std::max(a, b); });
  expect(Entry::log_sum_exp, edge_values,
         [](Wide a, Wide b) { return std::max(a, b) + std::log1p(a == b ? 1 : std::exp(-std::abs(a - b))); });
  expect(Entry::atan2, edge_values, [](Wide a, Wide b) { return std::atan2(a, b); });
  expect(Entry::pow, {-infinity, -2, -1, -0.5, 0, 0.5, 1, 2, 3, infinity},
         [](Wide a, Wide b) { return a < 0 && b != std::floor(b) ? no_value : std::pow(a, b); });
}

TEST_P(FunctionEdges, OfAnAngleAndARemainderHaveTheirSlopes) {
  const Values values{-200.5, -7, -0.75, 0.375, 3, 50.25};
  sweep(GetParam(), choosing(Entry::atan2), {values, values},
        [](const Point& p, const Evaluated& found, Precision precision) {
          EXPECT_TRUE(has_digits_of(found.gradient[0], p[1] / (p[0] * p[0] + p[1] * p[1]), precision));
          EXPECT_TRUE(has_digits_of(found.gradient[1], -p[0] / (p[0] * p[0] + p[1] * p[1]), precision));
        });
  sweep(GetParam(), choosing(Entry::fmod), {values, values},
        [](const Point& p, const Evaluated& found, Precision /*precision*/) {
          EXPECT_EQ(found.prior, std::fmod(p[0], p[1]));
          EXPECT_EQ(found.gradient[0], 1);
          EXPECT_EQ(found.gradient[1], -std::trunc(p[0] / p[1]));
        });
}

}  // namespace
}  // namespace mc::test
