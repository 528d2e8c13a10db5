// The Gaussian field against its Fourier answer: large on the CPU, and small on a GPU's warp for each chain.
#include <gmock/gmock.h>

#include <numbers>

#include "examples/run_model.hpp"
#include "support/gpu_form.hpp"

namespace mc::test {
namespace {

/// Of data that are 1 plus one wave.
Written run_field(int n, const Words& options, std::vector<Expected>& exact) {
  constexpr double m2 = 0.5;
  const double sites = n * n;
  const auto wave = [&](int steps) { return std::cos(2 * std::numbers::pi * steps / n); };
  const auto variance = [&](int a, int b) { return 1 / (5 + m2 - 2 * wave(a) - 2 * wave(b)); };
  std::vector<double> y;
  double variances = 0;
  double squared_variances = 0;
  for (int site = 0; site < n * n; ++site) {
    y.push_back(1 + wave(2 * site));
    variances += variance(site / n, site % n);
    squared_variances += std::pow(variance(site / n, site % n), 2);
  }
  const double level = variance(0, 0);
  const double height = variance(0, 2);
  exact = {{"average", level, std::sqrt(level / sites)},
           {"first", level + height, std::sqrt(variances / sites)},
           {"mean_square", level * level + height * height / 2 + variances / sites,
            std::sqrt(2 * squared_variances + 4 * sites * (std::pow(level, 3) + std::pow(height, 3) / 2)) /
                sites}};
  const ScratchFolder scratch;
  const auto data = scratch.write("data.json", nlohmann::json{{"n", n}, {"m2", m2}, {"y", y}}.dump());
  return run_model(joined({example("field.hpp"), data, "--seed", "1"}, options));
}

TEST(Field, TooLargeForAllThePilotsHasItsFourierAnswer) {
  std::vector<Expected> exact;
  const Written found = run_field(129, {"--backend", "cpu", "--until-ess", "1000"}, exact);
  ASSERT_EQ(found.outcome.status, 0) << found.outcome;
  EXPECT_EQ(found.run["superchains"], 32);
  // The few long waves that the pilots can find are truly wide. If the pilots that chose a direction also
  // measured it, all 32 would seem so.
  EXPECT_THAT(found.run["metric"].get<std::string>(), testing::MatchesRegex("diagonal \\+ rank [0-9]"));
  EXPECT_TRUE(agrees(found.summary, exact));
}

#if MANYCHAIN_HAS_CUDA
TEST(Field, HasItsFourierAnswerOnCudaWarps) {
  const GpuForm form("warp");
  std::vector<Expected> exact;
  const Written found =
      run_field(8, {"--backend", "cuda", "--chains", "128", "--draws", "30", "--warmup", "40"}, exact);

  ASSERT_EQ(found.outcome.status, 0) << found.outcome;
  EXPECT_TRUE(agrees(found.summary, exact));
}
#endif

}  // namespace
}  // namespace mc::test
