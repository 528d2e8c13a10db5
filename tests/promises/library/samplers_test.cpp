// A model's own sampler: its parts, its variates, and jumps between models.
#include <manychain/model_probabilities.hpp>
#include <manychain/sample.hpp>

#include "answers.hpp"

namespace promised {
namespace {

// Each move takes seconds to compile, so regression_test.cpp runs them, and here they are only named.
static_assert(requires(mc::Real x, mc::Vector v, mc::Column given) {
  mc::scan(mc::hmc({x, v}, {.leapfrog_steps = 3}), mc::mala(v[0]), mc::tailored(), mc::pcn({}), mc::slice(x),
           mc::independence(v).with_center(given).with_covariance(given), mc::accept_reject(x, {.bound = 2}),
           mc::multiple_try(x, {.tries = 3}), mc::adaptive_rejection(x),
           mc::adaptive_rejection_metropolis(x));
});

/// m ~ N(1, 1), u ~ N(m, 1), and each v ~ N(3, 1).
struct Parts {
  mc::Real m, u;
  mc::Vector v;

  explicit Parts(mc::Builder& b) : m(b.real("m")), u(b.real("u")), v(b.vector("v", 2)) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::normal(at(m), 1, 1) + mc::normal(at(u), at(m), 1));
    at.prior(mc::normal(at(v), 3, 1));
  }

  MC_FN auto sampler() const {
    const auto draw_u = mc::gibbs(u, [this](auto& state, mc::Random& random, double /*power*/) {
      state(u) = random.normal(state(m), 1);
    });
    const auto draw_m =
        mc::gibbs(m, [this](auto& state, mc::Random& random) { state(m) = random.normal(1, 1); });
    const auto marginal = [this](auto& at) {
      at.prior(mc::normal(at(m), 1, 1));
      at.prior(mc::normal(at(v), 3, 1));
    };
    const auto terms = [this](auto& at, int i) { at.prior(mc::normal(at(v, i), 3, 1)); };
    const auto shift = mc::propose(mc::Block(v[0]), [this](auto& state, mc::Random& random) {
      state(v, 0) += random.normal();
      return 0.0;
    });
    const auto walk = mc::random_walk(m, {.step_size = 2, .steps = mc::Steps::student, .freedom = 4});
    return mc::scan(mc::random_scan(mc::collapse(walk, marginal, draw_u), mc::collapse(draw_m, draw_u)),
                    mc::mixture(3 * mc::each(mc::random_walk(v), terms), 1 * shift));
  }
};

TEST(Promise, ComposedSampler) {
  const mc::Fit fit = mc::sample<Parts>({}, short_run());
  expect_mean(fit, "m", 1), expect_mean(fit, "u", 1), expect_mean(fit, "v[2]", 3);
  const mc::Run::Part& last = fit.run().parts.back();
  EXPECT_THAT(last.name, testing::HasSubstr("v"));
  EXPECT_NEAR(last.share, 0.25, allowed_errors * std::sqrt(0.25 * 0.75 / 200));
  EXPECT_NEAR(last.acceptance, 2 / mc::pi * std::atan(2), 0.05);
  EXPECT_EQ(fit.run().parts.front().step_size, 2);
}

/// A proposal whose ratio is infinite is always accepted, so each element has its variate's mean.
struct Variates {
  static constexpr double means[] = {0.5, 2, 0, 3,    0.797885, 1, 0.5, 1.5, 1, 0.4,
                                     2,   3, 3, 0.75, 0.25,     2, 2,   0.5, 12};
  mc::Vector x;

  explicit Variates(mc::Builder& b) : x(b.vector("x", std::size(means))) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::normal(at(x), 0, 100));
  }

  template <class State>
  MC_FN double propose(State& state, mc::Random& random) const {
    int next = 0;
    const auto put = [&](double variate) { state(x, next++) = variate; };
    put(random.uniform()), put(random.below(5)), put(random.normal()), put(random.normal(3, 2));
    put(random.truncated_normal(0, 1, 0, mc::infinity)), put(random.exponential()),
        put(random.exponential(2));
    put(random.gamma(3, 2)), put(random.inverse_gamma(6, 5)), put(random.beta(2, 3));
    put(random.student(9, 2, 1)), put(random.poisson(3)), put(random.binomial(10, 0.3));
    const double weights[] = {1, 3};
    const double factor[] = {2};
    double result[2] = {};
    put(random.categorical(weights, 2));
    random.dirichlet(weights, 2, result), put(result[0]);
    random.multi_normal_cholesky(2, factor, 1, result), put(result[0]);
    random.multi_normal_precision(2, factor, 1, result), put(result[0]);
    random.multi_normal_canonical(2, factor, 1, result), put(result[0]);
    random.wishart(3, factor, 1, result), put(result[0]);
    return 1e30;
  }
};

TEST(Promise, Variates) {
  const mc::Fit fit = mc::sample<Variates>({}, short_run());
  for (std::size_t k = 0; k < std::size(Variates::means); ++k) {
    expect_mean(fit, "x[" + std::to_string(k + 1) + "]", Variates::means[k]);
  }
}

static_assert(requires {
  mc::auxiliary::log_normal(0, 1), mc::auxiliary::cauchy(0, 1), mc::auxiliary::uniform(0, 1);
  mc::auxiliary::beta(1, 1);
});

/// With no likelihood, P(with = 1) is 0.7, and the 0 to 2 components are equally likely.
struct Jumps {
  mc::Indicator with, count;
  mc::Real extra;
  mc::Vector components;

  explicit Jumps(mc::Builder& b)
      : with(b.indicator("with", 0, 1)),
        count(b.indicator("count", 0, 2)),
        extra(b.only_in(with, {1}, [&] { return b.real("extra"); })),
        components(b.vector("components", count, mc::above(0))) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::bernoulli(at(with), 0.7) + mc::where(at(with), mc::normal(at(extra), 2, 1), 0));
    for (int k = 0; k < 2; ++k) at.prior(mc::where(k < at(count), mc::gamma(at(components, k), 3, 1), 0));
  }

  MC_FN auto sampler() const {
    const auto add = [this](auto& jump) {
      jump.unchoose(jump.choose(1), 1);
      jump.set(extra, 2 * jump.draw(mc::auxiliary::normal(1, 1)));
    };
    const auto remove = [this](auto& jump) {
      jump.unchoose(jump.choose(1), 1);
      jump.undraw(jump(extra) / (1 + jump.model()), mc::auxiliary::normal(1, 1));
    };
    return mc::scan(mc::jump(with, 0, 1, add, remove), mc::jump<2>(with, add, remove),
                    mc::birth_death(count, mc::born(components, mc::auxiliary::gamma(2, 1))),
                    mc::random_walk({extra, components}));
  }
};

TEST(Promise, JumpsBetweenModels) {
  const mc::Fit fit = mc::sample<Jumps>({}, short_run());
  expect_mean(fit, "with", 0.7), expect_mean(fit, "extra", 1.4);
  expect_mean(fit, "count", 1), expect_mean(fit, "components[2]", 1);
  EXPECT_EQ(mc::model_probabilities(fit).size(), 6);
}

}  // namespace
}  // namespace promised
