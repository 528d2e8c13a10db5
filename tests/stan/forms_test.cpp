// A Stan program with a block of threads for each chain, and in chunks of rows.
#include <gmock/gmock.h>

#include "frontends/stan/forms/shared_loops.hpp"
#include "frontends/stan/pipeline.hpp"
#include "stan/evaluated.hpp"
#include "support/gpu_form.hpp"
#include "support/posterior.hpp"

namespace mc::test {
namespace {

Data rows_in_groups(int rows, int groups, int columns) {
  Point y, g, design;
  for (int row = 0; row < rows; ++row) {
    y.push_back(std::sin(row * 1.7));
    g.push_back(1 + row * 7 % groups);
    for (int k = 0; k < columns; ++k) design.push_back(std::cos(row * (k + 0.3)));
  }
  return Data()
      .set("N", rows)
      .set("J", groups)
      .set("K", columns)
      .set("y", y)
      .set("g", g)
      .set("X", design, {y.size(), design.size() / y.size()});
}

std::string grouped(const std::string& model, const std::string& transformed = "") {
  return "data { int N, J, K; vector[N] y; array[N] int g; matrix[N, K] X; } parameters { vector[K] w; "
         "vector[J] z; real<lower=0> s; } "
         "transformed parameters { vector[J] a = s * z; " +
         transformed + " } model { w ~ std_normal(); z ~ std_normal(); s ~ lognormal(0, 1); " + model + " }";
}

struct Loops {
  std::string text;
  bool is_shared;
};

/// Sums in windows and in cells, a tape, scratch, ragged turns and masks; and then what must stay on one
/// thread.
const Loops kinds_of_loop[] = {
    {grouped("y ~ normal(X * w + a[g], s);"), true},
    {grouped("y ~ normal(m - mean(m), s);", "vector[N] m = sin(X * w) .* a[g];"), true},
    {grouped("for (n in 1:N) { vector[g[n] % 9 + 1] v = cumulative_sum(sin(z[1:g[n] % 9 + 1] * y[n])); "
             "target += log_sum_exp(v); }"),
     true},
    {grouped("vector[K] v; for (n in 1:N) { v = X[n]' .* w; target += log_sum_exp(v) * y[n]; }"), true},
    {grouped("for (n in 1:N) { if (a[g[n]] > y[n]) y[n] ~ student_t(4, X[n] * w, s); else if (y[n] > 0) y[n] "
             "~ normal(0, s); }"),
     true},
    {grouped("vector[N] e = y; for (n in 2:N) e[n] += 0.5 * sin(e[n - 1] * X[n] * w); target += sin(e[N]);"),
     false},
    {grouped("real e = 0; for (n in 1:N) { e = sin(e + X[n] * w); y[n] ~ normal(e, s); }"), false}};

TEST(StanLoops, AreSharedOnlyIfTheirTurnsAreIndependent) {
  namespace stan = detail::stan;
  for (const Loops& loops : kinds_of_loop) {
    const stan::BoundProgram program(stan::read_program(ScratchFolder().write("model.stan", loops.text)),
                                     rows_in_groups(20'000, 300, 40), 0);
    const stan::Compiled compiled(program);
    const stan::Routine& gradient = compiled.routines.gradient;
    const double gain = gradient.steps / stan::SharedLoops(gradient, program.dimension, 400).longest(256);
    EXPECT_TRUE(loops.is_shared ? gain > 64 : gain < 4) << gain << " times in " << loops.text;
  }
}

#if MANYCHAIN_HAS_CUDA
const Options on_cuda{.backend = Backend::cuda};

TEST(StanFormsOnCuda, AgreeWithTheEvaluator) {
  const Data data = rows_in_groups(300, 70, 40);
  for (const std::string name : {"block", "tiles"}) {
    const GpuForm form(name.c_str());
    for (const Loops& loops : kinds_of_loop) {
      SCOPED_TRACE(name + loops.text);
      StanDensity density(loops.text, data, on_cuda);
      EXPECT_TRUE(name == "tiles" ? density.model().tiled != nullptr : density.model().split.threads == 256);
      expect_agreement(density, StanDensity(loops.text, data), {density.usual_point(), Point(111, 0.3)});
    }
  }
}

TEST(StanFormsOnCuda, SolveAnOdeForEachSubject) {
  const std::string text = R"(
    functions { vector decay(real t, vector y, real rate) { return -rate * y; } }
    parameters { vector[40] x; }
    model {
      target += ode_bdf_tol(decay, [1]', 0, {0.0, 1}, 1e-11, 1e-11, 1000, x[1])[2, 1];
      for (k in 2:40) target += ode_rk45_tol(decay, [1]', 0, {0.0, 1}, 1e-11, 1e-11, 1000, x[k])[2, 1];
    })";
  for (const char* name : {"block", "tiles"}) {
    const GpuForm form(name);
    StanDensity density(text, {}, on_cuda);
    const Point point = density.usual_point();
    const AtPoint found = density.at_one(point);
    double total = 0;
    for (std::size_t k = 0; k < point.size(); ++k) {
      total += std::exp(-point[k]);
      EXPECT_NEAR(found.gradient[k], -std::exp(-point[k]), 1e-9) << name;
    }
    EXPECT_TRUE(is_close(found.log_density(), total, 1e-9)) << name;
  }
}

TEST(StanFormsOnCuda, FollowFromTheSizes) {
  const auto form_of = [](const Loops& loops, const Data& data) {
    const detail::Program program =
        detail::stan_program(ScratchFolder().write("model.stan", loops.text), data, on_cuda);
    const detail::BoundModel bound(program, on_cuda);
    return std::string(bound.model.tiled != nullptr    ? "tiles"
                       : bound.model.split.threads > 0 ? "block"
                                                       : "thread");
  };
  EXPECT_EQ(form_of(kinds_of_loop[0], rows_in_groups(200, 10, 3)), "thread");
  EXPECT_EQ(form_of(kinds_of_loop[0], rows_in_groups(20'000, 1000, 3)), "block");
  EXPECT_EQ(form_of(kinds_of_loop[0], rows_in_groups(30'000, 10, 40)), "tiles");
  EXPECT_EQ(form_of(kinds_of_loop[6], rows_in_groups(20'000, 10, 3)), "thread");
}

TEST(StanFormsOnCuda, SampleAnExactPosterior) {
  const std::string text =
      "data { vector[6] y; } parameters { real mu; } model { mu ~ std_normal(); y ~ normal(mu, 1); }";
  for (const char* name : {"warp", "tiles"}) {
    const GpuForm form(name);
    const Options options{.chains = 64, .draws = 40, .warmup = 30, .seed = 1, .backend = Backend::cuda};
    const Fit fit = sample_text(text, Data().set("y", {1, 2, 3, 0, 0, 1}), options);
    EXPECT_TRUE(agrees(fit.summary(), {{"mu", 1, std::sqrt(1.0 / 7)}})) << name;
    EXPECT_FALSE(agrees(fit.summary(), {{"mu", 7.0 / 6, std::sqrt(1.0 / 6)}}))
        << name;  // without the first thread's terms
  }
}
#endif

}  // namespace
}  // namespace mc::test
