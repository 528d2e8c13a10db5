// Each diagnostic, on a standard normal autoregression with correlation 1/2: a third of its draws are
// effective.
#include <numbers>
#include <random>
#include <sstream>

#include <manychain/diagnostics.hpp>

#include "answers.hpp"

namespace promised {
namespace {

constexpr double count = 40'000;
const double error_of_mean = std::sqrt(3 / count);

mc::Draws autoregression() {
  mc::Draws draws{.variables = {"x"}, .chains = 4, .draws = 10'000, .values = {}};
  std::mt19937 bits(1);  // unlike the standard's distributions, it is the same everywhere
  const auto uniform = [&] { return (static_cast<double>(bits()) + 0.5) / 0x1p32; };
  for (double x = 0; static_cast<double>(draws.values.size()) < count; draws.values.push_back(x)) {
    const double radius = std::sqrt(-1.5 * std::log(uniform()));
    x = x / 2 + radius * std::cos(2 * std::numbers::pi * uniform());
  }
  return draws;
}

auto about(double exact, double share) { return testing::DoubleNear(exact, share * std::abs(exact)); }

TEST(Promise, TheSummaryOfDraws) {
  const mc::Draws draws = autoregression();
  const mc::Series x = draws["x"];
  EXPECT_EQ(std::tuple(draws.index_of("x"), x.chains, x.draws(), x.chain(1)[0]),
            std::tuple(0, 4, 10'000, draws[0].values[10'000]));
  const mc::Summary summary = mc::summarize(draws, mc::SummaryOptions{.superchains = 2, .threads = 1});
  const mc::Estimate& row = summary.rows.at(0);
  EXPECT_EQ(std::tuple(row.variable, row.status), std::tuple("x", "ok"));
  const auto same = [](double value) { return about(value, 1e-9); };
  EXPECT_NEAR(row.mean, 0, allowed_errors * error_of_mean);
  EXPECT_NEAR(row.sd, 1, allowed_errors * row.mcse_sd);
  EXPECT_THAT(
      (std::vector{row.q5, row.median, row.q95, row.mcse_mean, row.mcse_sd, row.ess_mean, row.ess_bulk,
                   row.ess_tail, row.rhat, row.rhat_nested, row.rhat_classical}),
      testing::ElementsAre(same(mc::quantile(x, 0.05)), same(mc::quantile(x, 0.5)),
                           same(mc::quantile(x, 0.95)), same(mc::mcse_mean(x)), same(mc::mcse_sd(x)),
                           same(mc::ess_mean(x)), same(mc::ess_bulk(x)), same(mc::ess_tail(x)),
                           same(mc::rhat(x)), same(mc::rhat_nested(x, 2)), same(mc::rhat_classical(x))));
  EXPECT_THAT(row.ess_sd, about(0.6 * count, 0.2));
  EXPECT_TRUE(std::isnan(mc::Estimate::undefined));
  EXPECT_THAT((std::ostringstream() << summary).str(), testing::HasSubstr("\nx "));

  const mc::Estimate square =
      mc::expectation(draws, [](std::span<const double> draw) { return draw[0] * draw[0]; });
  EXPECT_NEAR(square.mean, 1, allowed_errors * square.mcse_mean);
  const mc::PriorAndPosterior both = mc::prior_beside_posterior(draws, summary).at(0);
  EXPECT_THAT(both.prior.sd, same(both.posterior.sd));
}

TEST(Promise, ErrorsAndEffectiveSizes) {
  const mc::Draws draws = autoregression();
  const mc::Series x = draws["x"];
  const mc::BatchMeans batches = mc::batch_means(x, 100);
  EXPECT_EQ(batches.batch_size, 100);
  EXPECT_NEAR(batches.correlation, 0, allowed_errors / 20);
  EXPECT_THAT((std::vector{mc::mcse_mean(x), mc::mcse_spectral(x), batches.mcse, mc::batch_means(x).mcse}),
              testing::Each(about(error_of_mean, 0.2)));
  EXPECT_THAT(
      (std::vector{mc::ess_mean(x), mc::ess_bulk(x), mc::ess_spectral(x), count / mc::inefficiency(x)}),
      testing::Each(about(count / 3, 0.2)));
  EXPECT_NEAR(mc::quantile(x, 0.975), 1.96, allowed_errors * mc::mcse_quantile(x, 0.975));
  EXPECT_EQ(mc::running_quantile(x, 0.5, x.draws()), mc::quantile(x, 0.5));
  EXPECT_THAT(mc::autocorrelation(x, 2), about(0.25, 0.15));
  const mc::Spectrum spectrum = mc::spectrum_at_zero(x.chain(0));
  EXPECT_THAT(spectrum.density, about(3, 0.25));
  EXPECT_GE(spectrum.order, 1);
  // A kernel with an sd of 1 doubles the variance.
  EXPECT_THAT(mc::kernel_density(x, std::vector{0.0}, 1).at(0), about(0.282095, 0.02));
  EXPECT_THAT(mc::kernel_density(x, std::vector{0.0}).at(0), about(0.398942, 0.08));
}

TEST(Promise, TestsOfConvergence) {
  mc::Draws draws = autoregression();
  const mc::Series x{.values = draws.values, .chains = 4};
  const auto factors = [&] {
    const mc::GelmanRubin classical = mc::gelman_rubin(x);
    const mc::MultivariatePsrf joint = mc::multivariate_psrf(std::vector{x});
    return std::vector{
        mc::rhat(x),    mc::rhat_classical(x), mc::rhat_split(x), mc::rhat_nested(x, 4),
        classical.psrf, classical.psrf_upper,  joint.psrf,        1 + joint.largest_eigenvalue};
  };
  EXPECT_THAT(factors(), testing::Each(about(1, 0.01)));
  EXPECT_NEAR(mc::geweke(x.chain(0), 0.1, 0.5), 0, allowed_errors);
  EXPECT_NEAR(mc::geweke_pooled(x), 0, allowed_errors);
  const mc::RafteryLewis length = mc::raftery_lewis(
      x, mc::QuantileGoal{.quantile = 0.025, .accuracy = 0.005, .probability = 0.95, .tolerance = 0.001});
  EXPECT_EQ(length.minimum, 3746);
  EXPECT_THAT(length.dependence, about(length.total / length.minimum, 1e-9));
  EXPECT_THAT((std::vector{length.burn_in, length.thin, length.dependence}), testing::Each(testing::Ge(1)));

  for (int draw = 0; draw < 2000; ++draw) draws.values[draw] += 20;
  EXPECT_THAT(factors(), testing::Each(testing::Gt(1.02)));
  EXPECT_GT(mc::geweke(x.chain(0)), allowed_errors);
  EXPECT_GE(mc::suggested_burn_in(x), 2000);
}

}  // namespace
}  // namespace promised
