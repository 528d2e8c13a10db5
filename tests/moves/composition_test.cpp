// The invariance test for each kind of part and each way to compose them, at the posterior and on a hot rung.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>
#include <random>

#include "moves/programs.hpp"
#include "moves/stepper.hpp"
#include "support/backends.hpp"

namespace mc::test {
namespace {

double normal_below(double z) { return std::erfc(-z / std::sqrt(2.0)) / 2; }
double logistic_of(double x) { return 1 / (1 + std::exp(-x)); }

double binomial_below(int count, int trials, double p) {
  double total = 0;
  for (int j = 0; j < count; ++j) {
    total += std::exp(std::lgamma(trials + 1) - std::lgamma(j + 1) - std::lgamma(trials - j + 1)) *
             std::pow(p, j) * std::pow(1 - p, trials - j);
  }
  return total;
}
double beta_below(double x, int a, int b) { return 1 - binomial_below(a, a + b - 1, x); }

/// In EveryPart's coordinates.
Points hierarchy_draws(int count, double power, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  const auto gamma = [&](double shape) { return std::gamma_distribution(shape)(random); };
  const auto normal = [&] { return std::normal_distribution()(random); };
  Points points;
  for (int done = 0; done < count; ++done) {
    const double t = gamma(3) / 2;
    const double m = (8 * power + normal() * std::sqrt(1 + 4 * power)) / (1 + 4 * power);
    const double logit = std::log(gamma(2) / gamma(3));
    const double k = std::binomial_distribution(3, logistic_of(logit))(random);
    const double w[] = {gamma(2), gamma(3), gamma(4)};
    points.push_back({std::log(t), std::log(gamma(1) / t), std::log(gamma(1) / t), m, m + normal(),
                      m + normal(), logit, k, std::log(2 * w[0] / (w[1] + w[2])), std::log(w[1] / w[2]),
                      std::copysign(2, normal()) + normal(), gamma(1)});
  }
  return points;
}

/// Each coordinate's distribution function given those before it: uniforms, if the joint is right.
double distance_from_hierarchy(const Points& points, double power) {
  std::mt19937_64 random(3);
  Points columns(points.front().size());
  for (const auto& x : points) {
    const double t = std::exp(x[0]);
    const double p = logistic_of(x[6]);
    const double below = binomial_below(static_cast<int>(x[7]), 3, p);
    const double uniforms[] = {1 - std::exp(-2 * t) * (1 + 2 * t + 2 * t * t),
                               -std::expm1(-t * std::exp(x[1])),
                               -std::expm1(-t * std::exp(x[2])),
                               normal_below((x[3] * (1 + 4 * power) - 8 * power) / std::sqrt(1 + 4 * power)),
                               normal_below(x[4] - x[3]),
                               normal_below(x[5] - x[3]),
                               beta_below(p, 2, 3),
                               below + std::uniform_real_distribution()(random) *
                                           (binomial_below(static_cast<int>(x[7]) + 1, 3, p) - below),
                               beta_below(logistic_of(x[8] - std::log(2.0)), 2, 7),
                               beta_below(logistic_of(x[9]), 3, 4),
                               (normal_below(x[10] - 2) + normal_below(x[10] + 2)) / 2,
                               -std::expm1(-x[11])};
    for (std::size_t k = 0; k < columns.size(); ++k) columns[k].push_back(uniforms[k]);
  }
  double distance = 0;
  for (const auto& column : columns) distance = std::max(distance, distance_from_uniform(column));
  return distance;
}

class Composition : public OnBackend {
 protected:
  /// Runs the parts from `first` to `last` alone.
  static std::pair<double, Moved> step_parts(int first, int last, double power) {
    const std::uint64_t running = (std::uint64_t{2} << last) - (std::uint64_t{1} << first);
    const Points& points = draws_at(power);
    const Moved moved =
        step_points(own_sampler<EveryPart>(Compiled::every_part),
                    {{.backend = GetParam()}, 4, ~running, power}, hierarchy_draws(128, power, 1), points);
    return {distance_from_hierarchy(moved.points, power), moved};
  }

