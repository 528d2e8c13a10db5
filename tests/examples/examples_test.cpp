// The example models, through the command line and its compile cache.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "examples/run_model.hpp"
#include "regression/quadrature.hpp"
#include "regression/small_data.hpp"
#include "support/backends.hpp"

namespace mc::test {
namespace {

struct Published {
  std::string model, posterior;
};

class Example : public testing::TestWithParam<Published> {
 protected:
  static std::string model() { return example(GetParam().model + ".hpp"); }
  static std::string own_data() { return example("data/" + GetParam().model + ".json"); }
};
INSTANTIATE_TEST_SUITE_P(, Example,
                         testing::Values(Published{"eight_schools", "eight_schools"},
                                         Published{"garch", "garch11"},
                                         Published{"gauss_mix", "low_dim_gauss_mix"},
                                         Published{"hmm", "hmm_example"}),
                         [](const auto& each) { return each.param.model; });

TEST_P(Example, MatchesItsReferenceOnDefaultSettings) {
  REQUIRE_REFERENCE_DATA();
  const std::filesystem::path folder = reference_file("posteriors/" + GetParam().posterior);
  for (const char* seed : {"1", "2", "3"}) {
    const Written found = run_model({model(), folder / "data.json", "--seed", seed, "--backend", "cpu"});
    ASSERT_EQ(found.outcome.status, 0) << found.outcome;
    EXPECT_TRUE(agrees(found.summary, read_reference(folder / "reference.csv"))) << "seed " << seed;
    EXPECT_LE(found.run["evaluations"]["warmup_per_chain"], 1000);
  }
}

TEST_P(Example, RunsOnItsOwnDataAndIsNotCompiledAgain) {
  const Written first = run_model({model(), own_data(), "--seed", "1", "--backend", "cpu"});
  ASSERT_EQ(first.outcome.status, 0) << first.outcome;
  const ScratchFolder folder;
  const auto copy = folder.write("other.json", read_file(own_data()));
  const Written second = run_model({model(), copy, "--seed", "2", "--chains", "777", "--backend", "cpu"});
  EXPECT_EQ(second.outcome.status, 0) << second.outcome;
  EXPECT_THAT(second.outcome.err, testing::Not(testing::HasSubstr("Compiling")));
}

#if MANYCHAIN_HAS_CUDA
TEST_P(Example, GivesTheSamePosteriorOnCuda) {
  std::vector<Expected> on_cpu;
  for (const Estimate& row :
       run_model({model(), own_data(), "--seed", "1", "--backend", "cpu"}).summary.rows) {
    on_cpu.push_back({row.variable, row.mean, row.sd, row.mcse_mean});
  }
  ASSERT_FALSE(on_cpu.empty());
  const Written found = run_model(
      {model(), own_data(), "--seed", "2", "--backend", "cuda", "--chains", "256", "--draws", "50"});
  ASSERT_EQ(found.outcome.status, 0) << found.outcome;
  EXPECT_EQ(found.run["backend"], "cuda");
  EXPECT_TRUE(agrees(found.summary, on_cpu));
}
#endif

TEST(Volatility, RecoversAThousandLatentValues) {
  const std::string data = example("data/stochastic_volatility.csv");
  const Written found = run_model(
      {example("stochastic_volatility.hpp"), data, "--seed", "1", "--chains", "256", "--backend", "cpu"});
  ASSERT_EQ(found.outcome.status, 0) << found.outcome;
  for (const auto& [variable, truth] : {std::pair{"mu", -1.0}, {"phi", 0.9}, {"sigma", 0.3}}) {
    EXPECT_NEAR(found.summary[variable].mean, truth, allowed_errors * found.summary[variable].sd) << variable;
  }
  const std::vector<double> path = read_table(data).column("true_h").values;
  double squares = 0;
  for (std::size_t t = 0; t < path.size(); ++t) {
    const Estimate& estimate = found.summary["h[" + std::to_string(t + 1) + "]"];
    squares += std::pow((estimate.mean - path[t]) / estimate.sd, 2) / static_cast<double>(path.size());
  }
  // Neighbouring errors have a correlation of about 0.8, which leaves one in five independent.
  EXPECT_NEAR(squares, 1, allowed_errors * std::sqrt(2.0 / 200));
}

TEST(Rosenbrock, NeedsNoDataAndIsRight) {
  const Written found = run_model({example("rosenbrock.hpp"), "--seed", "1", "--backend", "cpu"});
  ASSERT_EQ(found.outcome.status, 0) << found.outcome;
  EXPECT_TRUE(agrees(found.summary, {{"x", 1, std::sqrt(10)}, {"y", 11, std::sqrt(240.1)}}));
}

ON_EACH_BACKEND(ScalarLikelihood);

TEST_P(ScalarLikelihood, MatchesQuadrature) {
  const Table table = read_table(example("data/survival.csv"));
  const std::vector<double>& times = table.column("time").values;
  const std::vector<double>& failed = table.column("failed").values;
  const auto log_density = [&](const std::vector<double>& p) {
    double total =
        log_normal(std::log(p[0]), 0, 1) + log_normal(std::log(p[1]), 0, 3) - std::log(p[0] * p[1]);
    for (std::size_t row = 0; row < times.size(); ++row) {
      const double hazard = std::pow(times[row] / p[1], p[0]);
      total += failed[row] * std::log(p[0] * hazard / times[row]) - hazard;
    }
    return total;
  };
  const Written found =
      run_model({example("survival.hpp"), example("data/survival.csv"), "--seed", "1", "--chains", "256",
                 "--draws", "40", "--backend", std::string(name(GetParam()))});
  ASSERT_EQ(found.outcome.status, 0) << found.outcome;
  EXPECT_TRUE(
      agrees(found.summary, integrate({{"shape", -1.5, 2, true}, {"scale", 1, 4.5, true}}, log_density, 80)));
}

TEST(ModelFile, ABranchOnAParameterShowsTheUsersLineAndTheWayOut) {
  const ScratchFolder folder;
  const auto model = folder.write("branch.hpp", R"(struct Branch {
  mc::Real x;
  explicit Branch(mc::Builder& b) : x(b.real("x")) {}
  template <class At> MC_FN void density(At& at) const {
    if (at(x) > 0) at.prior(-at(x));
  }
};
)");
  const Written found = run_model({model, "--backend", "cpu"});
  EXPECT_EQ(found.outcome.status, 2);
  EXPECT_THAT(found.outcome.err,
              testing::AllOf(testing::HasSubstr("branch.hpp:5"), testing::HasSubstr("mc::where")));
}

}  // namespace
}  // namespace mc::test
