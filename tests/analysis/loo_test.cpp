// Leave-one-out against its closed form, for every way in which a run may give its rows.
#include <gmock/gmock.h>

#include "analysis/line.hpp"
#include "analysis/simulated.hpp"
#include "predictive/pareto.hpp"
#include "support/posterior.hpp"
#include "support/refusal.hpp"

namespace mc::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// These rows' weights have a relative variance under 1, and every run has an ESS of 10,000 or more.
constexpr double error_of_a_row = 0.01;

testing::AssertionResult is_exact(const Loo& found, const Line& line, std::size_t rows) {
  if (found.pointwise.size() != line.x.size())
    return testing::AssertionFailure() << found.pointwise.size() << " rows";
  for (std::size_t row = 0; row < rows; ++row) {
    if (!(std::abs(found.pointwise[row] - line.without(row)) < allowed_errors * error_of_a_row))
      return testing::AssertionFailure()
             << "row " << row << " has " << found.pointwise[row] << " for " << line.without(row);
  }
  return testing::AssertionSuccess();
}

TEST(Loo, OfARegressionHasItsClosedForm) {
  const Line line;
  const Loo found = loo(line.regression());
  EXPECT_TRUE(is_exact(found, line, 10));
  EXPECT_THAT(found.warnings, IsEmpty());
  // The density of a row that was not left out is far from it.
  Loo in_sample = found;
  for (double& value : in_sample.pointwise) value += found.p_loo / 10;
  EXPECT_FALSE(is_exact(in_sample, line, 10));
}

TEST(Loo, FindsTheRowsOfAStanProgramHoweverItIsWritten) {
  const Line line;
  for (const char* likelihood :
       {"y ~ normal(mu, 1);", "for (n in 1:N) target += normal_lpdf(y[n] | mu[n], 1);",
        "y ~ normal_id_glm(to_matrix(x), a, [b]', 1);", "y[:4] ~ normal(mu[:4], 1); y[5:] ~ own(mu[5:]);",
        "y ~ normal(mu, 1) T[-100, ];",
        "for (n in 1:N) target += log_mix(0.3, normal_lpdf(y[n] | mu[n], 1), normal_lpdf(y[n] | mu[n], 1));",
        "target += reduce_sum(part, to_array_1d(y), 1, mu);"}) {
    const char* const functions =
        "real own_lpdf(vector y, vector mu) { return normal_lpdf(y | mu, 1); }"
        "real part(array[] real y, int from, int to, vector mu) { return normal_lpdf(y | mu[from:to], 1); }";
    EXPECT_TRUE(is_exact(loo(line.in_stan(likelihood, "", functions)), line, 10)) << likelihood;
  }
}

TEST(Loo, RefitsWithoutARowWhoseWeightsAreTooHeavy) {
  Line line;
  line.add_outlier();
  // The row's likelihood has a relative variance under 16 when it is left out.
  const double allowed = allowed_errors * 4 * error_of_a_row;
  const char* const log_lik =
      "generated quantities { vector[N] log_lik; for (n in 1:N) log_lik[n] = normal_lpdf(y[n] | mu[n], 1); }";
  for (const Fit& fitted :
       {line.regression(), line.in_stan("y ~ normal(mu, 1);"), line.in_stan("y ~ normal(mu, 1);", log_lik)}) {
    const Loo found = loo(fitted);
    EXPECT_THAT(found.refitted, ElementsAre(11));
    EXPECT_THAT(found.warnings, IsEmpty());
    EXPECT_NEAR(found.pointwise.back(), line.without(10), allowed);
    const Loo smoothed = loo(fitted, {.refits = 0});
    EXPECT_GT(smoothed.pareto_k.back(), 0.7);
    EXPECT_THAT(smoothed.warnings, ElementsAre(HasSubstr("--refits 1")));
  }
}

