// Awkward draws each get their own status and no healthy ESS; healthy ones of any shape get "ok".
#include <gmock/gmock.h>

#include <bit>
#include <limits>
#include <numeric>
#include <random>

#include "diagnostics/samples.hpp"
#include "diagnostics/stored.hpp"

namespace mc::test {
namespace {

std::string status_of(const std::vector<double>& values, std::size_t chains) {
  return detail::estimate_from_stored({values, chains}).status;
}

void expect_flagged(const std::vector<double>& values, std::size_t chains, const char* status) {
  const Estimate row = detail::estimate_from_stored({values, chains});
  EXPECT_EQ(row.status, status) << chains << " chains";
  for (const double ess : {row.ess_mean, row.ess_sd, row.ess_bulk, row.ess_tail})
    EXPECT_FALSE(ess > 50) << status;
}

/// The number of ones, as one random bit of eight is flipped with the chance `flip`.
std::vector<double> ones_among_bits(std::size_t chains, std::size_t draws, double flip) {
  std::mt19937 generator(1);
  std::vector<double> values;
  unsigned bits = 0;
  for (std::size_t i = 0; i < chains * draws; ++i) {
    if (i % draws == 0) bits = generator() % 256;
    if (std::bernoulli_distribution(flip)(generator)) bits ^= 1U << generator() % 8;
    values.push_back(std::popcount(bits));
  }
  return values;
}

std::vector<double> parity_of(std::vector<double> values) {
  for (double& value : values) value = std::fmod(value, 2);
  return values;
}

TEST(Status, OfConstantsAndStuckChains) {
  for (const std::size_t chains : {4, 400}) {
    std::vector<double> values(chains * 100, 0.1);
    expect_flagged(values, chains, "constant");
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = std::floor(i / 100.0);
    expect_flagged(values, chains, "constant in each chain");
    values = autoregression(chains, 100, 0);
    std::fill_n(values.begin() + 200, 100, 0.3);
    expect_flagged(values, chains, "stuck chain");
  }
}

TEST(Status, OfValuesThatAreNotFinite) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  for (const double bad : {Estimate::undefined, infinity, -infinity}) {
    std::vector<double> values = autoregression(4, 500, 0);
    values[7] = bad;
    expect_flagged(values, 4, "not finite");
  }
}

TEST(Status, OfFewerThanTenDraws) {
  for (const std::size_t chains : {1, 4, 400}) {
    for (std::size_t draws = 0; draws < 10; ++draws)
      expect_flagged(autoregression(chains, draws, 0), chains, "too few draws");
  }
  EXPECT_EQ(detail::estimate_from_stored({std::vector{1.0, 2.0, 6.0}}).mean, 3);
}

TEST(Status, OfARampAndOfAnUnfinishedWarmUp) {
  std::vector<double> values(100);
  std::iota(values.begin(), values.end(), 1);
  expect_flagged(values, 1, "drifting");
  // The mean is off by 9 standard errors, which R-hat does not see.
  values = autoregression(1000, 100, 0);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] += i % 100 < 10 ? 0.3 : 0;
  EXPECT_LT(rhat({values, 1000}), 1.01);
  EXPECT_EQ(status_of(values, 1000), "drifting");
}

TEST(Status, OfChainsInSeparateModes) {
  // Gibbs on two squares that share a corner.
  std::mt19937 generator(1);
  for (const std::size_t chains : {4, 400}) {
    std::vector<double> values;
    for (std::size_t i = 0; i < chains * 100; ++i) {
      values.push_back(std::uniform_real_distribution<>()(generator) - static_cast<double>(i / 100 % 2));
    }
    expect_flagged(values, chains, "separate modes");
  }
  std::vector<double> values = autoregression(1000, 100, 0);
  for (std::size_t i = 0; i < 100; ++i) values[i] += 12;
  EXPECT_LT(rhat({values, 1000}), 1.01);
  expect_flagged(values, 1000, "separate modes");
}

