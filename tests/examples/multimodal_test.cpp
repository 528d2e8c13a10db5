// The examples of tempering, through the command line.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <functional>

#include "examples/run_model.hpp"
#include "support/backends.hpp"

namespace mc::test {
namespace {

// clang-format off
constexpr double liang_wong_modes[20][2] = {
    {2.18, 5.76}, {8.67, 9.59}, {4.24, 8.48}, {8.41, 1.68}, {3.93, 8.82}, {3.25, 3.47}, {1.70, 0.50}, {4.59, 5.60}, {6.91, 5.81}, {6.87, 5.40},
    {5.41, 2.65}, {2.70, 7.88}, {4.98, 3.70}, {1.14, 2.39}, {8.33, 9.50}, {4.93, 1.50}, {1.83, 0.09}, {2.26, 0.31}, {5.54, 6.86}, {1.69, 8.11}};
// clang-format on

/// Checks the mean over the draws of each of some shares, with errors from the independent superchains.
void expect_shares(const Table& draws, const std::vector<double>& expected,
                   const std::function<std::vector<double>(std::size_t)>& shares_of) {
  constexpr int superchains = 128;
  const std::vector<double>& chains = draws.column("chain").values;
  ASSERT_EQ(static_cast<int>(chains.back()) % superchains, 0);
  std::vector<std::vector<double>> means(expected.size(), std::vector<double>(superchains));
  for (std::size_t row = 0; row < draws.rows(); ++row) {
    const std::vector<double> shares = shares_of(row);
    for (std::size_t k = 0; k < shares.size(); ++k) {
      means[k][static_cast<int>(chains[row]) % superchains] +=
          shares[k] * superchains / static_cast<double>(draws.rows());
    }
  }
  // A small share's own variance is low just when its mean is, which gives its ratio a heavy tail.
  // Each variance is in proportion to its share, so one factor is estimated from all of them.
  std::vector<double> found(expected.size());
  double dispersion = 0;
  for (std::size_t k = 0; k < expected.size(); ++k) {
    for (const double each : means[k]) found[k] += each / superchains;
    for (const double each : means[k]) dispersion += std::pow(each - found[k], 2) / (superchains - 1);
  }
  for (std::size_t k = 0; k < expected.size(); ++k) {
    const double error = std::sqrt(dispersion * expected[k] / superchains);
    EXPECT_NEAR(found[k], expected[k], allowed_errors * error) << "share " << k;
    EXPECT_LT(error, 0.25 * expected[k]) << "so loose a test would pass a missing mode";
  }
}

/// A mode's weight is the mean of the probability that a draw came from it.
void expect_liang_wong_weights(const Table& draws, bool is_unequal) {
  std::vector<double> weights, variances;
  double total = 0;
  for (const auto& mode : liang_wong_modes) {
    const double distance = std::hypot(mode[0] - 5, mode[1] - 5);
    total += weights.emplace_back(is_unequal ? 1 / distance : 1);
    variances.push_back(is_unequal ? distance / 20 : 0.01);
  }
  for (double& weight : weights) weight /= total;
  const std::vector<double>& first = draws.column("x[1]").values;
  const std::vector<double>& second = draws.column("x[2]").values;
  expect_shares(draws, weights, [&](std::size_t row) {
    std::vector<double> shares;
    double sum = 0;
    for (int k = 0; k < 20; ++k) {
      const double square = std::pow(first[row] - liang_wong_modes[k][0], 2) +
                            std::pow(second[row] - liang_wong_modes[k][1], 2);
      sum += shares.emplace_back(weights[k] / variances[k] * std::exp(-square / 2 / variances[k]));
    }
    for (double& share : shares) share /= sum;
    return shares;
  });
}

class Multimodal : public OnBackend {
 protected:
  /// On the interpreter the runs are small, and on the CPU they have no settings.
  static Written run_tempered(const Words& arguments, const char* cuda_draws) {
    Words options{"--tempering", "--seed", "1", "--backend", std::string(name(GetParam()))};
    if (on_cuda()) options = joined(options, {"--chains", "128", "--draws", cuda_draws});
    return run_model(joined(arguments, options), true);
  }
};
INSTANTIATE_TEST_SUITE_P(, Multimodal, testing::ValuesIn(built_backends()), backend_label);

Expected from_moments(const char* variable, double mean, double mean_square) {
  return {variable, mean, std::sqrt(mean_square - mean * mean)};
}

TEST_P(Multimodal, LiangWongHasItsMomentsAndAllItsWeights) {
  const Written equal = run_tempered({example("liang_wong.hpp")}, "200");
  ASSERT_EQ(equal.outcome.status, 0) << equal.outcome;
  EXPECT_TRUE(
      agrees(equal.summary, {from_moments("x[1]", 4.478, 25.6047), from_moments("x[2]", 4.905, 33.9196)}));
  expect_liang_wong_weights(equal.draws, false);
  EXPECT_EQ(equal.run["tempering"]["ladder"].size(), equal.run["tempering"]["swap_rates"].size() + 1);
  EXPECT_THAT(equal.outcome.out, testing::HasSubstr("round trips, of"));

  const Written unequal =
      run_tempered({example("liang_wong.hpp"), example("data/unequal_modes.json")}, "200");
  ASSERT_EQ(unequal.outcome.status, 0) << unequal.outcome;
  EXPECT_TRUE(agrees(unequal.summary,
                     {from_moments("x[1]", 4.6876, 25.6677), from_moments("x[2]", 5.0302, 31.4877)}));
  expect_liang_wong_weights(unequal.draws, true);
}

int liang_wong_runs_that_say(const std::string& words, const Words& options, int seeds) {
  const Words command =
      joined({"run", example("liang_wong.hpp"), "--backend", "cpu", "--threads", "1"}, options);
  int count = 0;
  for (int seed = 1; seed <= seeds; ++seed) {
    const Outcome outcome = run_manychain(joined(command, {"--seed", std::to_string(seed)}), model_cache());
    count += outcome.out.find(words) != std::string::npos ? 1 : 0;
  }
  return count;
}

TEST(TemperedVerdict, SeldomFlagsFewLadders) {
  // The manual's 1%. With no allowance for a ladder's slow modes it is 14%.
  EXPECT_GE(liang_wong_runs_that_say("Converged", {"--tempering", "--chains", "128", "--draws", "200"}, 100),
            99);
}

TEST(TemperedVerdict, SeldomFlagsManyShortLadders) {
  // If the copies of a pilot settle for half as long, 12% are flagged.
  EXPECT_GE(liang_wong_runs_that_say("Converged", {"--tempering", "--chains", "1024", "--draws", "50"}, 40),
            39);
}

TEST(TemperedVerdict, FlagsLaddersThatAreTooColdToCrossBetweenModes) {
  EXPECT_EQ(liang_wong_runs_that_say("disagree",
                                     {"--ladder", "0.02,0.1,0.3,1", "--chains", "128", "--draws", "200"}, 10),
            10);
}

TEST_P(Multimodal, LiangWongUntemperedFailsAndSuggestsTempering) {
  const Words size = on_cuda() ? Words{"--chains", "256", "--draws", "20", "--warmup", "40"} : Words{};
  const Written found = run_model(
      joined({example("liang_wong.hpp"), "--seed", "1", "--backend", std::string(name(GetParam()))}, size));
  EXPECT_EQ(found.outcome.status, 3);
  EXPECT_THAT(found.outcome.err, testing::HasSubstr("--tempering"));
}

TEST_P(Multimodal, AnnealingFindsTheHighestMode) {
  const Outcome outcome =
      run_manychain({"anneal", example("liang_wong.hpp"), example("data/unequal_modes.json"), "--seed", "1",
                     "--chains", "128", "--backend", std::string(name(GetParam()))},
                    model_cache());
  ASSERT_EQ(outcome.status, 0) << outcome;
  const ScratchFolder folder;
  const std::vector<double> values = read_table(folder.write("best.csv", outcome.out)).column("value").values;
  // The nearest to (5, 5) is the heaviest and the narrowest. Its neighbours shift it by under 1e-4.
  EXPECT_NEAR(values.at(1), 4.59, 1e-3);
  EXPECT_NEAR(values.at(2), 5.60, 1e-3);
}

TEST_P(Multimodal, EachOrderingOfLeesMeansHasOneTwentyFourth) {
  // That holds for any data, so the interpreter gets little.
  const ScratchFolder folder;
  const std::string data =
      on_cuda() ? folder.write("few.json", R"({"y": [-3.2, -2.7, 0.3, -0.4, 2.8, 3.1, 6.4, 5.9]})").string()
                : example("data/lee_mixture.json");
  const Written found = run_tempered({example("lee_mixture.hpp"), data}, "300");
  ASSERT_EQ(found.outcome.status, 0) << found.outcome;
  std::vector<const std::vector<double>*> means;
  for (const char* column : {"mu[1]", "mu[2]", "mu[3]", "mu[4]"}) {
    means.push_back(&found.draws.column(column).values);
  }
  expect_shares(found.draws, std::vector(24, 1.0 / 24), [&](std::size_t row) {
    int ordering = 0;
    for (int i = 0; i < 4; ++i) {
      ordering = ordering * (4 - i) +
                 static_cast<int>(std::count_if(means.begin() + i, means.end(), [&](auto* other) {
                   return (*other)[row] < (*means[i])[row];
                 }));
    }
    std::vector<double> shares(24);
    shares[ordering] = 1;
    return shares;
  });
}

TEST_P(Multimodal, IsingHasItsExactTable) {
  struct Row {
    const char* coupling;
    double log_z, bonds, magnetisation;
  };
  for (const Row& exact : {Row{"0.3", 12.785523, 0.844054, 0.520358},
                           {"0.4406868", 15.521915, 1.565624, 0.843860},
                           {"1", 32.698721, 1.997158, 0.999275}}) {
    SCOPED_TRACE(exact.coupling);
    const ScratchFolder folder;
    const auto data =
        folder.write("lattice.json", std::string(R"({"size": 4, "coupling": )") + exact.coupling + "}");
    const Written found = run_tempered({example("ising.hpp"), data, "--evidence"}, "100");
    ASSERT_EQ(found.outcome.status, 0) << found.outcome;
    EXPECT_EQ(found.run["move"], "model");
    ASSERT_EQ(found.summary.rows.size(), 2U);
    EXPECT_NEAR(found.summary["bonds"].mean, exact.bonds, allowed_errors * found.summary["bonds"].mcse_mean);
    EXPECT_NEAR(found.summary["abs_magnetisation"].mean, exact.magnetisation,
                allowed_errors * found.summary["abs_magnetisation"].mcse_mean);
    EXPECT_EQ(found.run["evidence_check"]["method"], "sequential Monte Carlo");
    for (const char* estimate : {"log_evidence", "evidence_check"}) {
      EXPECT_NEAR(found.run[estimate]["estimate"], exact.log_z - 16 * std::log(2),
                  allowed_errors * found.run[estimate]["se"].get<double>());
    }
  }
}

TEST(TemperingOptions, AreReadFromTheCommandLine) {
  const Words common{"--seed", "1", "--backend", "cpu", "--chains", "32", "--draws", "5", "--warmup", "8"};
  EXPECT_EQ(run_model(joined({"--tempering", example("liang_wong.hpp")}, common)).run["tempering"]["swaps"],
            "even-odd");
  EXPECT_EQ(run_model(joined({"--tempering", "5", example("liang_wong.hpp")}, common))
                .run["tempering"]["ladder"]
                .size(),
            5U);
  const Written found = run_model(joined({example("liang_wong.hpp"), "--ladder", "1, 0.1,1e-2", "--swaps",
                                          "random-pair", "--tempered", "density", "--moves-per-swap", "3"},
                                         common));
  EXPECT_EQ(found.run["warmup"], 8);
  EXPECT_EQ(found.run["tempering"]["ladder"], nlohmann::json({0.01, 0.1, 1.0}));
  EXPECT_EQ(found.run["tempering"]["swaps"], "random-pair");
  EXPECT_EQ(found.run["tempering"]["tempered"], "density");
  EXPECT_EQ(found.run["tempering"]["moves_per_swap"], 3);
  EXPECT_EQ(run_model({example("liang_wong.hpp"), "--ladder", "0,half,1"}).outcome.status, 2);
}

}  // namespace
}  // namespace mc::test
