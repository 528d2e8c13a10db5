// A run of the prior alone, and a regression's exact draws of its prior, against the priors' own moments.
#include <gmock/gmock.h>

#include "analysis/line.hpp"
#include "analysis/simulated.hpp"
#include "support/backends.hpp"
#include "support/posterior.hpp"
#include "support/refusal.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;

const Options of_prior{.seed = 1, .backend = Backend::cpu, .prior_draws = true, .prior_only = true};

TEST(Priors, OfARegressionAreSampledAndDrawnWithTheirMoments) {
  const double root = std::numbers::inv_sqrtpi;
  const std::map<std::string, std::vector<Expected>> answers{
      {"Slopes",
       {{"x", 0, 0.5},
        {"sd_g_x", 1, std::sqrt(0.1)},
        {"cor_g_Intercept_x", 0, std::sqrt(0.2)},
        {"g_x[4]", 0, std::sqrt(1.1)}}},
      {"Ordinal", {{"Intercept[2]", root / 2, std::sqrt(1 - root * root) / 2}}},
      {"Smooth", {{"s(x)[4]", 0, std::sqrt(1.1)}}},
      {"InflatedNegativeBinomial",
       {{"zi", 0.3, std::sqrt(0.21 / 11)}, {"shape", 10.0 / 3, std::sqrt(10) / 3}}}};
  for (const auto& [name, moments] : answers) {
    Simulation data(3, false);
    simulated_called(name).simulate(data);
    const Fit found = fit(data.table(), simulated_called(name).regression(), of_prior);
    EXPECT_TRUE(converges_to(found, moments)) << name;
    EXPECT_TRUE(agrees(summarize(found.trace().prior), moments)) << name;
    EXPECT_FALSE(
        agrees(fit(data.table(), simulated_called(name).regression(), Line::on_cpu).summary(), moments))
        << name;
  }
}

TEST(Priors, OfAHierarchyAreDrawnUnderTheDefaults) {
  Simulation data(3, false);
  simulated_called("Nested").simulate(data);
  const Fit found = fit(data.table(), {"h ~ x + (1 | g)", Family::logistic},
                        {.seed = 1, .backend = Backend::cpu, .prior_draws = true});
  // The upper quartile of Student's t with 3 degrees of freedom, where the density of its size is 0.515.
  EXPECT_NEAR(quantile(found.trace().prior["sd_g"], 0.5) / 2.5, 0.76489, allowed_errors * 0.5 / 32 / 0.515);
}

ON_EACH_BACKEND(PriorOnly);

TEST_P(PriorOnly, LeavesOutAProgramsLikelihood) {
  const ScratchFolder folder;
  const auto program = folder.write(
      "rate.stan", "parameters { real<lower=0> rate; } model { rate ~ gamma(3, 2); 40 ~ poisson(rate); }");
  const Fit found = sample_stan(
      program, {}, {.chains = 256, .draws = 60, .seed = 1, .backend = GetParam(), .prior_only = true});
  EXPECT_TRUE(agrees(found.summary(), {{"rate", 1.5, std::sqrt(0.75)}}));
}

TEST(Priors, ThatCannotBeSampledAreRefused) {
  const ScratchFolder folder;
  const auto refusal = [&](const char* model) {
    return refusal_of([&] {
      sample_stan(folder.write("own.stan", std::string("parameters { real a; } model {") + model + "}"), {},
                  of_prior);
    });
  };
  EXPECT_THAT(refusal("1 ~ normal(a, 1);"), HasSubstr("improper"));
  EXPECT_THAT(refusal("a ~ std_normal(); target += -a^2;"), HasSubstr("--prior-only needs to know"));
  EXPECT_THAT(refusal_of([&] {
                fit(Line().table(), {"y ~ x", Family::gaussian, {"x=flat"}}, of_prior);
              }),
              HasSubstr("'x' is flat"));
  EXPECT_THAT(refusal_of([&] { fit(Line().table(), {"y ~ x"}, {.evidence = true, .prior_only = true}); }),
              HasSubstr("no likelihood"));
}

TEST(Priors, OfALoweredRegressionHaveAllTheirConstants) {
  const Table table = Line().table().add("one", std::vector<double>(10, 1));
  const auto evidence_of = [&](const char* formula) {
    return fit(table, {formula, Family::gaussian, {"normal(0, 2)", "sigma=normal(1, 2)"}},
               {.seed = 1, .backend = Backend::cpu, .evidence = true})
        .run();
  };
  const Evidence fused = evidence_of("y ~ x").log_evidence.value();
  const mc::Run lowered = evidence_of("y | weights(one) ~ x");
  for (const Evidence& found : {lowered.log_evidence.value(), lowered.evidence_check.value()})
    EXPECT_NEAR(found.estimate, fused.estimate, allowed_errors * std::hypot(found.se, fused.se))
        << found.method;
}

}  // namespace
}  // namespace mc::test
