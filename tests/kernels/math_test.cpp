// The lane functions against the C library in long double.
#include <gtest/gtest.h>

#include <cmath>
#include <limits>

#include <manychain/kernels/cpu/elementary.hpp>
#include <manychain/kernels/math/special.hpp>

namespace mc::detail {
namespace {

template <class Real>
class LaneMath : public testing::Test {
 protected:
  using Lane = Lanes<Real>;
  static Real first(Lane lane) { return Spread<Lane>(lane).values[0]; }

  /// The largest error over [low, high], in units of the last place of the answer or of `floor`.
  template <class Ours, class Exact>
  static double worst_error(Ours ours, Exact exact, double low, double high, long double floor = 0) {
    long double worst = 0;
    for (int step = 0; step <= 2000; ++step) {
      const auto x = static_cast<Real>(low + (high - low) * step / 2000);
      const long double answer = exact(static_cast<long double>(x));
      const long double error = std::abs(first(ours(Lane(x))) - answer);
      if (error != 0 && !(error <= worst * std::max(std::abs(answer), floor))) {
        worst = error / std::max(std::abs(answer), floor);
      }
      if (std::isnan(worst)) break;
    }
    return static_cast<double>(worst / std::numeric_limits<Real>::epsilon());
  }
};
using Reals = testing::Types<float, double>;
TYPED_TEST_SUITE(LaneMath, Reals, );

#define WORST_ERROR(name, low, high)                                                                       \
  this->worst_error([](auto x) { return math::name(x); }, [](long double x) { return std::name(x); }, low, \
                    high)

TYPED_TEST(LaneMath, ExpAndLogAreWithinThreeUnitsOfTheLastPlace) {
  EXPECT_LT(WORST_ERROR(exp, -87, 88), 3);
  EXPECT_LT(WORST_ERROR(expm1, -20, 20), 3);
  EXPECT_LT(WORST_ERROR(expm1, -1e-6, 1e-6), 3);
  EXPECT_LT(WORST_ERROR(log, 1e-30, 3), 3);
  EXPECT_LT(WORST_ERROR(log, 3, 1e30), 3);
  EXPECT_LT(WORST_ERROR(log1p, -0.999, 3), 3);
  EXPECT_LT(WORST_ERROR(log1p, -1e-9, 1e-9), 3);
  const auto log1p = [](long double x) { return std::log1p(x); };
  for (const double high : {1e-9, 1.0})
    EXPECT_LT(this->worst_error([](auto x) { return math::log1p_of_fraction(x); }, log1p, 0, high), 3);
}

TYPED_TEST(LaneMath, QuickExpHasItsStatedError) {
  const auto exact = [](long double x) { return std::exp2(x); };
  const auto quick = [](auto x) { return math::quick_exp2(x); };
  // In single precision a unit is 1.2e-7.
  EXPECT_LT(this->worst_error(quick, exact, -1, 1), 2.5);
  // Double goes through exp, and rounds x log 2 first.
  EXPECT_LT(this->worst_error(quick, exact, -120, 120), sizeof(TypeParam) == 4 ? 2.5 : 2.5 + 120 * 0.7);
  // A slope that stayed above 0 would let an improper posterior drift to the largest float, and seem to
  // settle.
  EXPECT_EQ(this->first(quick(typename TestFixture::Lane(-1e30))), 0);
  EXPECT_EQ(this->first(quick(typename TestFixture::Lane(1e30))), math::infinity);
}

TYPED_TEST(LaneMath, KeepsInfinitiesAndNans) {
  using Vector = typename TestFixture::Lane;
  const auto at = [](double x) { return Vector(x); };
  EXPECT_EQ(this->first(math::exp(at(-math::infinity))), 0);
  EXPECT_EQ(this->first(math::exp(at(1e30))), math::infinity);
  EXPECT_EQ(this->first(math::expm1(at(-1e30))), -1);
  EXPECT_EQ(this->first(math::log(at(0))), -math::infinity);
  EXPECT_EQ(this->first(math::log(at(math::infinity))), math::infinity);
  EXPECT_EQ(this->first(math::log1p(at(-1))), -math::infinity);
  EXPECT_EQ(this->first(math::log1p(at(math::infinity))), math::infinity);
  for (const Vector nan :
       {math::log(at(-1)), math::log(at(math::not_a_number)), math::exp(at(math::not_a_number))}) {
    EXPECT_TRUE(std::isnan(this->first(nan)));
    EXPECT_TRUE(math::any(math::is_nan(nan)));
    EXPECT_FALSE(math::any(math::is_finite(nan)));
  }
}

TYPED_TEST(LaneMath, SpecialFunctionsHoldInTheTails) {
  const auto log_phi = [](long double x) { return std::log(std::erfc(-x / std::sqrt(2.0L)) / 2); };
  EXPECT_LT(this->worst_error([](auto x) { return math::NormalTails(x).log_value; }, log_phi, -60, 8, 1), 8);
  const auto lgamma = [](long double x) { return std::lgamma(x); };
  // Near its zeros, lgamma is a difference of terms of about 20.
  EXPECT_LT(this->worst_error([](auto x) { return math::log_gamma(x).value; }, lgamma, 1e-6, 30, 20), 4);
  EXPECT_LT(this->worst_error([](auto x) { return math::log_gamma(x).value; }, lgamma, 30, 1e9), 4);
  const auto three_factors = [](long double a) { return std::log(a * (a + 1) * (a + 2)); };
  EXPECT_LT(this->worst_error([](auto a) { return math::log_rising(a, decltype(a)(3)).value; }, three_factors,
                              1e-3, 1e8, 20),
            4);
}

TEST(Sum, KeepsTheDigitsOfAMillionTerms) {
  Sum<float> sum;
  for (int term = 0; term < 1'000'000; ++term) sum += 0.1F;
  EXPECT_FLOAT_EQ(sum.value(), 1e5F);
  sum += -std::numeric_limits<float>::infinity();
  EXPECT_EQ(sum.value(), -math::infinity);
}

}  // namespace
}  // namespace mc::detail
