// What the command prints and writes, and the change-point example against its exact posterior.
#include <gmock/gmock.h>

#include "jump/support.hpp"
#include "support/backends.hpp"
#include "support/command.hpp"
#include "support/reference_data.hpp"

namespace mc::test {
namespace {

TEST(SelectionCommand, PrintsAndWritesTheModels) {
  const ScratchFolder folder;
  const Words words{"fit",
                    source_file("examples/caesarean.csv"),
                    "cbind(infected, healthy) ~ unplanned + risk_factors + antibiotics",
                    "--family",
                    "probit",
                    "--seed",
                    "1",
                    "--backend",
                    "cpu",
                    "--force",
                    "--output",
                    folder.path()};
  const Outcome outcome = run_manychain(joined(words, {"--move", "reversible-jump", "--inclusion", "0.4"}));
  ASSERT_EQ(outcome.status, 0) << outcome;
  EXPECT_THAT(outcome.out, testing::ContainsRegex("0\\.[0-9]+ +0\\.[0-9]+  risk_factors \\+ antibiotics"));
  EXPECT_THAT(outcome.out, testing::HasSubstr("prior probability 0.4"));
  EXPECT_THAT(read_file(folder / "report.html"), testing::HasSubstr("<th>risk_factors + antibiotics<td>0."));

  const Table table = read_table(folder / "models.csv");
  ASSERT_THAT(table.names(), testing::ElementsAre("terms", "probability", "se"));
  const std::vector<ModelProbability> models = model_probabilities(read_fit(folder.path()));
  ASSERT_EQ(models.size(), table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    EXPECT_EQ(table.column("terms").levels[static_cast<std::size_t>(table.column("terms").values[row])],
              models[row].terms);
    EXPECT_EQ(table.column("probability").values[row], models[row].probability);
    EXPECT_EQ(table.column("se").values[row], models[row].se);
  }

  ASSERT_EQ(run_manychain(words).status, 0);
  EXPECT_FALSE(std::filesystem::exists(folder / "models.csv"));
}

/// The rates are integrated out, and a recursion sums over the gaps between times that hold a change.
Probabilities exact_changes(const std::vector<double>& y) {
  constexpr int most = 6;
  const int times = static_cast<int>(y.size());
  // The evidence of the first t counts in m + 1 segments, at [m][t].
  std::vector evidence(most + 1, std::vector<double>(times + 1));
  for (int end = 1; end <= times; ++end) {
    double total = 0;
    for (int start = end - 1; start >= 0; --start) {
      total += y[start];
      const double segment = std::exp(log_poisson_gamma(total, end - start, 0.4));
      if (start == 0) evidence[0][end] = segment;
      for (int m = 1; m <= most; ++m) evidence[m][end] += evidence[m - 1][start] * segment;
    }
  }
  // The ways in which k changes fill each of m gaps.
  std::vector<double> ways(most + 1);
  ways[0] = 1;
  Probabilities weights;
  for (int k = 0; k <= most; ++k) {
    double& weight = weights["changes = " + std::to_string(k)];
    for (int m = 0; m <= k; ++m)
      weight += ways[m] * evidence[m][times] / std::pow(times - 1, k) / std::tgamma(k + 1);
    for (int m = most; m >= 0; --m) ways[m] = m == 0 ? 0 : m * (ways[m] + ways[m - 1]);
  }
  return normalised(weights);
}

/// Each compiles its model.
class ModelFiles : public OnBackend {
 protected:
  static void expect_gives(const Words& words, const Probabilities& exact) {
    const ScratchFolder folder;
    const Words size =
        on_cuda() ? Words{"--backend", "cuda", "--chains", "128", "--draws", "600", "--warmup", "400"}
                  : Words{"--backend", "cpu", "--chains", "256", "--draws", "2000"};
    const Outcome outcome = run_manychain(
        joined(joined(words, size), {"--seed", "1", "--precision", "double", "--output", folder.path()}),
        {"XDG_CACHE_HOME=" MANYCHAIN_BINARY_DIR "/test-cache"});
    ASSERT_EQ(outcome.status, 0) << outcome;
    EXPECT_TRUE(has_probabilities(read_fit(folder.path()), exact));
  }
};
INSTANTIATE_TEST_SUITE_P(Slow, ModelFiles, testing::ValuesIn(built_backends()), backend_label);

TEST_P(ModelFiles, ChangePointsHaveTheirExactNumber) {
  const std::string data = source_file("examples/data/change_points.json");
  expect_gives({"run", source_file("examples/change_points.hpp"), data},
               exact_changes(read_data(data).at("y").values));
}

TEST_P(ModelFiles, ThreeModelsHaveTheirExactProbabilities) {
  const auto evidence = [](double variance) {
    return std::exp(-2.5 * 2.5 / 2 / variance) / std::sqrt(variance);
  };
  const Probabilities exact =
      normalised({{"k = 0", evidence(5)}, {"k = 1", evidence(2)}, {"k = 2", evidence(15)}});
  const Words words{"run", source_file("tests/jump/three_models.hpp"), "--move", "reversible-jump"};
  expect_gives(words, exact);
  if (!on_cuda()) expect_gives(joined(words, {"--simulated-tempering", "--moves-per-swap", "2"}), exact);
}

}  // namespace
}  // namespace mc::test
