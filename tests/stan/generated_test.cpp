// Generated quantities, and the library's random numbers.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "stan/evaluated.hpp"
#include "support/posterior.hpp"
#include "support/reference_data.hpp"

namespace mc::test {
namespace {

const Options briefly{.chains = 128, .draws = 100, .seed = 1, .backend = Backend::cpu};

Fit generating(const std::string& statements, const Options& options = briefly) {
  return sample_text(
      "parameters { real x; } model { x ~ std_normal(); } generated quantities {" + statements + "}", {},
      options);
}

/// Kolmogorov's distance from the uniform, in its own errors. Each of 100 right samples stays under 2.4 with
/// the chance 0.998.
double distance_from_uniform(Series series) {
  Point sorted(series.values.begin(), series.values.end());
  std::ranges::sort(sorted);
  double largest = 0;
  for (std::size_t k = 0; k < sorted.size(); ++k) {
    const double gap =
        std::abs(sorted[k] - (static_cast<double>(k) + 0.5) / static_cast<double>(sorted.size()));
    largest = gap <= largest ? largest : gap;
  }
  return largest * std::sqrt(static_cast<double>(sorted.size()));
}
constexpr double allowed_distance = 2.4;

TEST(StanVariates, FollowTheirOwnDistributionFunctions) {
  const std::vector<std::pair<std::string, std::string>> continuous{{"normal", "1, 2"},
                                                                    {"student_t", "3, 1, 2"},
                                                                    {"cauchy", "1, 2"},
                                                                    {"double_exponential", "1, 2"},
                                                                    {"logistic", "1, 2"},
                                                                    {"lognormal", "1, 2"},
                                                                    {"exponential", "2"},
                                                                    {"gamma", "0.3, 2"},
                                                                    {"inv_gamma", "3, 2"},
                                                                    {"weibull", "3, 2"},
                                                                    {"beta", "0.5, 2"},
                                                                    {"uniform", "-1, 2"},
                                                                    {"chi_square", "3"},
                                                                    {"inv_chi_square", "3"},
                                                                    {"scaled_inv_chi_square", "3, 2"},
                                                                    {"beta_proportion", "0.3, 5"},
                                                                    {"rayleigh", "2"},
                                                                    {"gumbel", "1, 2"},
                                                                    {"frechet", "3, 2"},
                                                                    {"loglogistic", "3, 2"},
                                                                    {"pareto", "3, 2"},
                                                                    {"pareto_type_2", "1, 3, 2"},
                                                                    {"skew_normal", "1, 2, -3"},
                                                                    {"exp_mod_normal", "1, 2, 0.3"},
                                                                    {"skew_double_exponential", "1, 2, 0.3"},
                                                                    {"von_mises", "2.5, 3"}};
  const std::vector<std::pair<std::string, std::string>> discrete{{"bernoulli", "0.3"},
                                                                  {"binomial", "40, 0.3"},
                                                                  {"beta_binomial", "9, 2, 3"},
                                                                  {"poisson", "3.5"},
                                                                  {"neg_binomial", "3, 0.5"},
                                                                  {"neg_binomial_2", "3, 2"},
                                                                  {"beta_neg_binomial", "3, 6, 2"},
                                                                  {"yule_simon", "3"},
                                                                  {"discrete_range", "-2, 4"}};
  std::string text = "real wrong = gamma_cdf(gamma_rng(0.33, 2) | 0.3, 2);";
  for (const auto& [name, given] : continuous)
    text += fmt::format("real of_{0} = {0}_cdf({0}_rng({1}) | {1});", name, given);
  for (const auto& [name, given] : discrete)
    text += fmt::format(
        "real of_{0}; {{ int k = {0}_rng({1}); of_{0} = {0}_cdf(k | {1}) - uniform_rng(0, 1) * "
        "exp({0}_lpmf(k | {1})); }}",
        name, given);
  const Draws draws = generating(text).draws();
  EXPECT_GT(distance_from_uniform(draws["wrong"]), allowed_distance);
  for (std::size_t k = 2; k < draws.variables.size(); ++k)
    EXPECT_LT(distance_from_uniform(draws[k]), allowed_distance) << draws.variables[k];
}

TEST(StanVariates, OfVectorsAndMatricesHaveTheirMoments) {
  const Fit fit = generating(R"(
    matrix[2, 2] S = [[1, 0.5], [0.5, 2]];
    real normal_sum = sum(multi_normal_rng([1, 2]', S));
    real student_sum = sum(multi_student_t_rng(20, {[1, 2]'}, S)[1]);
    real share = dirichlet_rng([1, 2, 3]')[2];
    int count = multinomial_rng([0.2, 0.3, 0.5]', 10)[2];
    int category = categorical_logit_rng(log([2, 3, 5]'));
    int level = ordered_probit_rng(1, [1, 50]');
    int drawn = hypergeometric_rng(4, 5, 5);
    real covariance = wishart_rng(6, S)[1, 2];
    real variance = inv_wishart_rng(25, S)[2, 2];
    real correlation = lkj_corr_rng(4, 1.5)[3, 4];
    int state = hmm_latent_rng(log([[1, 1], [1, 3]]), [[0.8, 0.2], [0.2, 0.8]], [0.5, 0.5]')[1];
    real next = normal_rng(x, 1);)");
  for (const Expected& answer : std::vector<Expected>{{"normal_sum", 3, 2},
                                                      {"student_sum", 3, 2 / std::sqrt(0.9)},
                                                      {"share", 1.0 / 3, std::sqrt(2.0 / 63)},
                                                      {"count", 3, std::sqrt(2.1)},
                                                      {"category", 2.3, std::sqrt(0.61)},
                                                      {"level", 1.5, 0.5},
                                                      {"drawn", 2, std::sqrt(2.0 / 3)},
                                                      {"covariance", 3, std::sqrt(13.5)},
                                                      {"variance", 1.0 / 11, std::sqrt(0.1) / 11},
                                                      {"correlation", 0, std::sqrt(1.0 / 6)},
                                                      {"state", 1.65, std::sqrt(0.65 * 0.35)},
                                                      {"next", 0, std::sqrt(2)}}) {
    const Estimate& found = fit.summary()[answer.variable];
    EXPECT_NEAR(found.mean, answer.mean, allowed_errors * found.mcse_mean) << answer.variable;
    // At an even chance the sd has no error to the first order.
    EXPECT_NEAR(found.sd, answer.sd, allowed_errors * std::fmax(found.mcse_sd, 2 / found.ess_mean))
        << answer.variable;
  }
}

TEST(GeneratedQuantities, StayOutOfTheVerdict) {
  const Fit fit =
      generating(R"(real wild = cauchy_rng(0, 1) ^ 3; real root = x; if (x < 0) reject("x is negative");)");
  EXPECT_TRUE(fit.converged()) << fit.verdict();
  EXPECT_THAT(fit.run().notices,
              testing::Contains(testing::ContainsRegex(
                  "NaN for [0-9,]+ of 12,800 stored draws.*model.stan:1:.*x is negative")));
  for (std::size_t k = 0; k < 100; ++k)
    EXPECT_EQ(std::isnan(fit.draws()["root"].values[k]), fit.draws()["x"].values[k] < 0);
}

TEST(GeneratedQuantities, StayOutOfTheVerdictsFigures) {
  const auto verdict_with = [](const std::string& block) {
    const std::string text =
        "parameters { real x; } model { x ~ std_normal(); } generated quantities {" + block + "}";
    return sample_text(text, {}, {.seed = 1, .backend = Backend::cpu, .keep = 2560}).verdict();
  };
  EXPECT_EQ(verdict_with("real next = normal_rng(x, 1);"), verdict_with(""));
}

TEST(GeneratedQuantities, MaySizeALocalByAParameter) {
  const Draws draws =
      generating("int n = 1 + to_int(10 * abs(x)); real total = sum(linspaced_vector(n, 1, n));").draws();
  for (std::size_t k = 0; k < 1000; ++k)
    EXPECT_EQ(draws["total"].values[k], draws["n"].values[k] * (draws["n"].values[k] + 1) / 2);
}

TEST(GeneratedQuantities, AreTheSameHoweverTheDrawsAreKept) {
  const std::string text = "real u = uniform_rng(0, 1);";
  const ScratchFolder folder;
  Options options = briefly;
  options.draws = 1000;
  options.threads = 1;
  options.keep = keep_all;
  const Draws all = generating(text, options).draws();
  options.threads = 2;
  options.output = folder / "streamed";
  options.writing.report = false;
  const Fit thinned = generating(text, options);
  ASSERT_GT(thinned.run().thin, 1);
  EXPECT_EQ(thinned.draws()["u"].chain(3)[7], all["u"].chain(3)[7 * thinned.run().thin]);
  const Draws written = read_draws({folder / "streamed/draws.csv"});
  ASSERT_EQ(written.draws, all.draws);
  for (const std::size_t chain : {0, 127})
    EXPECT_NEAR(written["u"].chain(chain).back(), all["u"].chain(chain).back(), 1e-6);
}

}  // namespace
}  // namespace mc::test
