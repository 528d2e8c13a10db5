// What statements mean, and which part of the density a term goes to.
#include <gmock/gmock.h>

#include "stan/evaluated.hpp"
#include "support/refusal.hpp"

namespace mc::test {
namespace {

constexpr double lost = -std::numeric_limits<double>::infinity();

TEST(StanStatements, AssignFromACopy) {
  EXPECT_THAT(targets_of("vector[3] v = [x, 2, 3]'; v[2:3] = v[1:2]; target += [1, 10, 100] * v;", {5}),
              are({255}));
  EXPECT_THAT(targets_of("vector[3] v = [x, 2, 3]'; v[{3, 1, 2}] = v; target += [1, 10, 100] * v;", {5}),
              are({532}));
  EXPECT_THAT(targets_of("matrix[2, 2] m = [[x, 2], [3, 4]]; m = m'; m *= m; target += m[1, 2];", {1}),
              are({15}));
  EXPECT_THAT(
      targets_of("vector[2] v = [x, 2]'; vector[2] w = v; v[1] = 0; w .*= w; target += w[1] + v;", {3}),
      are({20}));
  EXPECT_THAT(
      targets_of(
          "array[2] vector[2] a = {[x, 2]', [3, 4]'}; a[2][1] += a[1, 1]; a[:, 2] = {7, 8}; target += a[2];",
          {1}),
      are({12}));
}

TEST(StanStatements, KeepIntsApartFromReals) {
  EXPECT_THAT(targets_of("target += 7 / 2 + (1 ? 7 : 0.5) / 2 + half(7) + half(7.0) + x;", {0},
                         "real half(int n) { return n %/% 2; } real half(real y) { return y / 2; }"),
              are({13}));
  EXPECT_THAT(targets_of("int n = x > 0 ? 49 : -50; target += n %/% 49 + 10 * (n % 49);", {1, -1}),
              are({1, -11}));
}

TEST(StanStatements, BranchAndLoopOnParameters) {
  EXPECT_THAT(
      targets_of("if (x > 1) target += log(x - 1); else if (x < -1) target += 7; target += x;", {2, 0, -2}),
      are({2, 0, 5}));
  EXPECT_THAT(
      targets_of("real y = x; int n = 0; while (y < 100) { y *= 2; n += 1; } target += n;", {1, 30, 200}),
      are({7, 2, 0}));
  EXPECT_THAT(
      targets_of("for (i in 1:9) { if (i % 2) continue; if (i > x) break; target += i; }", {1, 4.5, 20}),
      are({0, 6, 20}));
  EXPECT_THAT(
      targets_of("target += first_over({1, 5, 9}, x);", {0, 6, 10},
                 "real first_over(array[] int a, real y) { for (n in a) if (n > y) return n; return -y; }"),
      are({1, 9, -10}));
  EXPECT_THAT(
      targets_of(
          "vector[3] v = [4, 5, 6]'; int k = 1 + (x > 0) + (x > 1); v[k] *= x; target += v[k] + sum(v[1:k]);",
          {-1, 0.5, 2}),
      are({-8, 9, 33}));
  EXPECT_THAT(
      targets_of("vector[2] v = [1, 2]'; for (i in 1:3) if (i < x && v[i] > 0) target += 1;", {0, 2.5}),
      are({0, 2}));
}

TEST(StanStatements, EndALoopThatNeverWouldForItsOwnChainAlone) {
  for (const char* body : {"real y = x; while (y < 100) y *= 2; target += y;",
                           "real y = x; while (y < 100) y *= 2; target += y > 100 ? 128 : 0;"})
    EXPECT_THAT(targets_of(body, {1, 0, 4}), testing::ElementsAre(128, testing::IsNan(), 128)) << body;
}

TEST(StanStatements, HaveGradientsThroughASideThatIsNotTaken) {
  StanDensity density("parameters { real x; } model { target += x > 0 ? sqrt(x) : log(-x); }");
  const auto found = density.at({{4}, {-2}});
  EXPECT_THAT(found[0].gradient, are({0.25}));
  EXPECT_THAT(found[1].gradient, are({-0.5}));
}

TEST(StanStatements, RejectOnlyTheirOwnChain) {
  EXPECT_THAT(
      targets_of(R"(if (x < 0) reject("no"); real y = x; while (y != 0) y -= 1; target += x;)", {-0.5, 2}),
      testing::ElementsAre(lost, 2));
  StanDensity bounded(
      "parameters { real x; } transformed parameters { real<lower=0> y = x; } model { target += y; }");
  EXPECT_EQ(bounded.at({{1}, {-1}})[1].log_density(), lost);
  // An index that only some chains reach makes those NaN.
  EXPECT_THAT(targets_of("vector[2] v = [1, 2]'; if (x > 0) target += v[3];", {-1, 1}),
              testing::ElementsAre(0, testing::IsNan()));
}

TEST(StanStatements, CallFunctionsOfEachKind) {
  const std::string functions = R"(
    real factorial(int n) { return n == 0 ? 1 : n * factorial(n - 1); }
    void twice_lp(real y) { target += 2 * y; }
    real ramp_lpdf(real y, real slope) { return slope * y; }
    real ramp_lcdf(real y, real slope) { return -slope; })";
  EXPECT_THAT(targets_of("target += factorial(10) * x;", {1}, functions), are({3628800}));
  EXPECT_THAT(targets_of("twice_lp(x); x ~ ramp(3); target += ramp_lupdf(x | 4) + target();", {1}, functions),
              are({14}));
  EXPECT_THAT(targets_of("x ~ ramp(3) T[, 2];", {1}, functions), are({6}));
  StanDensity density(
      "functions { real up_jacobian(real y) { jacobian += y; return exp(y); } } parameters { real x; } "
      "transformed parameters { real y = up_jacobian(x); }");
  EXPECT_EQ(density.at_one({2}).log_density(), 2);
}

TEST(StanStatements, Truncate) {
  const double half = std::log(2) - 0.5 * std::log(2 * M_PI);
  EXPECT_THAT(targets_of("[x, 2 * x] ~ normal(0, 1) T[0, ];", {1, -1}),
              testing::ElementsAre(testing::DoubleEq(2 * half - 2.5), lost));
  // Of the counts 1 and 2 at the mean 2, each has half.
  EXPECT_THAT(targets_of("1 ~ poisson(x) T[1, 2];", {2}), are({-std::log(2)}));
}

TEST(StanStatements, MaySizeALocalByItsLoop) {
  const std::string text =
      R"(data { array[3] int n; } transformed data { int all = sum(n); vector[all] w = linspaced_vector(all, 1, all); }
    parameters { real x; } model { for (k in 1:3) { vector[n[k]] v = x * w[1:n[k]]; target += log_sum_exp(append_row(v, 0)); } })";
  StanDensity density(text, Data().set("n", {2, 0, 40}));
  EXPECT_TRUE(is_close(density.at_one({0}).log_density(), std::log(3 * 41)));
  EXPECT_TRUE(density.has_right_gradient({0.1}));
}