TEST(Status, OfThePeriodicChainButNotOfItsLazyForm) {
  for (const std::size_t chains : {1, 4, 400}) {
    const std::size_t draws = 40000 / chains;
    expect_flagged(parity_of(ones_among_bits(chains, draws, 1)), chains, "periodic");
    expect_flagged(ones_among_bits(chains, draws, 1), chains, "periodic");
    EXPECT_EQ(status_of(parity_of(ones_among_bits(chains, draws, 0.9)), chains), "ok");
  }
  std::vector<double> cycle(300);
  for (std::size_t i = 0; i < cycle.size(); ++i) cycle[i] = 0.1 * static_cast<double>(i % 3);
  expect_flagged(cycle, 2, "periodic");
}

TEST(Status, OfARunsStoredDrawsWarnsOfAPeriod) {
  for (const double flip : {1.0, 0.5}) {
    Estimate row{.variable = "parity", .mean = 0.5, .sd = 0.5, .ess_mean = 1e9};
    detail::fill_from_stored({parity_of(ones_among_bits(64, 20, flip)), 64}, row);
    EXPECT_EQ(row.status, flip == 1 ? "periodic" : "ok");
    EXPECT_EQ(std::isnan(row.ess_mean), flip == 1);
    EXPECT_EQ(detail::warning_from_stored(row).find("periodic in parity") != std::string::npos, flip == 1);
  }
}

TEST(Status, FlagsAParityThatWasThinnedToOnePhase) {
  const auto status_from = [](const std::vector<double>& stored, double mean, double rhat) {
    Estimate row{.variable = "x",
                 .mean = mean,
                 .sd = std::sqrt(mean * (1 - mean)),
                 .ess_mean = 1e4,
                 .ess_sd = 1e4,
                 .rhat_classical = rhat};
    detail::fill_from_stored({stored, 2}, row);
    return row.status;
  };
  std::vector<double> stored(40);
  EXPECT_EQ(status_from(stored, 0.5, 1), "periodic");
  EXPECT_EQ(status_from(stored, 0.01, 1), "ok") << "a rare event";
  std::fill_n(stored.begin(), 20, 1);
  EXPECT_EQ(status_from(stored, 0.5, 1), "periodic");
  EXPECT_EQ(status_from(stored, 0.5, HUGE_VAL), "constant in each chain");
}

TEST(Status, LeavesARareIndicatorAndOneGoodChainTheirNumbers) {
  std::vector<double> rare(4000);
  rare[1234] = rare[1700] = rare[3100] = 1;  // two chains never move
  const Estimate indicator = detail::estimate_from_stored({rare, 4});
  EXPECT_EQ(indicator.status, "ok");
  EXPECT_THAT(indicator.mcse_mean, close_to(std::sqrt(3.0) / 4000, 0.05));
  const Estimate single = detail::estimate_from_stored({autoregression(1, 4000, 0.3)});
  EXPECT_EQ(single.status, "ok");
  EXPECT_THAT(single.ess_mean, close_to(4000 * 0.7 / 1.3, 0.25));
  EXPECT_EQ(status_of(autoregression(1, 200, 0), 1), "low ESS");
}

TEST(Status, OfManyShortChainsAsksWhetherTheyForget) {
  for (unsigned seed = 1; seed <= 10; ++seed) {
    std::vector<double> values = autoregression(500, 100, 0.6, seed);
    EXPECT_GT(rhat({values, 500}), 1.01);
    EXPECT_EQ(status_of(values, 500), "ok") << seed;
    // Each chain keeps 9% of the variance for good.
    for (std::size_t i = 0; i < values.size(); ++i) values[i] += i / 100 % 2 == 0 ? 0.3 : -0.3;
    EXPECT_EQ(status_of(values, 500), "chains disagree") << seed;
  }
}

TEST(Status, AndTheEssDoNotDependOnTheUnits) {
  const std::vector<double> values = autoregression(4, 500, 0.2);
  const Estimate expected = detail::estimate_from_stored({values, 4});
  for (const double unit : {1e-300, 1e300}) {
    std::vector<double> scaled = values;
    for (double& value : scaled) value *= unit;
    const Estimate row = detail::estimate_from_stored({scaled, 4});
    EXPECT_EQ(row.status, "ok");
    EXPECT_THAT(row.ess_mean, close_to(expected.ess_mean, 1e-9));
    EXPECT_THAT(row.mcse_sd, close_to(expected.mcse_sd * unit, 1e-9));
  }
}

}  // namespace
}  // namespace mc::test
