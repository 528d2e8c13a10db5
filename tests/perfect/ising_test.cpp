// `manychain run examples/ising.hpp --move perfect`, against the exact table and against all 65,536 states.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <bit>

#include "perfect/exact.hpp"
#include "support/backends.hpp"
#include "support/command.hpp"
#include "support/posterior.hpp"
#include "support/reference_data.hpp"

namespace mc::test {
namespace {

ON_EACH_BACKEND(ExactIsing);

Outcome run_ising(const ScratchFolder& folder, const std::string& coupling, const Words& more, int size = 4) {
  const auto data = folder.write(
      "lattice.json", R"({"size": )" + std::to_string(size) + R"(, "coupling": )" + coupling + "}");
  return run_manychain(joined({"run", source_file("examples/ising.hpp"), data, "--move", "perfect", "--seed",
                               "1", "--output", folder / "out"},
                              more),
                       {"XDG_CACHE_HOME=" MANYCHAIN_BINARY_DIR "/test-cache"});
}

/// Of each number of the 32 bonds that disagree.
Row chances_of_bonds(double coupling) {
  Row chances(33);
  for (unsigned spins = 0; spins < 1U << 16; ++spins) {
    const unsigned right = (spins >> 1 & 0x7777U) | (spins << 3 & 0x8888U);
    const unsigned below = (spins >> 4 | spins << 12) & 0xFFFFU;
    const int broken = std::popcount(spins ^ right) + std::popcount(spins ^ below);
    chances[broken] += std::exp(coupling * (32 - 2 * broken));
  }
  const double total = std::accumulate(chances.begin(), chances.end(), 0.0);
  for (double& chance : chances) chance /= total;
  return chances;
}

struct IsingRow {
  const char* coupling;
  double bonds, magnetisation;
};
constexpr IsingRow warm{"0.3", 0.844054, 0.520358}, critical{"0.4406868", 1.565624, 0.843860};

void expect_table(const IsingRow& exact, const Words& more) {
  SCOPED_TRACE(std::string(exact.coupling) + " " + more.back());
  const ScratchFolder folder;
  const Outcome outcome = run_ising(folder, exact.coupling, joined({"--keep", "all"}, more));
  ASSERT_EQ(outcome.status, 0) << outcome;
  const Fit fit = read_fit(folder / "out");
  const Estimate& bonds = fit.summary()["bonds"];
  const Estimate& magnetisation = fit.summary()["abs_magnetisation"];
  EXPECT_NEAR(bonds.mean, exact.bonds, allowed_errors * bonds.mcse_mean);
  EXPECT_NEAR(magnetisation.mean, exact.magnetisation, allowed_errors * magnetisation.mcse_mean);
  Row counts(33);
  for (const double draw : fit.draws()["bonds"].values) ++counts.at(std::lround(16 - 8 * draw));
  EXPECT_GT(p_value(counts, chances_of_bonds(std::stod(exact.coupling))), least_p_value);

  const std::vector<std::int64_t>& times = fit.run().coalescence.value().draws;
  EXPECT_EQ(std::accumulate(times.begin(), times.end(), std::int64_t{0}), fit.run().chains * fit.run().draws);
  EXPECT_THAT(outcome.out, testing::HasSubstr("half the draws coalesced within"));
  EXPECT_THAT(read_file(folder / "out/report.html"), testing::HasSubstr("Coalescence times"));
}

void expect_tables(Backend backend, const Words& common) {
  const Words words = joined(common, {"--backend", std::string(name(backend))});
  for (const IsingRow& exact : {warm, critical}) {
    expect_table(exact, words);
    expect_table(exact, joined(words, {"--fill"}));
  }
}

TEST_P(ExactIsing, HasItsTableByBothAlgorithms) {
  expect_tables(GetParam(), {"--chains", "128", "--draws", on_cuda() ? "8" : "200"});
}

TEST_P(ExactIsing, SlowHasItsTableInDoublePrecision) {
  expect_tables(GetParam(),
                {"--chains", "128", "--draws", on_cuda() ? "60" : "4000", "--precision", "double"});
}

TEST_P(ExactIsing, EndsWithStatusThreeAtTheLimit) {
  const ScratchFolder folder;
  const Outcome outcome = run_ising(
      folder, "0.44", {"--chains", "32", "--max-sweeps", "16", "--backend", std::string(name(GetParam()))});
  EXPECT_EQ(outcome.status, 3) << outcome;
  EXPECT_THAT(outcome.err, testing::HasSubstr("did not coalesce within 16 sweeps"));
  EXPECT_EQ(outcome.out, "");
  EXPECT_FALSE(std::filesystem::exists(folder / "out/draws.csv"));
}

TEST(PerfectCommand, RefusesAModelWithoutTheStructure) {
  const ScratchFolder folder;
  const Outcome repelling = run_ising(folder, "-0.3", {"--backend", "cpu"}, 5);
  EXPECT_EQ(repelling.status, 2);
  EXPECT_THAT(repelling.err, testing::HasSubstr("not monotone"));
  const Outcome regression = run_manychain({"fit", folder.write("rows.csv", "y,x\n1,2\n2,3\n4,5\n3,7\n"),
                                            "y ~ x", "--move", "perfect", "--backend", "cpu"});
  EXPECT_EQ(regression.status, 2);
  EXPECT_THAT(regression.err, testing::HasSubstr("--move perfect needs a model of integers"));
}

}  // namespace
}  // namespace mc::test
