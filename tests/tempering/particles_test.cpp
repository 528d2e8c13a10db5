// Nested sampling and sequential Monte Carlo.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "support/backends.hpp"
#include "support/caesarean.hpp"
#include "support/refusal.hpp"
#include "tempering/coverage.hpp"

namespace mc::test {
namespace {

constexpr Algorithm both_algorithms[] = {Algorithm::nested, Algorithm::smc};

Options by_particles(Algorithm algorithm, Backend backend, int particles, std::uint64_t seed = 1) {
  return {.chains = 256,
          .draws = 20,
          .seed = seed,
          .backend = backend,
          .algorithm = algorithm,
          .particles = particles};
}

/// Wherever it is reported.
mc::Evidence own_estimate(const Fit& fit) {
  const mc::Evidence first = fit.run().log_evidence.value();
  return first.method == "bridge sampling" ? fit.run().evidence_check.value() : first;
}

ON_EACH_BACKEND(ParticleRuns);

TEST_P(ParticleRuns, GiveTheEvidenceAndTheWeightsOfTwoModes) {
  for (const Algorithm algorithm : both_algorithms) {
    SCOPED_TRACE(name(algorithm));
    const Fit fit = detail::run(path_program(Path::two_widths, 2, 0.3),
                                by_particles(algorithm, GetParam(), on_cuda() ? 16 : 128));
    EXPECT_TRUE(converges_to(fit, {{"x[1]", 0, std::sqrt(9.29)}}));
    EXPECT_TRUE(is_near(own_estimate(fit), std::log(2)));
    EXPECT_TRUE(is_near(fit.run().evidence_check.value(), std::log(2)));
    EXPECT_EQ(fit.run().particles.value().algorithm, name(algorithm));
  }
}

TEST(ParticlesOnCpu, CoverAtTheirNominalRate) {
  for (const Algorithm algorithm : both_algorithms) {
    SCOPED_TRACE(name(algorithm));
    expect_coverage(algorithm == Algorithm::nested ? "nested sampling" : "sequential Monte Carlo", 60,
                    -1.5 * std::log(10), [&](std::uint64_t seed) {
                      Options options = by_particles(algorithm, Backend::cpu, 16, seed);
                      options.threads = 1;
                      return detail::run(path_program(Path::gaussian, 3), options);
                    });
  }
}

TEST(ParticlesOnCpu, AreRightOnAPlateau) {
  // Shrinking by the usual third at the level of 0 would give -log 3.
  for (const Algorithm algorithm : both_algorithms) {
    const Fit fit = detail::run(path_program(Path::half, 1), by_particles(algorithm, Backend::cpu, 64));
    EXPECT_TRUE(is_near(own_estimate(fit), -std::log(2))) << name(algorithm);
    EXPECT_LT(own_estimate(fit).se, 0.02);
    EXPECT_TRUE(agrees(fit.summary(), {{"x[1]", std::sqrt(2 / pi), std::sqrt(1 - 2 / pi)}}));
  }
}

TEST(ParticlesOnCpu, StartFromAllOfAPriorThatItsTableCoversOnlyInPart) {
  const Data start = Data().set("x", std::vector{0.5, 0.4});
  const Fit fit =
      detail::run(path_program(Path::wedge, 2, 0, {start}), by_particles(Algorithm::smc, Backend::cpu, 64));
  EXPECT_TRUE(is_near(fit.run().log_evidence.value(), -std::log(10)));
}

TEST(ParticlesOnCpu, ThatRunOutOfTimeSaySo) {
  for (const Algorithm algorithm : both_algorithms) {
    Options options = by_particles(algorithm, Backend::cpu, 512);
    options.max_seconds = 1e-3;
    EXPECT_THAT(detail::run(path_program(Path::spike, 10, 0.05), options).verdict(),
                testing::HasSubstr("ran out during warm-up"));
  }
}

TEST(ParticlesOnCpu, NestedPassesAPhaseTransitionAndSmcIsOverruled) {
  const detail::Program spike = path_program(Path::spike, 10, 0.05);
  const Fit nested = detail::run(spike, by_particles(Algorithm::nested, Backend::cpu, 128));
  EXPECT_EQ(nested.run().log_evidence.value().method, "nested sampling");
  EXPECT_TRUE(is_near(own_estimate(nested), std::log(2)));
  const Fit smc = detail::run(spike, by_particles(Algorithm::smc, Backend::cpu, 64));
  EXPECT_FALSE(is_near(own_estimate(smc), std::log(2)));
  EXPECT_TRUE(is_near(smc.run().log_evidence.value(), std::log(2)));
  EXPECT_THAT(smc.run().notices, testing::Contains(testing::HasSubstr("has lost mass")));
}

TEST(ParticlesOnCpu, NestedKeepsANarrowModeThatHasOneParticleInAHundred) {
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    const Fit fit = detail::run(path_program(Path::two_widths, 5, 0.28),
                                by_particles(Algorithm::nested, Backend::cpu, 128, seed));
    EXPECT_TRUE(is_near(own_estimate(fit), std::log(2))) << seed;
  }
}

TEST(ParticlesOnCpu, SmcRunsAroundAnyMove) {
  for (const Move move : {Move::random_walk, Move::gibbs, Move::nuts, Move::slice, Move::differential}) {
    Options options = by_particles(Algorithm::smc, Backend::cpu, 16);
    options.move = move;
    const Fit fit = fit_caesarean(options);
    EXPECT_TRUE(is_near(own_estimate(fit), caesarean_evidence())) << name(move);
    EXPECT_TRUE(converges_to(fit, caesarean_posterior())) << name(move);
  }
}

TEST(ParticlesOnCpu, WhatCannotRunIsRefusedWithAWayOut) {
  const auto refusal = [](Path path, const Options& options) {
    return refusal_of([&] { detail::run(path_program(path, 1), options); });
  };
  EXPECT_THAT(refusal(Path::flat_prior, {.algorithm = Algorithm::nested}),
              testing::HasSubstr("proper prior"));
  EXPECT_THAT(refusal(Path::gaussian, {.tempering = Tempering(), .algorithm = Algorithm::smc}),
              testing::HasSubstr("takes the place of tempering"));
  EXPECT_THAT(refusal(Path::gaussian, {.particles = 64}), testing::HasSubstr("--algorithm nested or smc"));
}

}  // namespace
}  // namespace mc::test
