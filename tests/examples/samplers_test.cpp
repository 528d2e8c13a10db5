// The examples that bring their own samplers, against their exact values.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <manychain/regression.hpp>

#include "examples/run_model.hpp"
#include "support/backends.hpp"

namespace mc::test {
namespace {

class OwnSampler : public OnBackend {
 protected:
  /// Each precision is a compilation, so each back end takes one.
  static Written run_example(const Words& words) {
    return run_model(
        joined(words, {"--seed", "1", "--backend", on_cuda() ? "cuda" : "cpu", "--precision", "double"}));
  }
  static void expect_measures(const nlohmann::json& found, double exact, double largest_error) {
    EXPECT_NEAR(found["estimate"], exact, allowed_errors * found["se"].get<double>());
    EXPECT_LT(found["se"], largest_error);
  }
};
INSTANTIATE_TEST_SUITE_P(, OwnSampler, testing::ValuesIn(built_backends()), backend_label);

TEST_P(OwnSampler, TruncatedNormal) {
  const Written found = run_example({example("truncated_normal.hpp"), "--chains", "256", "--draws", "400",
                                     "--density-at", "x[1]=1", "--evidence", "--gibbs-checks"});
  ASSERT_EQ(found.outcome.status, 0) << found.outcome;
  EXPECT_TRUE(
      agrees(found.summary,
             {{"x[1]", 1.046666, 0.697647}, {"x[2]", 1.459402, 0.782192}, {"x[3]", 1.927273, 0.823865}}));
  const auto& density = found.run["densities"][0];
  expect_measures(density["rao_blackwell"], 0.524647, 0.004);
  expect_measures(density["chen"], 0.524647, 0.004);
  // A bandwidth h of 0.06 gives the variance f / (2 sqrt(pi) n h), and a bias of h^2 f'' / 2 = 0.0012.
  EXPECT_NEAR(density["kernel"], 0.524647,
              0.0012 + allowed_errors * std::sqrt(0.5246 / (3.545 * 50'000 * 0.06)));
  // The density as written integrates to the mass of the orthant.
  expect_measures(found.run["log_evidence"], std::log(0.648862), 0.02);
  expect_measures(found.run["gibbs_checks"]["zellner_min"], 0, 0.03);
}

TEST_P(OwnSampler, PoissonHierarchy) {
  const Words words{example("poisson_hierarchy.hpp"),
                    example("data/poisson_hierarchy.json"),
                    "--chains",
                    "128",
                    "--draws",
                    "200",
                    "--evidence"};
  for (const Words& more : {Words{}, Words{"--tempering", "--warmup", "24", "--moves-per-swap", "1"}}) {
    if (on_cuda() && !more.empty()) break;  // the moves' own tests run a conditional on a hot rung there
    const Written found = run_example(joined(words, more));
    ASSERT_EQ(found.outcome.status, 0) << found.outcome;
    EXPECT_TRUE(agrees(found.summary, {{"t", 0.148320, 0.048193}}));
    for (const auto& [variable, count] : {std::pair("rate[2]", 1), std::pair("rate[10]", 22)}) {
      EXPECT_NEAR(found.summary[variable].mean, 0.872333 * (count + 1),
                  allowed_errors * found.summary[variable].mcse_mean);
    }
    expect_measures(found.run["log_evidence"], -33.100184, 0.05);
    EXPECT_EQ(found.run["log_evidence"]["method"], more.empty() ? "Chib" : "stepping stones");
  }
}

TEST_P(OwnSampler, PanelAgreesWithTheRegression) {
  // The interpreter takes the first 20 clusters.
  const ScratchFolder folder;
  const std::string text = read_file(example("data/panel.csv"));
  const auto data = folder.write("panel.csv", on_cuda() ? text.substr(0, text.find("\n21,") + 1) : text);
  const Fit other =
      fit(read_table(data),
          {"y ~ x + (1 | cluster)", Family::poisson, {"normal(0, 2)", "sd_cluster=normal(0, 1)"}},
          {.chains = 128, .draws = 100, .seed = 2, .backend = Backend::cpu, .keep = 20});
  std::vector<Expected> expected;
  for (const auto& [ours, theirs] :
       {std::pair("mu", "Intercept"), std::pair("slope", "x"), std::pair("tau", "sd_cluster")}) {
    const Estimate& row = other.summary()[theirs];
    expected.push_back({ours, row.mean, row.sd, row.mcse_mean});
  }
  const Written found =
      run_example({example("panel.hpp"), data, "--chains", "128", "--draws", "100", "--warmup", "160"});
  ASSERT_EQ(found.outcome.status, 0) << found.outcome;
  EXPECT_TRUE(agrees(found.summary, expected));
  EXPECT_EQ(found.summary.rows.size(), 3U) << "the effects are latent";
  EXPECT_EQ(found.run["parts"][0]["name"], "independence(each effect)");
}

TEST(OwnSamplerOnCpu, AnotherMoveTakesItsPlace) {
  const Written found = run_model({example("truncated_normal.hpp"), "--move", "slice", "--step-size", "4",
                                   "--seed", "1", "--backend", "cpu", "--precision", "double"});
  ASSERT_EQ(found.outcome.status, 0) << found.outcome;
  EXPECT_TRUE(agrees(found.summary, {{"x[1]", 1.046666, 0.697647}}));
  EXPECT_EQ(found.run["step_size"], 4);
}

TEST(OwnSamplerOnCpu, TheComparisonOfMovesRuns) {
  const Outcome outcome = run_command({example("compare_moves"), "--seed", "1", "--backend", "cpu"},
                                      {"MANYCHAIN_COMMAND=" + manychain_command()});
  ASSERT_EQ(outcome.status, 0) << outcome;
  EXPECT_THAT(outcome.out, testing::ContainsRegex("tailored +-1\\.9[01][0-9] +1\\.[0-9]"));
}

}  // namespace
}  // namespace mc::test
