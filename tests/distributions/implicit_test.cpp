// Roots, and interpolation in a table.
#include <gmock/gmock.h>

#include "distributions/sweep.hpp"
#include "support/refusal.hpp"

namespace mc::test {
namespace {

ON_EACH_BACKEND(Implicit);

TEST_P(Implicit, KeplersEquationHasItsRootAndItsDerivatives) {
  sweep(GetParam(), choosing(Entry::kepler), {{0, 0.3, 0.95}, {-3, -1e-3, 0, 0.2, 2, 6}},
        [](const Point& p, const Evaluated& found, Precision precision) {
          const double anomaly = found.prior;
          const double slope = 1 - p[0] * std::cos(anomaly);
          EXPECT_TRUE(is_near(anomaly - p[0] * std::sin(anomaly), p[1], value_tolerance(precision)));
          EXPECT_TRUE(is_near(found.gradient[0] * slope, std::sin(anomaly), value_tolerance(precision)));
          EXPECT_TRUE(is_near(found.gradient[1] * slope, 1, value_tolerance(precision)));
        });
}

TEST_P(Implicit, ARootMayBeTheOperandOfAnother) {
  sweep(GetParam(), choosing(Entry::root_of_root), {{16}},
        [](const Point& /*p*/, const Evaluated& found, Precision precision) {
          EXPECT_TRUE(is_near(found.prior, 2, value_tolerance(precision)));
          EXPECT_TRUE(is_near(found.gradient[0], 1.0 / 32, value_tolerance(precision)));
        });
}

TEST_P(Implicit, ARootOutsideItsBracketIsNaN) {
  sweep(GetParam(), choosing(Entry::kepler), {{0.3}, {-20, 20}},
        [](const Point& /*p*/, const Evaluated& found, Precision /*precision*/) {
          EXPECT_TRUE(std::isnan(found.prior));
        });
}

Data table_of(const std::vector<double>& knots) {
  Data data = choosing(Entry::interpolation);
  data.set("knots", knots).set("heights", std::vector<double>{1, 3, -1, 0});
  return data;
}

TEST_P(Implicit, InterpolationIsStraightWithinTheTableAndLevelBeyond) {
  const std::vector<double> points{-5, 0.5, 1.5, 2.75, 5, 9};
  const double values[] = {1, 2, 2, -0.5, -0.5, 0};
  const double slopes[] = {0, 2, -2, -2, 0.25, 0};
  sweep(GetParam(), table_of({0, 1, 3, 7}), {points},
        [&](const Point& p, const Evaluated& found, Precision /*precision*/) {
          const auto index = std::ranges::find(points, p[0]) - points.begin();
          EXPECT_EQ(found.prior, values[index]);
          EXPECT_EQ(found.gradient[0], slopes[index]);
        });
}

TEST(Interpolation, RefusesATableThatDoesNotRise) {
  const auto refusal = [](const std::vector<double>& knots) {
    return refusal_of(
        [&] { Probe(evaluating_program<Catalogue>(table_of(knots)), Backend::cpu, Precision::float64); });
  };
  EXPECT_THAT(refusal({0, 3, 1, 7}), testing::HasSubstr("'knots' must rise"));
  EXPECT_THAT(refusal({0, 1}), testing::HasSubstr("as many of 'heights'"));
}

}  // namespace
}  // namespace mc::test
