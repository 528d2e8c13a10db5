// Each variate has its distribution, on both back ends, and a slightly wrong one would be noticed.
#include <gtest/gtest.h>

#include <array>

#include "support/backends.hpp"
#include "variates/exact.hpp"

namespace mc::test {
namespace {

using enum Kind;

/// One ordinary case for each method. `nudged` is the parameter that a wrong variate has 3% too large.
struct Ordinary {
  Variate variate;
  int nudged;
};
constexpr Ordinary ordinary[] = {{{below, {100}}, 0},
                                 {{normal, {3, 2}}, 1},
                                 {{truncated_normal, {1, 2, 0, endless}}, 1},
                                 {{truncated_normal, {0, 1, 10, endless}}, 1},
                                 {{truncated_normal, {0, 1, -0.4, 2}}, 3},
                                 {{truncated_normal, {0, 1, -1.5, -1}}, 2},
                                 {{student, {4, 1, 2}}, 2},
                                 {{exponential, {3}}, 0},
                                 {{gamma, {2.5, 4}}, 0},
                                 {{gamma, {0.3, 4}}, 0},
                                 {{inverse_gamma, {3, 2}}, 1},
                                 {{beta, {2, 5}}, 0},
                                 {{poisson, {3}}, 0},
                                 {{poisson, {30}}, 0},
                                 {{binomial, {12, 0.3}}, 1},
                                 {{binomial, {100, 0.7}}, 1},
                                 {{categorical, {2, 0, 5, 3}}, 0},
                                 {{dirichlet, {4, 0.5, 1, 2}}, 0},
                                 {{multi_normal_cholesky, {1, 1, 0, 5}}, 3},
                                 {{multi_normal_precision, {1, 1, 1, 5}}, 3},
                                 {{multi_normal_canonical, {1, 1, 1, 5}}, 3},
                                 {{wishart, {1, -1, 0.5, 5}}, 3}};

std::vector<Variate> all_cases() {
  std::vector<Variate> all;
  for (const Ordinary& each : ordinary) all.push_back(each.variate);
  const auto add = [&](Kind kind, std::initializer_list<std::array<double, 4>> cases) {
    for (const auto& p : cases) all.push_back({kind, {p[0], p[1], p[2], p[3]}});
  };
  add(below, {{1}, {2e9}});
  add(normal_pair, {{}});
  add(normal, {{-1e200, 1e195}});
  add(truncated_normal, {{0, 1, -endless, endless},
                         {0, 1, 0, endless},
                         {0, 1, -0.01, 2.6},
                         {0, 1, 0, 1.01},
                         {0, 1, 10, 10.2},
                         {0, 1, 10, 10.05},
                         {5, 0.1, -endless, -5},
                         {0, 1, 40, 40 + 1e-9},
                         {0, 1, -1e-9, 2e-9},
                         {-1e6, 1, 0, endless}});
  add(student, {{0.1, 0, 1}, {1, 0, 1}, {1e6, -3, 1e-3}});
  add(exponential, {{1e-200}, {1e200}});
  add(gamma, {{1e-3, 1}, {0.02, 1e-3}, {0.999, 1}, {1, 1}, {1e10, 1e-5}});
  add(inverse_gamma, {{1e-3, 1}, {0.5, 1e-8}, {1e8, 1e8}});
  add(beta, {{1e-3, 2e-3}, {0.5, 0.5}, {0.01, 1e6}, {1e6, 0.5}, {1e7, 3e7}});
  add(poisson, {{1e-4}, {9.999}, {10}, {1e4}, {1e10}});
  add(binomial, {{1, 0.5}, {19, 0.5}, {20, 0.5}, {1e9, 3e-9}, {1e9, 1.1e-8}, {1e4, 0.9999}, {1e8, 0.4}});
  add(categorical, {{0, 1e-300, 1e-304, 0}, {1e300, 1e297, 1e300, 1e299}});
  add(dirichlet, {{1e-3, 2e-3, 1e-3, 5e-3}, {1e6, 1e6, 0.1, 3}});
  for (const Kind kind : {multi_normal_cholesky, multi_normal_precision, multi_normal_canonical}) {
    add(kind, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, -1}, {0, 1, 2, 1e6}});
  }
  add(wishart, {{1, 0, 0, 2.001}, {0, 1, 0, 2.001}, {0, 0, 1, 3}, {1, 2, -0.3, 2.5}, {0, 1, 1, 1e6}});
  return all;
}

std::string label(const Variate& variate) {
  return "kind " + std::to_string(static_cast<int>(variate.kind)) + " at " +
         testing::PrintToString(variate.parameters);
}

double p_value_as(const Variate& variate, std::vector<double> draws) {
  return p_value(std::move(draws), [&](double x) { return exact_cdf(variate, x); });
}

