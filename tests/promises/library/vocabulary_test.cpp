// Every function and distribution of a model, at one point. The distributions' values are SciPy's.
#include <cmath>

#include <manychain/sample.hpp>

#include "answers.hpp"

namespace promised {
namespace {

struct Vocabulary {
  static constexpr int checks = 71;
  mc::Column counts;
  mc::DataMatrix square_of_data;
  mc::Real point;
  mc::Derived error;

  explicit Vocabulary(mc::Builder& b)
      : counts(b.column("counts", {2, 3})),
        square_of_data(b.data_matrix("X")),
        point(b.bounded("point", 0.3, 0.3 + 1e-10)),
        error(b.derived("error", checks)) {}

  template <class At>
  MC_FN void density(At& at) const {
    int check = 0;
    const auto expect = [&](const auto& found, double exact) { at.report(error, check++, found - exact); };
    const mc::Value<At> x = at.value(at(point));
    auto shares = at.vector(2);
    shares[0] = x, shares[1] = 1 - x;
    auto square = at.matrix(2, 2);
    square(0, 0) = 1, square(1, 0) = x, square(0, 1) = x, square(1, 1) = 1;
    const auto factor = mc::cholesky(square);

    functions(x, expect);
    expect(mc::sum(shares * counts), 2.7);
    expect(mc::dot(square_of_data.row(1), shares), 3.7);
    expect((square_of_data * shares)[0], 1.7);
    expect(factor(1, 1), std::sqrt(0.91));
    expect(mc::log_sum_exp(shares), std::log(std::exp(0.3) + std::exp(0.7)));
    expect(mc::mixture(shares, counts), std::log(0.3 * std::exp(2) + 0.7 * std::exp(3)));
    auto decaying = at.vector(shares);
    mc::integrate(decaying, 0, 0.1, 2,
                  [](double /*time*/, auto& state, auto& rates) { rates.assign(-state); });
    expect(decaying[1], 0.7 * std::exp(-0.1));
    const auto product = [](const double* v, double* gradient) {
      gradient[0] = v[1], gradient[1] = v[0];
      return v[0] * v[1];
    };
    expect(mc::scalar(product, shares), 0.21);
    expect(mc::scalar([](const double* v) { return v[0] - v[1]; }, x, 1), -0.7);

    expect(mc::normal(x, 1, 2), -1.673335714);
    expect(mc::student(x, 4, 1, 2), -1.749389969);
    expect(mc::cauchy(x, 1, 2), -1.953435407);
    expect(mc::laplace(x, 1, 2), -1.736294361);
    expect(mc::logistic(x, 1, 2), -2.109911491);
    expect(mc::half_normal(x, 2), -0.930188533);
    expect(mc::half_cauchy(x, 2), -1.166980495);
    expect(mc::half_student(x, 4, 2), -0.994852350);
    expect(mc::log_normal(x, 1, 2), -1.015299925);
    expect(mc::exponential(x, 2), 0.093147181);
    expect(mc::gamma(x, 3, 2), -1.621651248);
    expect(mc::inverse_gamma(x, 3, 2), -0.464481088);
    expect(mc::weibull(x, 3, 2), -3.392149862);
    expect(mc::beta(x, 3, 2), -0.279713903);
    expect(mc::uniform(x, -1, 2), -1.098612289);
    expect(mc::bernoulli(1, x), -1.203972804);
    expect(mc::bernoulli_logit(1, x), -0.554355244);
    expect(mc::binomial(2, 5, x), -1.175385347);
    expect(mc::binomial_logit(2, 5, x), -1.369191129);
    expect(mc::beta_binomial(2, 5, x, 2), -2.454672685);
    expect(mc::poisson(2, x), -3.401092789);
    expect(mc::poisson_log(2, x), -1.443005988);
    expect(mc::negative_binomial(2, x, 4), -3.311873207);
    expect(mc::negative_binomial_log(2, x, 4), -1.614658479);
    expect(mc::categorical(1, shares), -0.356674944);
    expect(mc::categorical_logit(1, shares), -0.513015252);
    expect(mc::ordered_logistic(1, x, shares), -2.315795365);
    expect(mc::dirichlet(shares, counts), 0.567583958);
    expect(mc::multi_normal(counts, shares, square), -4.996216232);
    expect(mc::multi_normal_cholesky(counts, shares, factor), -4.996216232);
    expect(mc::lkj_cholesky(factor, 2), -0.381992752);
    expect(mc::log_cdf(mc::normal(x, 1, 2)), -1.012886028);
    expect(mc::log_ccdf(mc::gamma(x, 3, 2)), -0.023386636);
    expect(mc::truncated(mc::normal(x, 1, 2), 0, mc::infinity), -1.304389298);
  }

  template <class X, class Expect>
  static MC_FN void functions(const X& x, const Expect& expect) {
    expect((x + 1) * (x - 2) / -x, 1.3 * 1.7 / 0.3);
    expect(x < 1, 1), expect(x <= 0, 0), expect(x > 1, 0), expect(x >= 0, 1);
    expect(x < 1 && x > 0.5, 0), expect(x < 1 || 2 * x > 1, 1);
    expect(mc::abs(-x), 0.3), expect(mc::square(x), 0.09), expect(mc::sqrt(x), std::sqrt(0.3));
    expect(mc::pow(x, 3), 0.027), expect(mc::exp(x), std::exp(0.3)), expect(mc::expm1(x), std::expm1(0.3));
    expect(mc::log(x), std::log(0.3)), expect(mc::log1p(x), std::log(1.3));
    expect(mc::sin(x), std::sin(0.3)), expect(mc::cos(mc::pi * x), std::cos(0.3 * std::acos(-1)));
    expect(mc::atan(x), std::atan(0.3)), expect(mc::tanh(x), std::tanh(0.3));
    expect(mc::logit(x), std::log(3.0 / 7)), expect(mc::inverse_logit(x), 1 / (1 + std::exp(-0.3)));
    expect(mc::softplus(x), std::log1p(std::exp(0.3))), expect(mc::log_gamma(x), std::log(std::tgamma(0.3)));
    expect(mc::min(x, 1), 0.3), expect(mc::max(x, 1), 1), expect(mc::where(x > 1, x, 2), 2);
    expect(mc::log_sum_exp(x, 1), std::log(std::exp(0.3) + std::exp(1)));
    expect(mc::log_mix(x, 1, 2), std::log(0.3 * std::exp(1) + 0.7 * std::exp(2)));
  }

  /// It stays where it starts, and needs no gradient to be compiled.
  MC_FN auto sampler() const {
    return mc::propose(point, [](auto& /*state*/, mc::Random& /*random*/) { return 0.0; });
  }
};

TEST(Promise, FunctionsAndDistributions) {
  mc::Data data;
  data.set("X", {1, 2, 3, 4}, {2, 2});
  mc::Options options = short_run();
  options.chains = 1, options.draws = 1, options.warmup = 0;
  const mc::Fit fit = mc::sample<Vocabulary>(data, options);
  for (int check = 1; check <= Vocabulary::checks; ++check) {
    EXPECT_NEAR(fit.summary()["error[" + std::to_string(check) + "]"].mean, 0, 1e-7) << "check " << check;
  }
}

}  // namespace
}  // namespace promised
