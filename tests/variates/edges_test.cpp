// Tails beyond the reach of 32 bits, the ends of the parameters' ranges, and loops that use up a stream.
#include <gtest/gtest.h>

#include <array>
#include <set>

#include "variates/exact.hpp"

namespace mc::test {
namespace {

/// A stream whose first blocks are given. It puts a variate where chance never would.
struct Rigged {
  detail::Stream<double> stream;
  std::vector<double> first;

  void uniforms(double (&values)[4]) {
    stream.uniforms(values);
    for (double& value : values) {
      if (first.empty()) return;
      value = first.front();
      first.erase(first.begin());
    }
  }
};
using RiggedSource = detail::variates::Source<Rigged>;
constexpr double lowest_uniform = 0x1p-33;

RiggedSource rigged(std::vector<double> first, int chain = 0) {
  return RiggedSource({{variates_seed, chain, 0}, std::move(first)});
}

/// Eight lowest uniforms in a row stand for an event of 2^-64. Given it, `excess` is a unit exponential.
double p_value_in_tail(double start, double (*excess)(RiggedSource&)) {
  std::vector<double> first(8, lowest_uniform);
  first[0] = start;
  std::vector<double> draws;
  for (int chain = 0; chain < 10000; ++chain) {
    RiggedSource source = rigged(first, chain);
    draws.push_back(excess(source) - 64 * std::log(2));
  }
  return p_value(draws, [](double x) { return gamma_cdf(1, x); });
}

TEST(VariateTails, GoOnBeyondThirtyTwoBits) {
  EXPECT_GT(p_value_in_tail(lowest_uniform, [](RiggedSource& source) { return source.exponential(); }),
            least_p_value);
  EXPECT_GT(p_value_in_tail(1 - lowest_uniform,
                            [](RiggedSource& source) { return -std::log(source.exponential()); }),
            least_p_value);
  const auto half_square_radius = [](RiggedSource& source) {
    const double first = source.normal();
    return std::pow(std::hypot(first, source.normal()), 2) / 2;
  };
  EXPECT_GT(p_value_in_tail(lowest_uniform, half_square_radius), least_p_value);
  EXPECT_LT(p_value_in_tail(lowest_uniform, [](RiggedSource& source) { return -std::log(source.uniform()); }),
            least_p_value);
}

TEST(VariateTails, ReachCountsAndCategoriesOfOneInATrillion) {
  const double weights[] = {1, 1e-12};
  // The second uniform decides: the two together are 1 less 2e-13, or 1 less 2e-12.
  for (const auto& [second, expected] : {std::pair{0.999, 1.0}, std::pair{0.99, 0.0}}) {
    std::vector<RiggedSource> sources(3, rigged({1 - lowest_uniform, second}));
    EXPECT_EQ(detail::variates::poisson(sources[0], 1e-12), expected);
    EXPECT_EQ(detail::variates::binomial(sources[1], 10, 1e-13), expected);
    EXPECT_EQ(detail::variates::categorical(sources[2], weights, 2), expected);
  }
}

TEST(VariateEdges, BelowFavoursNoResult) {
  // Scaling 32 bits to 3 * 2^29 results would give those of remainder 2 a quarter of the draws.
  const auto draws = draws_on_cpu({Kind::below, {0x3p29}}, 1024);
  const double count = static_cast<double>(draws.size());
  for (const int remainder : {0, 1, 2}) {
    const auto hits =
        std::count_if(draws.begin(), draws.end(), [=](double x) { return std::fmod(x, 3) == remainder; });
    EXPECT_NEAR(hits, count / 3, 5 * std::sqrt(count * 2 / 9));
  }
}

TEST(VariateEdges, CertainOutcomesAreExact) {
  Random random({variates_seed, 0, 0});
  EXPECT_EQ(random.poisson(0), 0);
  EXPECT_EQ(random.binomial(0, 0.3), 0);
  EXPECT_EQ(random.binomial(50, 0), 0);
  EXPECT_EQ(random.binomial(50, 1), 50);
  EXPECT_EQ(random.truncated_normal(0, 1, 2, 2), 2);
  EXPECT_EQ(random.truncated_normal(0, 1e-300, 1e300, endless), 1e300);
}

TEST(VariateEdges, EveryLoopEndsInsideTheSupport) {
  const double sizes[] = {DBL_TRUE_MIN, 1e-300, 1e-20, 1, 1e20, 1e300, DBL_MAX};
  Random random({variates_seed, 0, 0});
  const auto inside = [](double x, double lower, double upper) { return x >= lower && x <= upper; };
  for (const double a : sizes) {
    for (const double b : sizes) {
      SCOPED_TRACE(testing::Message() << a << ", " << b);
      for (int repeat = 0; repeat < 20; ++repeat) {
        ASSERT_PRED3(inside, random.gamma(a, b), DBL_MIN, DBL_MAX);
        ASSERT_PRED3(inside, random.inverse_gamma(a, b), DBL_MIN, DBL_MAX);
        ASSERT_PRED3(inside, random.beta(a, b), DBL_MIN, std::nextafter(1.0, 0.0));
        ASSERT_PRED3(inside, random.student(2 * std::min(a, 1e300), 0, b), -DBL_MAX, DBL_MAX);
        ASSERT_PRED3(inside, random.poisson(a), 0, DBL_MAX);
        ASSERT_PRED3(inside, random.binomial(std::ceil(a), std::min(b, 0.5)), 0, std::ceil(a));
        for (const double c : sizes) {
          ASSERT_PRED3(inside, random.truncated_normal(-a, b, 0, c), 0, c);
          ASSERT_PRED3(inside, random.truncated_normal(a, b, -c, c), -c, c);
        }
      }
    }
  }
}

TEST(VariateEdges, VectorsAndMatricesComeInAnyForm) {
  const double nested[2][2] = {{2, 0}, {1, 3}};
  const std::vector<float> flat = {2, 0, 1, 3};
  const auto called = [&](int row, int column) { return nested[row][column]; };
  const auto normal_from = [](const auto& mean, const auto& factor) {
    std::array<double, 2> result{};
    Random({variates_seed, 0, 0}).multi_normal_cholesky(mean, factor, 2, result.data());
    return result;
  };
  const auto expected = normal_from(std::array{7.0, 7.0}, nested);
  EXPECT_EQ(normal_from(7, flat), expected);
  EXPECT_EQ(normal_from(7.0, called), expected);
  EXPECT_TRUE(std::isnan(normal_from(0, std::array{2.0, 0.0, 1.0, 0.0})[0]));

  Random random({variates_seed, 0, 0});
  float shares[3];
  random.dirichlet(1e-4, 3, shares);
  EXPECT_FLOAT_EQ(shares[0] + shares[1] + shares[2], 1);
  EXPECT_GT(*std::min_element(shares, shares + 3), 0);
  double matrix[2][2];
  random.wishart(4, flat, 2, matrix);
  EXPECT_EQ(matrix[0][1], matrix[1][0]);
}

TEST(LongLoop, NeverMeetsTheNumbersOfAnotherPurposeOrIteration) {
  using detail::Purpose;
  const auto take = [](detail::Stream<double>& stream) {
    double values[4];
    stream.uniforms(values);
    return std::array{values[0], values[1], values[2], values[3]};
  };
  const Purpose purposes[] = {Purpose::move, Purpose::scalar_code, Purpose::prior_draw,
                              Purpose::change_of_rung};
  std::set<std::array<double, 4>> blocks;
  for (const int iteration : {7, 8}) {
    for (const Purpose purpose : purposes) {
      detail::Stream<double> fresh(variates_seed, 3, iteration, purpose);
      blocks.insert(take(fresh));
    }
  }
  // The last purpose borders on the next iteration. Two laps also show that the loop does not repeat itself.
  for (const Purpose purpose : {Purpose::scalar_code, Purpose::change_of_rung}) {
    detail::Stream<double> stream(variates_seed, 3, 7, purpose);
    take(stream);
    for (int lap = 0; lap < 2; ++lap) {
      skip_blocks(stream, detail::purpose_blocks - 1);
      EXPECT_TRUE(blocks.insert(take(stream)).second);
      EXPECT_EQ(stream.iteration(), 7);
    }
  }
}

}  // namespace
}  // namespace mc::test