std::vector<double> draws_on(Backend backend, const Variate& variate, int chains) {
#if MANYCHAIN_HAS_CUDA
  if (backend == Backend::cuda) return draws_on_cuda(variate, chains);
#endif
  EXPECT_EQ(backend, Backend::cpu);
  return draws_on_cpu(variate, chains);
}

constexpr int cpu_chains = 1 << 15;

ON_EACH_BACKEND(Variates);

TEST_P(Variates, HaveTheirDistributions) {
  std::size_t done = 0;
  for (const Variate& variate : all_cases()) {
    const bool is_ordinary = done++ < std::size(ordinary);
    const auto draws = draws_on(GetParam(), variate, on_cuda() ? 512 : cpu_chains / (is_ordinary ? 1 : 4));
    EXPECT_GT(p_value_as(variate, draws), least_p_value) << label(variate);
  }
}

TEST_P(Variates, GiveNanForBadParameters) {
  const double nan = detail::math::not_a_number;
  std::vector<Variate> bad = {{normal, {0, 0}},
                              {truncated_normal, {0, -1, 0, 1}},
                              {truncated_normal, {0, 1, 2, 1}},
                              {truncated_normal, {0, 1, endless, endless}},
                              {student, {0, 0, 1}},
                              {student, {3, 0, -1}},
                              {exponential, {0}},
                              {gamma, {0, 1}},
                              {gamma, {1, -1}},
                              {inverse_gamma, {-1, 1}},
                              {beta, {1, 0}},
                              {poisson, {-1}},
                              {binomial, {2.5, 0.5}},
                              {binomial, {-1, 0.5}},
                              {binomial, {5, 1.1}},
                              {categorical, {0, 0, 0, 0}},
                              {categorical, {1, -1, 1, 1}},
                              {dirichlet, {1, 1, 1, 0}},
                              {wishart, {1, 1, 1, 2}}};
  for (const Ordinary& each : ordinary) {
    if (each.variate.kind == below) continue;
    for (int k = 0; k < 4; ++k) {
      if (each.variate.parameters[k] == 0) continue;
      bad.emplace_back(each.variate).parameters[k] = nan;
      if (k == 0 && each.variate.kind < multi_normal_cholesky)
        bad.emplace_back(each.variate).parameters[0] = endless;
    }
  }
  for (const Variate& variate : bad) {
    const auto draws = draws_on(GetParam(), variate, 32);
    EXPECT_TRUE(std::all_of(draws.begin(), draws.end(), [](double x) { return std::isnan(x); }))
        << label(variate);
  }
}

#if MANYCHAIN_HAS_CUDA
// So the CPU's far larger samples speak for the kernel too.
TEST(VariatesOnCuda, EqualThoseOfTheCpu) {
  for (const Ordinary& each : ordinary) {
    const auto host = draws_on_cpu(each.variate, 64);
    const auto device = draws_on_cuda(each.variate, 64);
    for (std::size_t k = 0; k < host.size(); ++k) {
      ASSERT_NEAR(device[k], host[k], 1e-11 * (1 + std::abs(host[k]))) << label(each.variate);
    }
  }
}
#endif

TEST(WrongVariates, FailWithAParameterThreePercentOff) {
  for (const Ordinary& each : ordinary) {
    Variate wrong = each.variate;
    wrong.parameters[each.nudged] *= 1.03;
    EXPECT_LT(p_value_as(each.variate, draws_on_cpu(wrong, cpu_chains)), least_p_value) << label(wrong);
  }
}

TEST(WrongVariates, FailAsTheUsualApproximations) {
  const auto p_value_of = [](const Variate& exact, const Variate& base, double (*change)(double)) {
    std::vector<double> draws = draws_on_cpu(base, cpu_chains);
    for (double& x : draws) x = change(x);
    return p_value_as(exact, draws);
  };
  const auto rounded = [](double x) { return std::round(x); };
  const auto cubed = [](double x) { return x * x * x; };
  EXPECT_LT(p_value_of({poisson, {400}}, {normal, {400, 20}}, rounded), least_p_value);
  // Wilson and Hilferty's gamma, which is the proposal without its rejection step.
  EXPECT_LT(p_value_of({gamma, {2, 2}}, {normal, {17.0 / 18, std::sqrt(1.0 / 18)}}, cubed), least_p_value);
  EXPECT_LT(
      p_value_of({truncated_normal, {0, 1, 5, endless}}, {exponential, {5}}, [](double x) { return 5 + x; }),
      least_p_value);
  EXPECT_LT(p_value_of({normal, {0, 1}}, {truncated_normal, {0, 1, -3.8, 3.8}}, [](double x) { return x; }),
            least_p_value);
}

}  // namespace
}  // namespace mc::test