TEST(Loo, RefusesWhatHasNoRows) {
  const Line line;
  EXPECT_THAT(refusal_of([&] { loo(line.in_stan("y ~ multi_normal(mu, 2 * identity_matrix(N));")); }),
              HasSubstr("log_lik"));
  EXPECT_THAT(refusal_of([&] { loo(line.in_stan("target += -0.5 * dot_self(y - mu);")); }),
              HasSubstr("holds no distribution"));
  EXPECT_THAT(refusal_of([&] {
                loo(fit(line.table(), {"y ~ x"}, {.seed = 1, .backend = Backend::cpu, .prior_only = true}));
              }),
              HasSubstr("--prior-only"));
}

TEST(Loo, ComparesOnlyLikeWithLike) {
  Line line;
  const auto of = [&](const char* formula) {
    return loo(fit(line.table(), {formula}, Line::on_cpu), {.refits = 0});
  };
  const Loo sloped = of("y ~ x");
  const Loo level = of("y ~ 1");
  double squares = 0;
  for (std::size_t row = 0; row < 10; ++row)
    squares +=
        std::pow(level.pointwise[row] - sloped.pointwise[row] - (level.elpd_loo - sloped.elpd_loo) / 10, 2);
  const std::vector<LooDifference> differences = compare({level, sloped});
  EXPECT_EQ(differences[0].elpd_diff, level.elpd_loo - sloped.elpd_loo);
  EXPECT_NEAR(differences[0].se_diff, std::sqrt(10 * squares / 9), 1e-10);
  EXPECT_EQ(differences[1].se_diff, 0);
  EXPECT_THAT(refusal_of([&] { compare({sloped, of("exp(y) ~ x")}); }), HasSubstr("different responses"));
  line.x[3] = std::nan("");
  EXPECT_THAT(refusal_of([&] { compare({of("y ~ x"), level}); }), HasSubstr("same rows"));
}

TEST(Loo, HasTheFiguresOfRsLoo) {
  std::vector<double> values;
  for (int draw = 1; draw <= 1000; ++draw)
    values.push_back(0.6 * std::log((draw - 0.3) / 1000) + 0.2 * std::sin(draw));
  const detail::LeftOut found = detail::leave_out(values);
  EXPECT_NEAR(found.elpd, -0.878265674740, 1e-9);
  EXPECT_NEAR(found.pareto_k, 0.558520781126, 1e-9);
}

// The host has each family's density apart from its Stan text.
TEST(Loo, OfEachFamilyIsThatOfItsPrintedProgram) {
  std::vector<Simulated> all = simulated;
  for (const Family family : {Family::student, Family::gamma, Family::log_normal, Family::beta})
    all.push_back(
        {"", "I(1 / (1 + y^2)) | cens(I(h - (g == 1))) ~ x", family, {}, simulated.front().simulate});
  for (const Family family : {Family::poisson, Family::negative_binomial})
    all.push_back({"", "g | cens(I(h - (g == 1))) + weights(y) ~ x", family, {}, simulated.front().simulate});
  for (const Family family : {Family::logistic, Family::probit})
    all.push_back({"", "h | trials(I(g + 1)) ~ x", family, {}, simulated.front().simulate});
  for (const Simulated& own : all) {
    Simulation data(3, false);
    own.simulate(data);
    const Options options{.chains = 128,
                          .draws = 2,
                          .warmup = 60,
                          .seed = 1,
                          .backend = Backend::cpu,
                          .precision = Precision::float64};
    const Fit regression = fit(data.table(), own.regression(), options);
    if (regression.summary().rows.size() > 4 || own.family == Family::categorical) continue;
    const StanCode code = stan_code(data.table(), own.regression());
    const ScratchFolder folder;
    const Fit in_stan = sample_stan(folder.write("own.stan", code.program),
                                    read_data(folder.write("own.json", code.data)), options);
    Draws renamed = in_stan.draws();
    std::ranges::replace(renamed.variables, std::string("b[1]"), std::string("x"));
    const Fit same(regression.run(), {}, renamed, {}, {}, regression.inputs());
    EXPECT_THAT(loo(same, {.refits = 0}).pointwise,
                testing::Pointwise(testing::DoubleNear(1e-8), loo(in_stan, {.refits = 0}).pointwise))
        << own.formula << ", " << name(own.family);
  }
}

}  // namespace
}  // namespace mc::test