TEST(StanPrograms, IncludeFilesAndPrint) {
  const ScratchFolder folder;
  folder.write("parts/two.stan", "#include <one.stan>\nreal two() { return 2 * one(); }");
  folder.write("parts/one.stan", "\xEF\xBB\xBFreal one() {\r\n return 1; }");
  const auto file = folder.write("main.stan",
                                 "functions {\n#include \"parts/two.stan\"\n} transformed data { print(\"{} "
                                 "is \", [two(), 0.5]); } parameters { real x; }");
  const detail::Program program = detail::stan_program(file, {}, without_compiler);
  EXPECT_THAT(detail::BoundModel(program, without_compiler).model.notices,
              testing::ElementsAre("The program prints: {} is [2,0.5]"));
}

TEST(StanPrograms, DoNotGrowWithTheirData) {
  const ScratchFolder folder;
  const auto file =
      folder.write("model.stan", R"(data { int N; vector[N] x; array[N] int y; } parameters { real a, b; }
    model { vector[N] mu = rep_vector(a, N); for (n in 1:N) mu[n] += b * log(x[n]); target += poisson_log_lpmf(y | mu); })");
  const auto gradient_for = [&](int rows) {
    Point x(rows);
    for (int row = 0; row < rows; ++row) x[row] = 1 + row % 7;
    return detail::stan_stage(file, Data().set("N", rows).set("x", x).set("y", x),
                              detail::StanStage::gradient);
  };
  const std::string large = gradient_for(100'000);
  EXPECT_EQ(std::ranges::count(large, '\n'), std::ranges::count(gradient_for(100), '\n'));
  // One loop is left: mu is never stored, nothing is taped, and the logarithms of the data are in tables.
  EXPECT_EQ(large.find("loop"), large.rfind("loop"));
  for (const char* gone : {"mu#", "push", "log ", "special", "require"})
    EXPECT_THAT(large, testing::Not(testing::HasSubstr(gone)));
}

TEST(StanTerms, AreLikelihoodIfTheirVariateIsData) {
  const auto part_of = [](const std::string& statements) {
    const std::string text =
        "functions { real own_lpdf(real v, real m) { return -square(v - m); } } data { real y; } parameters "
        "{ real<offset=y> x; } model {" +
        statements + "}";
    const Data data = Data().set("y", 2);
    const AtPoint found = StanDensity(text, data).at_one({0.5});
    Options options = without_compiler;
    options.evidence = true;
    const bool is_in_doubt =
        refusal_of([&] { StanDensity(text, data, options); }).find("profile(\"prior\")") != std::string::npos;
    return std::string(found.prior != 0 ? "prior" : "") + (found.likelihood != 0 ? "likelihood" : "") +
           (is_in_doubt ? "?" : "");
  };
  for (const auto& [statements, part] : std::vector<std::pair<const char*, const char*>>{
           {"x ~ normal(y, 1);", "prior"},
           {"y ~ normal(x, 1) T[0, ];", "likelihood"},
           {"1 ~ bernoulli_logit(x);", "likelihood"},
           {"y ~ own(x);", "likelihood"},
           {"x ~ own(y);", "prior"},
           {"real lp = normal_lpdf(x | 0, 1) - normal_lccdf(0 | 0, 1); target += lp;", "prior"},
           {"target += -normal_lccdf(0 | 0, 1);", "prior"},
           {"target += log_mix(0.3, normal_lpdf(y | x, 1), normal_lpdf(y | 0, 1));", "likelihood"},
           {"target += normal_lccdf(y | x, 1);", "likelihood"},
           {"target += -square(x);", "prior?"},
           {"target += -square(y - x);", "likelihood?"},
           {"y - x ~ normal(0, 1);", "likelihood?"},
           {"target += normal_lpdf(x | 0, 1) + normal_lpdf(y | x, 1);", "likelihood?"},
           {R"(profile("prior") { target += -square(y - x); })", "prior"},
           {R"(profile("likelihood") { x ~ normal(0, 1); })", "likelihood"}}) {
    EXPECT_EQ(part_of(statements), part) << statements;
  }
}

}  // namespace
}  // namespace mc::test
