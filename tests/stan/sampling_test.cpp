// Stan programs with exact posteriors, sampled on each back end, and with what else the product has.
#include <gmock/gmock.h>

#include <numbers>

#include "frontends/stan/jit/machine_code.hpp"
#include "stan/evaluated.hpp"
#include "support/backends.hpp"
#include "support/command.hpp"
#include "support/posterior.hpp"

namespace mc::test {
namespace {

struct Known {
  const char* name;
  std::string text;
  std::vector<Expected> answers;
};

const Data observed = Data().set("y", {1, 0, 3, 2});
const std::string counts =
    "data { array[4] int y; } parameters { real<lower=0> rate; } model { rate ~ gamma(2, 1); y ~ "
    "poisson(rate); }";
const std::vector<Expected> of_counts{{"rate", 1.6, std::sqrt(8.0) / 5}};
/// The gamma's constants, less the log of 3! 2!.
const double counts_evidence = std::lgamma(8) - 8 * std::log(5) - std::log(12);

const Known known_posteriors[] = {
    {"Counts", counts, of_counts},
    {"Binomial",
     "parameters { real<lower=0, upper=1> p; } model { p ~ beta(2, 3); 7 ~ binomial(10, p); }",
     {{"p", 0.6, std::sqrt(0.24 / 16)}}},
    {"Regression",
     R"(data { vector[4] y; } transformed data { matrix[4, 2] X = [[1, 1], [1, -1], [1, 1], [1, -1]]; }
       parameters { vector[2] b; } model { b ~ std_normal(); y ~ normal_id_glm(X, 0, b, 1); })",
     {{"b[1]", 1.2, std::sqrt(0.2)}, {"b[2]", 0.4, std::sqrt(0.2)}}},
    {"Simplex",
     "data { array[4] int y; } parameters { simplex[4] p; } model { y ~ multinomial(p); }",
     {{"p[3]", 0.4, std::sqrt(0.24 / 11)}}},
    {"Ordered",
     "parameters { ordered[2] x; } model { x ~ std_normal(); }",
     {{"x[2]", std::numbers::inv_sqrtpi, std::sqrt(1 - std::numbers::inv_pi)}}},
    {"Correlation",
     "parameters { corr_matrix[3] C; } model { C ~ lkj_corr(2); }",
     {{"C[1,3]", 0, std::sqrt(1.0 / 6)}, {"C[3,2]", 0, std::sqrt(1.0 / 6)}}},
    {"Wishart",
     "parameters { cov_matrix[2] S; } model { S ~ wishart(6, [[1, 0.5], [0.5, 2]]); }",
     {{"S[1,2]", 3, std::sqrt(13.5)}, {"S[2,2]", 12, std::sqrt(48)}}},
    {"SumToZero",
     "parameters { sum_to_zero_vector[4] x; } model { x ~ std_normal(); }",
     {{"x[4]", 0, std::sqrt(0.75)}}},
    {"Triangle",
     "parameters { real<lower=0, upper=1> a; real<lower=0, upper=1 - a> b; }",
     {{"b", 1.0 / 3, std::sqrt(1.0 / 18)}}},
    {"Branch",
     "parameters { real x; } model { if (x > 0) x ~ normal(0, 2); else target += normal_lpdf(x | 0, 1) - "
     "log(2); }",
     {{"x", std::sqrt(2 / M_PI), std::sqrt(3 - 2 / M_PI)}}},
    {"Series",
     "parameters { vector[5] e; } transformed parameters { vector[5] x = e; for (t in 2:5) x[t] += 0.5 * x[t "
     "- 1]; } model { e ~ std_normal(); }",
     {{"x[5]", 0, std::sqrt(341.0 / 256)}}},
    {"Equation",
     R"(functions { vector decay(real t, vector y) { return -y; } } parameters { real start; }
       model { start ~ std_normal(); 1 ~ normal(ode_rk45_tol(decay, [start]', 0, {log(2)}, 1e-4, 1e-4, 100)[1, 1], 0.5); })",
     {{"start", 1, std::sqrt(0.5)}}}};

class StanPosterior : public testing::TestWithParam<std::tuple<Known, Backend>> {};
INSTANTIATE_TEST_SUITE_P(, StanPosterior,
                         testing::Combine(testing::ValuesIn(known_posteriors),
                                          testing::ValuesIn(built_backends())),
                         [](const auto& own) {
                           return std::get<0>(own.param).name +
                                  std::string(std::get<1>(own.param) == Backend::cuda ? "Cuda" : "Cpu");
                         });

TEST_P(StanPosterior, IsExact) {
  const auto& [known, backend] = GetParam();
  const Options options = backend == Backend::cuda
                              ? Options{.chains = 128, .draws = 60, .seed = 1, .backend = backend}
                              : Options{.seed = 1, .backend = backend};
  EXPECT_TRUE(converges_to(sample_text(known.text, observed, options), known.answers));
}

TEST(StanRuns, AreToldFromOneWithoutItsJacobian) {
  const std::string wrong =
      "data { array[4] int y; } parameters { real z; } transformed parameters { real rate = exp(z); } model "
      "{ rate ~ gamma(2, 1); y ~ poisson(rate); }";
  EXPECT_FALSE(
      agrees(sample_text(wrong, observed, {.chains = 128, .draws = 60, .seed = 1, .backend = Backend::cpu})
                 .summary(),
             of_counts));
}

TEST(StanRuns, MayHaveAnInfiniteTransformedParameter) {
  const std::string text =
      "parameters { real x; } transformed parameters { vector[2] terms = [log(0), -x * x / 2]'; } model { "
      "target += log_sum_exp(terms); }";
  EXPECT_TRUE(converges_to(sample_text(text, {}, {.seed = 1, .backend = Backend::cpu}), {{"x", 0, 1}}));
}

ON_EACH_BACKEND(StanEvidence);

TEST_P(StanEvidence, HasTheConstantsThatStanDrops) {
  const Fit fit = sample_text(counts, observed,
                              {.chains = 128,
                               .draws = 40,
                               .warmup = 60,
                               .seed = 1,
                               .backend = GetParam(),
                               .evidence = true,
                               .compile = Compile::always});
  for (const Evidence& found : {fit.run().log_evidence.value(), fit.run().evidence_check.value()})
    EXPECT_NEAR(found.estimate, counts_evidence, allowed_errors * found.se);
  EXPECT_LT(fit.run().log_evidence.value().se, 0.05);
}

TEST(StanRuns, TakeOtherMovesAndAlgorithms) {
  for (const Move move : {Move::nuts, Move::random_walk, Move::slice})
    EXPECT_TRUE(converges_to(
        sample_text(counts, observed, {.seed = 1, .backend = Backend::cpu, .move = move}), of_counts))
        << name(move);
  const Evidence found =
      sample_text(counts, observed, {.seed = 1, .backend = Backend::cpu, .algorithm = Algorithm::nested})
          .run()
          .log_evidence.value();
  EXPECT_NEAR(found.estimate, counts_evidence, allowed_errors * found.se);
}

TEST(StanRuns, CountFourModesWhoseTailsShareAComponent) {
  const std::string text =
      "transformed data { vector[2] y = [3, 3]'; } parameters { vector[2] x; } model { x ~ normal(0, 3); y ~ "
      "normal(abs(x), 0.5); }";
  for (const Algorithm algorithm : {Algorithm::nested, Algorithm::smc}) {
    const Fit fit = sample_text(
        text, {}, {.chains = 256, .draws = 20, .seed = 1, .backend = Backend::cpu, .algorithm = algorithm});
    const FittedReference found = fit.run().reference.value();
    EXPECT_EQ(found.modes.size(), 4U) << name(algorithm);
    for (const auto& mode : found.modes)
      EXPECT_NEAR(mode.weight.estimate, 0.25, allowed_errors * mode.weight.se + found.elsewhere);
  }
}

class StanCommand : public testing::Test {
 protected:
  Outcome run(const std::string& output, const Words& more, const Words& environment = {}) const {
    share_cache();
    return run_manychain(
        joined({"run", model, data, "--chains", "64", "--seed", "1", "--output", folder / output}, more),
        environment);
  }

  ScratchFolder folder;
  std::string model = folder.write("counts.stan",
                                   counts + " generated quantities { int next = poisson_rng(rate); }"),
              data = folder.write("counts.R", "y <- c(1, 0, 3, 2)");
};

TEST_F(StanCommand, NeedsNoCompiler) {
  const Words longer{"--backend", "cpu", "--draws", "100000", "--max-seconds", "0.2"};
  const char* const usual = detail::stan::jit::is_available() ? "Code +jit" : "Code +evaluator";
  EXPECT_THAT(run("out", longer, {"CXX=/nowhere"}).out, testing::ContainsRegex(usual));
  EXPECT_THAT(run("plain", longer, {"CXX=/nowhere", "MANYCHAIN_JIT=0"}).out,
              testing::ContainsRegex("Code +evaluator"));
  EXPECT_EQ(run("other", {"--backend", "cpu", "--compile", "always"}, {"CXX=/nowhere"}).status, 2);
}

TEST_F(StanCommand, ResumesInTheWayThatItBegan) {
  // Without the JIT so long a run is compiled, and the first has no compiler.
  const Words longer{"--backend", "cpu", "--draws", "40000"};
  const Words bare{"MANYCHAIN_JIT=0", "CXX=/nowhere"};
  ASSERT_THAT(run("compiled", longer, {"MANYCHAIN_JIT=0"}).out, testing::ContainsRegex("Code +compiled"));
  run("whole", longer, bare);
  RunningCommand broken({manychain_command(), "run", model, data, "--chains", "64", "--seed", "1", "--output",
                         folder / "broken", "--backend", "cpu", "--draws", "40000"},
                        bare);
  ASSERT_TRUE(broken.wait_for("Sampling"));
  broken.send(SIGINT);
  broken.finish();
  EXPECT_THAT(run_manychain({"resume", folder / "broken"}, {"MANYCHAIN_JIT=0"}).out,
              testing::ContainsRegex("Code +evaluator"));
  EXPECT_TRUE(read_file(folder / "broken/draws.csv") == read_file(folder / "whole/draws.csv"));
}

#if MANYCHAIN_HAS_CUDA
TEST_F(StanCommand, OnCudaNeedsNvrtcOrNvcc) {
  const Words brief{"--backend", "cuda", "--draws", "20", "--precision", "double"};
  for (const char* missing : {"CUDACXX=/nowhere", "MANYCHAIN_NVRTC=none"}) {
    const Outcome outcome = run(std::string(missing, 4), brief, {missing});
    EXPECT_THAT(outcome.out, testing::ContainsRegex("Device +cuda")) << outcome;
  }
  EXPECT_THAT(run("neither", brief, {"CUDACXX=/nowhere", "MANYCHAIN_NVRTC=none"}).err,
              testing::HasSubstr("neither was found"));
}
#endif

}  // namespace
}  // namespace mc::test
