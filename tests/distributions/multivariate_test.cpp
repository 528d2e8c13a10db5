// The distributions of vectors, matrices and categories, against their definitions or SciPy.
#include <cmath>

#include "distributions/agreement.hpp"
#include "distributions/matrix_laws.hpp"

namespace mc::test {
namespace {

ON_EACH_BACKEND(Multivariate);

TEST_P(Multivariate, Categories) {
  for (int category = 0; category < 3; ++category) {
    const auto data = [&](Entry which) { return choosing(which).set("category", category); };
    expect_agreement(GetParam(), data(Entry::categorical), {{0.2, 0.3, 0.5}},
                     [&](const Point& p) { return std::log(p[category]); }, {0, 1, 2});
    const auto softmax = [&](const Point& p) {
      return p[category] - std::log(std::exp(p[0]) + std::exp(p[1]) + std::exp(p[2]));
    };
    expect_agreement(GetParam(), data(Entry::categorical_logit), {{0.2, -1, 3}, {-300, 1, 200}}, softmax,
                     {0, 1, 2});
    const auto ordered = [&](const Point& p) {
      const long double first = std::exp(p[1] - p[0]);
      const long double second = std::exp(p[2] - p[0]);
      const long double masses[] = {first / (1 + first), (second - first) / (1 + first) / (1 + second),
                                    1 / (1 + second)};
      return static_cast<double>(std::log(masses[category]));
    };
    expect_agreement(GetParam(), data(Entry::ordered_logistic), {{0.3, -1, 2}, {150, -1, 2}, {-150, -1, 2}},
                     ordered, {0, 1, 2});
  }
}

TEST_P(Multivariate, Dirichlet) {
  const auto reference = [](const Point& p) {
    double total = std::lgamma(p[3] + p[4] + p[5]);
    for (int k = 0; k < 3; ++k) total += (p[3 + k] - 1) * std::log(p[k]) - std::lgamma(p[3 + k]);
    return total;
  };
  expect_agreement(GetParam(), choosing(Entry::dirichlet),
                   {{0.2, 0.3, 0.5, 2, 0.5, 7}, {1e-20, 0.5, 0.5, 0.1, 1, 3}}, reference, {0, 1, 2, 3, 4, 5});
}

TEST_P(Multivariate, Normal) {
  // By cofactors of the lower triangle, which has nothing in common with a Cholesky factor.
  const auto reference = [](const Point& p) {
    const auto entry = [&](int i, int j) {
      return p[3 + 3 * std::max(i % 3, j % 3) + std::min(i % 3, j % 3)];
    };
    const auto cofactor = [&](int i, int j) {
      return entry(i + 1, j + 1) * entry(i + 2, j + 2) - entry(i + 1, j + 2) * entry(i + 2, j + 1);
    };
    double determinant = 0;
    double form = 0;
    for (int i = 0; i < 3; ++i) {
      determinant += entry(0, i) * cofactor(0, i);
      for (int j = 0; j < 3; ++j) form += (p[i] - 0.5) * cofactor(i, j) * (p[j] - 0.5);
    }
    return -(form / determinant + std::log(determinant) + 3 * std::log(2 * pi)) / 2;
  };
  expect_agreement(
      GetParam(), choosing(Entry::multi_normal),
      {{1, -2, 0.3, 2, 0, 0, 0.7, 1, 0, -0.4, 0.2, 3}, {100, -200, 3, 2, 0, 0, 0.7, 1, 0, -0.4, 0.2, 3}},
      reference, {0, 1, 2, 3, 6, 7, 9, 10, 11});
}

TEST_P(Multivariate, Lkj) {
  // For order 3, the density of the factor is L22^(2 eta - 1) L33^(2 eta - 2) over its integral: one
  // over the segment of the second row, times one over the disc of the third.
  const auto reference = [](const Point& p) {
    const double eta = p[0];
    const double segment = std::sqrt(pi) * std::tgamma(eta + 0.5) / std::tgamma(eta + 1);
    return (2 * eta - 1) * std::log(p[7]) + (2 * eta - 2) * std::log(p[11]) - std::log(segment * pi / eta);
  };
  std::vector<Point> points;
  for (const double eta : {0.3, 1.0, 25.0}) {
    points.push_back({eta, 0, 0, 1, 0, 0, 0.6, 0.8, 0, 0.36, 0.48, 0.8});
  }
  expect_agreement(GetParam(), choosing(Entry::lkj), points, reference, {0, 7, 11});
}

/// The values are SciPy 1.17's. A factor is its matrix's lower triangle, and wishart_cholesky has the
/// Jacobian added. SciPy has no LKJ, so that is from the beta densities of the partial correlations.
TEST_P(Multivariate, MatricesAndCounts) {
  // clang-format off
  const Point point{1, 0.5,  -0.25, 0.5,  1,   0.125, -0.25, 0.125, 1,
                    2, 0.75, -0.5,  0.75, 1.5, 0.25,  -0.5,  0.25,  3, 4.5};
  // clang-format on
  const std::pair<MatrixLaw, double> known[] = {{MatrixLaw::multi_normal_cholesky, -5.012688180422459},
                                                {MatrixLaw::wishart, -8.290203942853871},
                                                {MatrixLaw::inverse_wishart, -16.097799036143165},
                                                {MatrixLaw::wishart_cholesky, -6.829690584341609},
                                                {MatrixLaw::lkj, -0.9918458530208296},
                                                {MatrixLaw::multinomial, -3.3883229190683783},
                                                {MatrixLaw::multinomial_logit, -4.266319223692245}};
  for (const auto& [law, value] : known) {
    SCOPED_TRACE(static_cast<int>(law));
    const detail::Program program = evaluating_program<MatrixLaws>(choosing(law));
    const double found = Probe(program, GetParam(), Precision::float64).at(point).prior;
    EXPECT_TRUE(is_near(found, value, value_tolerance(Precision::float64)));
    expect_right_gradient(program, GetParam(), point);
  }
}

TEST_P(Multivariate, Mixtures) {
  const auto term = [](double weight, double log_density) {
    return weight * std::exp(static_cast<long double>(log_density));
  };
  const auto three = [&](const Point& p) {
    return static_cast<double>(std::log(term(p[0], p[3]) + term(p[1], p[4]) + term(p[2], p[5])));
  };
  expect_agreement(GetParam(), choosing(Entry::mixture),
                   {{0.2, 0.3, 0.5, -1, -2, 0.5}, {0.2, 0.3, 0.5, -900, -2000, -infinity}}, three,
                   {0, 1, 2, 3, 4, 5});
  const auto two = [&](const Point& p) {
    return static_cast<double>(std::log(term(p[0], p[1]) + term(1 - p[0], p[2])));
  };
  expect_agreement(GetParam(), choosing(Entry::log_mix),
                   {{0.3, -1, -2}, {0.3, -2000, -900}, {0.3, -infinity, -2}, {0.3, -infinity, -infinity}},
                   two, {0, 1, 2});
}

}  // namespace
}  // namespace mc::test
