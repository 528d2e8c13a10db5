// Each estimator on the Gaussian path, step by step: right as it is, and wrong with one piece left out.
#include <gtest/gtest.h>

#include <cmath>

#include "algorithms/particles/particles.hpp"
#include "algorithms/tempering/second_estimate.hpp"
#include "run/bound_model.hpp"
#include "support/backends.hpp"
#include "tempering/coverage.hpp"

namespace mc::test {
namespace {

class Estimators : public OnBackend {
 protected:
  Estimators() { bound.load(program, Precision::float64); }

  static Measurement log_mean_of(const detail::Vector& logs) {
    const Eigen::ArrayXd values = logs.array().exp();
    return {std::log(values.mean()), std::sqrt((values / values.mean() - 1).square().mean() / 127)};
  }

  /// The prior's mass within a radius, by two levels on the way.
  Measurement mass_by_levels(bool keeps_to_levels) {
    detail::Sampler sampler = engine.new_sampler(Precision::float64);
    detail::Particles particles(engine, sampler, random, 16);
    particles.draw_from_prior();
    for (const double radius : {1.2, 0.8, 0.5}) {
      const double level = -4.5 * radius * radius;
      particles.resample((particles.likelihoods().array() > level).cast<double>().log());
      particles.move_by_mixture(0, keeps_to_levels ? level : -infinity);
    }
    return log_mean_of(particles.log_masses);
  }

  Measurement evidence_by_powers(bool moves_at_new_power) {
    detail::Sampler sampler = engine.new_sampler(Precision::float64);
    detail::Particles particles(engine, sampler, random, 16);
    particles.draw_from_prior();
    double last = 0;
    for (const double power : {0.15, 0.45, 1.0}) {
      particles.resample((power - last) * particles.likelihoods());
      particles.move_by_mixture(moves_at_new_power ? power : last, -infinity);
      last = power;
    }
    return log_mean_of(particles.log_masses);
  }

  /// The leg alone moves the posterior's rung. Its mixture has nothing to do with the target.
  Measurement evidence_by_bridge(double total_weight) {
    constexpr int ladders = 256;
    const detail::Matrix unit = detail::Matrix::Identity(2, 2);
    detail::TunedLeg tuned{{{{Eigen::Vector2d(0.4, -0.2), 0.3 * unit, 0.5},
                             {Eigen::Vector2d(-0.3, 0.1), 0.5 * unit, total_weight - 0.5}}},
                           {0, 0.4, 1},
                           {1, 0.6},
                           {0, 0},
                           {0},
                           detail::Matrix::Zero(1, 1),
                           std::nullopt};
    detail::Leg leg(engine, tuned, ladders);
    detail::Sampler sampler = engine.new_sampler(Precision::float64);
    detail::DeviceGrid state(engine.device(), engine.shape().state_rows(), ladders);
    engine.evaluate({sampler, state, ladders});
    for (int cycle = 0; cycle < 100; ++cycle) {
      if (cycle == 40) leg.clear();
      engine.skip_iteration();
      leg.cycle(sampler, engine.launch_for({sampler, state, ladders}));
    }
    return leg.report().log_mass.value();
  }

  detail::Program program = path_program(Path::gaussian, 2);
  detail::BoundModel bound{program, {.seed = 1, .backend = GetParam()}};
  detail::Engine& engine = bound.engine();
  detail::HostRandom random{1};
};
INSTANTIATE_TEST_SUITE_P(, Estimators, testing::ValuesIn(built_backends()), backend_label);

TEST_P(Estimators, NestedSamplingNeedsItsLevels) {
  const double exact = std::log(-std::expm1(-0.125));
  EXPECT_TRUE(is_near(mass_by_levels(true), exact));
  EXPECT_FALSE(is_near(mass_by_levels(false), exact));
}

TEST_P(Estimators, SequentialMonteCarloNeedsToMoveAtEachNewPower) {
  EXPECT_TRUE(is_near(evidence_by_powers(true), -std::log(10)));
  EXPECT_FALSE(is_near(evidence_by_powers(false), -std::log(10)));
}

TEST_P(Estimators, TheBridgeNeedsAMixtureThatIntegratesToOne) {
  EXPECT_TRUE(is_near(evidence_by_bridge(1), -std::log(10)));
  EXPECT_FALSE(is_near(evidence_by_bridge(1.3), -std::log(10)));
}

TEST(SecondEstimate, ByParticlesFailsALadderThatIsFarFromIt) {
  const auto warnings_at = [](double by_particles) {
    detail::Findings findings{.log_evidence = mc::Evidence{{-3, 0.03}, "stepping stones"}};
    detail::settle_with_particles({by_particles, 0.04}, findings);
    return findings.warnings.size();
  };
  EXPECT_EQ(warnings_at(-3.2), 0U);
  EXPECT_EQ(warnings_at(-3.25), 1U);
  EXPECT_EQ(warnings_at(-2.75), 1U);
}

}  // namespace
}  // namespace mc::test