  static void expect_kept(int first, int last, double power) {
    const auto [distance, moved] = step_parts(first, last, power);
    EXPECT_LT(distance, uniform_limit) << "parts " << first << " to " << last << " at the power " << power;
    EXPECT_GT(moved.share_moved, 0.4) << "parts " << first << " to " << last << " at the power " << power;
  }

 private:
  static const Points& draws_at(double power) {
    static std::map<std::pair<double, bool>, Points> drawn;
    Points& points = drawn[{power, on_cuda()}];
    if (points.empty()) points = hierarchy_draws(on_cuda() ? 1024 : 8192, power, 2);
    return points;
  }
};
INSTANTIATE_TEST_SUITE_P(, Composition, testing::ValuesIn(built_backends()), backend_label);

TEST_P(Composition, EachPartKeepsTheTarget) {
  for (int part = EveryPart::gibbs_rate; part <= EveryPart::hmc_block; ++part) expect_kept(part, part, 1);
  for (int part = EveryPart::arms_bimodal; part <= EveryPart::ars_walled; ++part) expect_kept(part, part, 1);
}

TEST_P(Composition, EachWayToComposeKeepsTheTarget) {
  for (const int first :
       {EveryPart::collapsed_m, EveryPart::collapsed_p, EveryPart::scanned_slice, EveryPart::mixed_walk}) {
    expect_kept(first, first + 1, 1);
  }
  expect_kept(0, EveryPart::ars_walled, 1);
}

TEST_P(Composition, ConditionalsAndMarginalsKeepAHotRungsTarget) {
  for (const int part :
       {EveryPart::gibbs_m_cold, EveryPart::gibbs_m_heated, EveryPart::gibbs_k, EveryPart::tailored_block}) {
    expect_kept(part, part, 0.1);
  }
  expect_kept(EveryPart::collapsed_m, EveryPart::collapsed_k, 0.1);
  expect_kept(0, EveryPart::ars_walled, 0.1);
}

TEST_P(Composition, WrongSamplersFail) {
  EXPECT_GT(step_parts(EveryPart::propose_without_ratio, EveryPart::propose_without_ratio, 1).first,
            uniform_limit);
  // A collapsed move whose second block is not drawn again.
  EXPECT_GT(step_parts(EveryPart::collapsed_p, EveryPart::collapsed_p, 1).first, uniform_limit);
}

TEST_P(Composition, AdaptiveRejectionRejectsOnlyWhereTheDensityIsNotLogConcave) {
  EXPECT_GT(step_parts(EveryPart::ars_walled, EveryPart::ars_walled, 1).second.acceptance, 0.999);
  EXPECT_LT(step_parts(EveryPart::ars_bimodal, EveryPart::ars_bimodal, 1).second.acceptance, 0.995);
}

TEST_P(Composition, AReducibleGibbsSamplerFailsTheVerdict) {
  const Fit found = detail::run(
      own_sampler<TwoSquares>(Compiled::two_squares),
      {.chains = 128, .draws = 100, .seed = 1, .backend = GetParam(), .precision = Precision::float64});
  EXPECT_THAT(found.verdict(), testing::HasSubstr("disagree about x["));
  EXPECT_FALSE(found.converged());
  EXPECT_EQ(found.run().move, Move::gibbs);
  ASSERT_EQ(found.run().parts.size(), 2U);
  EXPECT_EQ(found.run().parts[1].name, "gibbs(x[2])");
  EXPECT_NEAR(found.run().parts[1].acceptance, 1, 1e-3);
}

TEST_P(Composition, DrawsPastAConstraintFailTheVerdict) {
  Data data;
  data.set("overshoots", 1.0);
  const Fit found =
      detail::run(own_sampler<TwoSquares>(Compiled::two_squares, data), {.chains = 128,
                                                                         .draws = 20,
                                                                         .warmup = 20,
                                                                         .seed = 1,
                                                                         .backend = GetParam(),
                                                                         .precision = Precision::float64});
  EXPECT_THAT(found.run().warnings, testing::Contains(testing::HasSubstr("draws of gibbs(x[1]) were NaN")));
}

}  // namespace
}  // namespace mc::test
