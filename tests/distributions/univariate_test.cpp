// Each distribution of one number, whole and truncated, against Boost.Math.
#include "distributions/agreement.hpp"
#include "distributions/laws.hpp"

namespace mc::test {
namespace {

struct Case {
  Entry which;
  std::vector<Point> whole;      ///< typical, far in a tail, at large parameters, and outside the support
  std::vector<Point> truncated;  ///< with the bounds last
};

const double open = infinity;
// clang-format off
const std::vector<Case> cases{
    {Entry::normal, {{0.3, 1, 2}, {100, 1, 2}}, {{0.3, 1, 2, 0, -1, 4}, {45, 1, 1, 0, 41, open}, {-50, 1, 2, 0, -open, -40}, {5, 1, 2, 0, -1, 4}}},
    {Entry::student, {{0.3, 3, 1, 2}, {1e4, 0.5, 1, 2}, {2, 1e4, 1, 2}}, {{1.5, 3, 1, 2, 1, 4}, {300, 5, 1, 2, 200, open}, {0.3, 40, 1, 2, -3, 0.5}}},
    {Entry::cauchy, {{0.3, 1, 2}, {-1e8, 1, 2}}, {{1.5, 1, 2, 0, 1, open}, {2e6, 1, 2, 0, 1e6, 4e6}}},
    {Entry::laplace, {{0.3, 1, 2}, {500, 1, 2}}, {{0.3, 1, 2, 0, -1, 4}, {90, 1, 2, 0, 80, open}}},
    {Entry::logistic, {{0.3, 1, 2}, {-400, 1, 2}}, {{0.3, 1, 2, 0, -1, 4}, {90, 1, 2, 0, 80, open}}},
    {Entry::half_normal, {{0.3, 2}, {60, 2}, {-1, 2}}, {{0.3, 2, 0, 0, -open, 1}}},
    {Entry::half_cauchy, {{0.3, 2}, {1e7, 2}, {-1, 2}}, {{3, 2, 0, 0, 1, 10}}},
    {Entry::half_student, {{0.3, 3, 2}, {-1, 3, 2}}, {{3, 3, 2, 0, 1, 10}}},
    {Entry::log_normal, {{0.3, 1, 2}, {1e-20, 1, 2}, {-1, 1, 2}}, {{3, 1, 2, 0, 1, 10}}},
    {Entry::exponential, {{0.3, 2}, {400, 2}, {-1, 2}}, {{0.3, 2, 0, 0, 0.1, 1}, {400, 2, 0, 0, 390, open}}},
    {Entry::gamma, {{0.3, 3, 2}, {1e-12, 0.01, 2}, {300, 3, 2}, {21, 40, 2}, {-1, 3, 2}}, {{1, 3, 2, 0, 0.5, 4}, {60, 3, 2, 0, 50, open}, {0.005, 7.5, 2, 0, -1, 0.01}}},
    {Entry::inverse_gamma, {{0.3, 3, 2}, {0.002, 3, 2}, {1e9, 0.1, 2}, {-1, 3, 2}}, {{1, 3, 2, 0, 0.2, 4}}},
    {Entry::weibull, {{0.3, 1.5, 2}, {60, 1.5, 2}, {1e-9, 0.3, 2}, {-1, 1.5, 2}}, {{1, 1.5, 2, 0, 0.5, 4}, {60, 1.5, 2, 0, 55, open}}},
    {Entry::beta, {{0.3, 2, 5}, {1e-9, 0.1, 0.2}, {1e-4, 2, 1e4}, {1.5, 2, 5}}, {{0.3, 2, 5, 0, 0.1, 0.8}, {0.95, 2.5, 30, 0, 0.9, 2}}},
    {Entry::uniform, {{0.3, -1, 2}, {3, -1, 2}}, {{0.3, -1, 2, 0, 0.1, 5}}},
    {Entry::binomial, {{3, 10, 0.4}, {0, 10, 0.4}, {2, 1e5, 1e-5}, {900, 1000, 0.1}, {11, 10, 0.4}}, {{3, 10, 0.4, 0, 1, 6}, {95, 100, 0.1, 0, 90, open}}},
    {Entry::binomial_logit, {{3, 10, 0.4}, {3, 10, -40}}, {{3, 10, 0.4, 0, 1, 6}}},
    {Entry::beta_binomial, {{3, 10, 2, 5}, {0, 10, 0.1, 0.2}, {40, 40, 2, 300}, {-1, 10, 2, 5}}, {{3, 10, 2, 5, 1, 6}}},
    {Entry::poisson, {{3, 2.5}, {0, 1e-8}, {500, 2.5}, {-1, 2.5}}, {{3, 2.5, 0, 0, 1, open}, {3, 2.5, 0, 0, 0, 4}, {70, 2.5, 0, 0, 60, open}}},
    {Entry::poisson_log, {{3, 1.5}, {3, -40}}, {{3, 1.5, 0, 0, 1, open}}},
    {Entry::negative_binomial, {{3, 2.5, 4}, {0, 2.5, 0.01}, {900, 2.5, 4}, {3, 2.5, 1e4}, {-1, 2.5, 4}}, {{3, 2.5, 4, 0, 1, open}, {3, 20, 0.5, 0, 2, 9}}},
    {Entry::negative_binomial_log, {{3, 1.5, 4}, {3, 40, 4}}, {{3, 1.5, 4, 0, 1, open}}}};
// clang-format on

std::vector<int> smooth_operands(const Case& each) {
  const bool has_trials = is_count(each.which) && each.which <= Entry::beta_binomial;
  std::vector<int> smooth;
  for (int k = has_trials             ? 2
               : is_count(each.which) ? 1
                                      : 0;
       k < static_cast<int>(each.whole[0].size()); ++k) {
    smooth.push_back(k);
  }
  return smooth;
}

ON_EACH_BACKEND(Univariate);

TEST_P(Univariate, DensitiesAndSlopesAgreeWithBoost) {
  for (const Case& each : cases) {
    SCOPED_TRACE("entry " + std::to_string(static_cast<int>(each.which)));
    const auto reference = [&](const Point& p) {
      return static_cast<double>(std::log(law_at(each.which, p[0], p[1], p[2], p[3]).density));
    };
    expect_agreement(GetParam(), choosing(each.which), each.whole, reference, smooth_operands(each));
  }
}

TEST_P(Univariate, TruncationsAndTheirSlopesAgreeWithBoost) {
  for (const Case& each : cases) {
    SCOPED_TRACE("entry " + std::to_string(static_cast<int>(each.which)));
    const auto reference = [&](const Point& p) {
      const auto at = [&](double x) {
        return std::isinf(x) ? Law{0, x > 0 ? 1.0L : 0.0L, x > 0 ? 0.0L : 1.0L}
                             : law_at(each.which, x, p[1], p[2], p[3]);
      };
      const Law low = at(p[Catalogue::lower] - (is_count(each.which) ? 1 : 0));
      const Law high = at(p[Catalogue::upper]);
      if (p[0] < p[Catalogue::lower] || p[0] > p[Catalogue::upper]) return -infinity;
      return static_cast<double>(
          std::log(at(p[0]).density / (low.below > 0.5 ? low.above - high.above : high.below - low.below)));
    };
    std::vector<int> smooth = smooth_operands(each);
    if (!is_count(each.which)) smooth.insert(smooth.end(), {Catalogue::lower, Catalogue::upper});
    // Far out, a truncated density is the difference of two logs of up to 1000, and ends near 1.
    expect_agreement(GetParam(), choosing(each.which).set("truncated", 1), each.truncated, reference, smooth,
                     10);
  }
}

TEST_P(Univariate, BernoulliAndCensoredValuesAgreeWithBoost) {
  const auto of = [](Entry which) {
    return [which](const Point& p) {
      return static_cast<double>(std::log(law_at(which, p[0], 1, p[1], 0).density));
    };
  };
  expect_agreement(GetParam(), choosing(Entry::bernoulli), {{0, 0.3}, {1, 0.3}, {1, 1e-20}, {2, 0.3}},
                   of(Entry::binomial), {1});
  expect_agreement(GetParam(), choosing(Entry::bernoulli_logit), {{0, 0.3}, {1, 0.3}, {1, -200}, {2, 0.3}},
                   of(Entry::binomial_logit), {1});
  const auto censored = [](const Point& p) {
    const Law law = law_at(Entry::normal, p[0], p[1], p[2], 0);
    return static_cast<double>(std::log(law.below) + 2 * std::log(law.above));
  };
  expect_agreement(GetParam(), choosing(Entry::censored_normal), {{0.3, 1, 2}, {-79, 1, 2}, {81, 1, 2}},
                   censored, {0, 1, 2});
}

TEST_P(Univariate, ImpossibleParametersGiveNan) {
  for (const Case& each : cases) {
    if (each.which == Entry::binomial_logit || each.which == Entry::poisson_log)
      continue;  // any real will do
    Point point = each.whole[0];
    point.back() = -1.5;
    point.resize(Catalogue::operands);
    EXPECT_TRUE(
        std::isnan(Probe(evaluating_program<Catalogue>(choosing(each.which)), GetParam(), Precision::float32)
                       .at(point)
                       .prior))
        << static_cast<int>(each.which);
  }
}

}  // namespace
}  // namespace mc::test
