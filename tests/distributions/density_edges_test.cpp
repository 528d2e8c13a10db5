// Each distribution on the ends of its support and of its parameters' ranges, against Boost.Math.
#include <algorithm>

#include "distributions/sweep.hpp"

namespace mc::test {
namespace {

/// Boost refuses an infinity, and gives some densities as 0 at 0 whatever their limit. So it is asked nearby.
Wide approaching(double value) {
  return std::isinf(value) ? std::copysign(1e2400L, value) : value == 0 ? 1e-2400L : value;
}

/// Past this, a log density nearby stands for an infinite limit. A long double holds it with room to spare.
double saturated(Wide log_density) { return static_cast<double>(std::clamp(log_density, -1000.0L, 1000.0L)); }

Law law_near(Entry which, const Point& p) {
  if (is_count(which) && (p[0] != std::floor(p[0]) || std::isinf(p[0]))) return {0, 0, 0};
  if (which == Entry::beta && p[0] > 0.5) {
    const Law mirrored = law_near(which, {1 - p[0], p[2], p[1], 0});
    return {mirrored.density, mirrored.above, mirrored.below};
  }
  if (which == Entry::binomial_logit && p[2] > 0) {
    const Law mirrored = law_near(which, {p[1] - p[0], p[1], -p[2], 0});
    return {mirrored.density, mirrored.above + mirrored.density, mirrored.below - mirrored.density};
  }
  if (which == Entry::poisson_log) return law_near(Entry::poisson, {p[0], std::exp(p[1]), 0, 0});
  if (which == Entry::negative_binomial_log)
    return law_near(Entry::negative_binomial, {p[0], std::exp(p[1]), p[2], 0});
  if (which == Entry::negative_binomial && std::isinf(p[1])) return {0, 0, 1};
  if (which == Entry::poisson) return law_at(which, p[0], approaching(p[1]), 0, 0);
  return law_at(which, is_count(which) ? p[0] : approaching(p[0]), p[1], p[2], p[3]);
}

struct Sweep {
  Entry which;
  std::vector<Values> operands;
};

std::vector<Sweep> density_sweeps() {
  const Values x{-infinity, -1e30, -1, 0, 1e-30, 0.25, 1, 7, 1e30, infinity};
  const Values counts{-1, 0, 1, 2.5, 6, 7, 1000, infinity};
  const Values location{0, -3};
  const Values scale{1e-6, 1, 1e6};
  const Values shape{0.5, 1, 3};
  const Values freedom{0.5, 1, 30};
  const Values mean{0, 1e-6, 2.5, 1e6, infinity};
  const Values log_mean{-infinity, -12, 0, 12, infinity};
  // Boost takes mean / shape from 1, so a larger one loses its digits. Our upper tail's error is as 1 /
  // shape.
  const Values dispersion{0.01, 1, 10};
  const Values trials{0, 1, 6};
  return {{Entry::normal, {x, location, scale}},
          {Entry::student, {x, freedom, location, scale}},
          {Entry::cauchy, {x, location, scale}},
          {Entry::laplace, {x, location, scale}},
          {Entry::logistic, {x, location, scale}},
          {Entry::half_normal, {x, scale}},
          {Entry::half_cauchy, {x, scale}},
          {Entry::half_student, {x, freedom, scale}},
          {Entry::log_normal, {x, location, {1e-3, 1, 10}}},
          {Entry::exponential, {x, scale}},
          {Entry::gamma, {x, shape, scale}},
          {Entry::inverse_gamma, {x, shape, scale}},
          {Entry::weibull, {x, shape, scale}},
          {Entry::beta, {x, shape, shape}},
          {Entry::uniform, {x, {-1, 0}, {1, 1e30}}},
          {Entry::binomial, {counts, trials, {0, 1e-30, 0.25, 1}}},
          {Entry::binomial_logit, {counts, trials, {-infinity, -100, 0, 100, infinity}}},
          {Entry::beta_binomial, {counts, trials, {1e-6, 1, 1e6}, {1e-6, 1, 1e6}}},
          {Entry::poisson, {counts, mean}},
          {Entry::poisson_log, {counts, log_mean}},
          {Entry::negative_binomial, {counts, mean, dispersion}},
          {Entry::negative_binomial_log, {counts, log_mean, dispersion}}};
}

void expect_log_of(Wide density, const Evaluated& found, Precision precision) {
  // A log probability near 0 may be the difference of terms of some thousands.
  EXPECT_TRUE(is_near(saturated(found.prior), saturated(std::log(density)), 10 * value_tolerance(precision)));
  for (const double slope : found.gradient) EXPECT_TRUE(std::isfinite(slope));
}

ON_EACH_BACKEND(DensityEdges);

TEST_P(DensityEdges, AgreeWithBoost) {
  for (const Sweep& each : density_sweeps()) {
    SCOPED_TRACE("entry " + std::to_string(static_cast<int>(each.which)));
    sweep(GetParam(), choosing(each.which), each.operands,
          [&](const Point& p, const Evaluated& found, Precision precision) {
            expect_log_of(law_near(each.which, p).density, found, precision);
          });
  }
}

TEST_P(DensityEdges, AreTheSameWhenTruncatedToTheWholeSupport) {
  for (Sweep each : density_sweeps()) {
    SCOPED_TRACE("entry " + std::to_string(static_cast<int>(each.which)));
    each.operands.resize(Catalogue::lower, {0});
    const bool starts_at_zero = each.which >= Entry::half_normal && each.which != Entry::uniform;
    each.operands.push_back(starts_at_zero ? Values{-infinity, 0} : Values{-infinity});
    each.operands.push_back(each.which == Entry::beta ? Values{1, infinity} : Values{infinity});
    sweep(GetParam(), choosing(each.which).set("truncated", 1), each.operands,
          [&](const Point& p, const Evaluated& found, Precision precision) {
            expect_log_of(law_near(each.which, p).density, found, precision);
          });
  }
}

TEST_P(DensityEdges, OfEachTailAgreeWithBoost) {
  for (const Sweep& each : density_sweeps()) {
    SCOPED_TRACE("entry " + std::to_string(static_cast<int>(each.which)));
    const Values ends = is_count(each.which) ? Values{0, 1, 6} : Values{1e-30, 1e-5, 0.25, 7, 1e30};
    for (const double end : ends) {
      std::vector<Values> operands = each.operands;
      operands.resize(Catalogue::lower, {0});
      operands.front() = {end};
      operands.insert(operands.end(), {{-infinity, end}, {end, infinity}});
      sweep(GetParam(), choosing(each.which).set("truncated", 1), operands,
            [&](const Point& p, const Evaluated& found, Precision precision) {
              const bool keeps_lower_tail = std::isinf(p[Catalogue::lower]);
              const Law law = law_near(each.which, p);
              // Further out the result is a small difference of two large logarithms.
              if (keeps_lower_tail == std::isinf(p[Catalogue::upper]) || law.density < 1e-100) return;
              const Wide mass =
                  keeps_lower_tail ? law.below : law.above + (is_count(each.which) ? law.density : 0);
              expect_log_of(law.density / mass, found, precision);
            });
    }
  }
}

TEST_P(DensityEdges, OfBernoulliAndCensoredValues) {
  const auto as = [](Entry which) {
    return [which](const Point& p, const Evaluated& found, Precision precision) {
      expect_log_of(law_near(which, {p[0], 1, p[1], 0}).density, found, precision);
    };
  };
  const Values outcomes{-1, 0, 0.5, 1, 2};
  sweep(GetParam(), choosing(Entry::bernoulli), {outcomes, {0, 1e-30, 0.25, 1}}, as(Entry::binomial));
  sweep(GetParam(), choosing(Entry::bernoulli_logit), {outcomes, {-infinity, -100, 0, 100, infinity}},
        as(Entry::binomial_logit));
  sweep(GetParam(), choosing(Entry::censored_normal),
        {{-infinity, -1e30, -30, 0, 20, 1e30, infinity}, {0}, {1e-6, 1}},
        [](const Point& p, const Evaluated& found, Precision precision) {
          const Law law = law_near(Entry::normal, p);
          expect_log_of(law.below * law.above * law.above, found, precision);
        });
}

TEST_P(DensityEdges, OfMixturesWithPartsOfNoWeightOrNoDensity) {
  const Values parts{-infinity, -300, 0, 300};
  sweep(GetParam(), choosing(Entry::log_mix), {{0, 1e-30, 0.25, 1}, parts, parts},
        [](const Point& p, const Evaluated& found, Precision precision) {
          const Wide first = p[0] * std::exp(Wide(p[1]));
          const Wide total = first + (1 - Wide(p[0])) * std::exp(Wide(p[2]));
          expect_log_of(total, found, precision);
          if (total == 0) return;
          EXPECT_TRUE(
              is_near(found.gradient[1], static_cast<double>(first / total), slope_tolerance(precision)));
        });
  sweep(GetParam(), choosing(Entry::mixture), {{0, 0.25}, {0, 0.25}, {0.5}, parts, parts, parts},
        [](const Point& p, const Evaluated& found, Precision precision) {
          Wide total = 0;
          for (int k = 0; k < 3; ++k) total += p[k] * std::exp(Wide(p[3 + k]));
          expect_log_of(total, found, precision);
          if (total == 0) return;
          const auto share = static_cast<double>(p[2] * std::exp(Wide(p[5])) / total);
          EXPECT_TRUE(is_near(found.gradient[5], share, slope_tolerance(precision)));
        });
}

TEST_P(DensityEdges, OfCategoriesThatAreCertainOrImpossible) {
  const Values logits{-infinity, -200, 0, 200};
  for (const int k : {0, 1, 2}) {
    const auto choice = [&](Entry which) { return Data(choosing(which).set("category", k)); };
    sweep(GetParam(), choice(Entry::categorical), {{0, 1}, {0, 1e-30}, {0}},
          [&](const Point& p, const Evaluated& found, Precision precision) {
            expect_log_of(p[k], found, precision);
          });
    sweep(GetParam(), choice(Entry::categorical_logit), {logits, logits, {0}},
          [&](const Point& p, const Evaluated& found, Precision precision) {
            const auto odds = [&](int which) { return std::exp(Wide(p[which])); };
            expect_log_of(odds(k) / (odds(0) + odds(1) + odds(2)), found, precision);
          });
    sweep(GetParam(), choice(Entry::ordered_logistic), {{-200, 0, 200}, {-infinity, -1, 1}, {1, infinity}},
          [&](const Point& p, const Evaluated& found, Precision precision) {
            const Law low = law_near(Entry::logistic, {k == 0 ? -infinity : p[k], p[0], 1, 0});
            const Law high = law_near(Entry::logistic, {k == 2 ? infinity : p[k + 1], p[0], 1, 0});
            expect_log_of(low.below > 0.5 ? low.above - high.above : high.below - low.below, found,
                          precision);
          });
  }
  // With the other concentrations at 1, near 0 it is the first element's beta.
  sweep(GetParam(), choosing(Entry::dirichlet), {{0, 1e-30}, {0.5}, {0.5}, {0.5, 1, 3}, {1}, {1}},
        [](const Point& p, const Evaluated& found, Precision precision) {
          expect_log_of(law_near(Entry::beta, {p[0], p[3], 2, 0}).density, found, precision);
        });
}

}  // namespace
}  // namespace mc::test
