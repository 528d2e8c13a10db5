// What only a program of some size reaches: jammed rows, threads in warm-up, and fewer stored draws.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "frontends/stan/evaluator/runner.hpp"
#include "frontends/stan/pipeline.hpp"
#include "stan/evaluated.hpp"

namespace mc::test {
namespace {

std::size_t nodes_in(const detail::stan::Code& code) { return code.accesses(code.top).nodes; }

TEST(StanProducts, AreJammedOnlyWhereTheirRowsAreIndependent) {
  namespace stan = detail::stan;
  const std::pair<const char*, bool> bodies[] = {
      {"target += -sum(log1p_exp(X * b));", true},
      {"vector[N] f = X * b; target += sin(f) .* reverse(f);", true},
      {"target += log_sum_exp(tanh(X * append_col(b, reverse(b))));", true},
      {"vector[N] f = X[:, 1]; for (i in 2:N) f[i] = 0.5 * f[i - 1] + X[i] * b; target += sin(f);", false},
      {"real s = 0; for (i in 1:N) { real old = s; for (k in 1:K) s = old + X[i, k] * b[k]; } target += s;",
       false},
      {"real s = 0; for (i in 1:N) s = sin(s + X[i] * b); target += s;", false}};
  // Short products are unrolled before, and 19 rows leave some over.
  for (const int columns : {12, 70}) {
    for (const auto& [body, is_jammed] : bodies) {
      const std::string text = fmt::format(
          "transformed data {{ int N = 19; int K = {}; matrix[N, K] X; for (i in 1:N) for (k in 1:K) X[i, k] "
          "= "
          "sin(i * i + i * k) / 4; }} parameters {{ vector[K] b; }} model {{ {} }}",
          columns, body);
      SCOPED_TRACE(text);
      const stan::BoundProgram program(stan::checked_program({"model.stan", text}), {}, 0);
      const stan::Compiled for_gpu(program, true);
      EXPECT_EQ(nodes_in(stan::Compiled(program).density) > nodes_in(for_gpu.density), is_jammed);
      StanDensity density(text);
      stan::Runner plain(for_gpu.checked);
      ASSERT_FALSE(plain.run(density.usual_point()));
      EXPECT_TRUE(is_close(density.at_one(density.usual_point()).log_density(), plain.log_density));
      EXPECT_TRUE(density.has_right_gradient(density.usual_point()));
    }
  }
}

const char* const large_funnel =
    "parameters { real v; vector[99] x; } model { v ~ normal(0, 1.5); x ~ normal(0, exp(v)); }";

TEST(StanRuns, WarmUpAlikeOnAnyNumberOfThreads) {
  const auto with_threads = [](int threads) {
    return sample_text(large_funnel, {},
                       {.draws = 4, .seed = 1, .backend = Backend::cpu, .threads = threads});
  };
  const Fit alone = with_threads(1);
  ASSERT_THAT(alone.run().map, testing::HasSubstr("x scales with v"));
  EXPECT_TRUE(alone.draws().values == with_threads(3).draws().values);
}

TEST(StanRuns, StoreAMillionNumbersUnlessTheyHaveALength) {
  const Draws own = sample_text(large_funnel, {}, {.seed = 1, .backend = Backend::cpu}).draws();
  EXPECT_THAT(own.values.size(), testing::AllOf(testing::Ge(500'000U), testing::Le(1'000'000U)));
  const Fit asked =
      sample_text(large_funnel, {}, {.chains = 1024, .draws = 50, .seed = 1, .backend = Backend::cpu});
  EXPECT_EQ(asked.draws().values.size(), 1024U * 50 * 100);
}

TEST(StanRuns, EndWhereTheLikelihoodHasNoGradientUnderThePrior) {
  const Fit fit = sample_text(
      "parameters { real a; real b; } model { a ~ normal(0, 3); b ~ normal(a, 3); 2 ~ normal(sqrt(a), 0.1); "
      "}",
      {}, {.seed = 1, .backend = Backend::cpu, .prior_draws = true});
  EXPECT_TRUE(fit.converged()) << fit.verdict();
}

}  // namespace
}  // namespace mc::test
