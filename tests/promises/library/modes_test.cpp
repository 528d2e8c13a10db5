// Particles and the fitted reference; a periodic parameter, a root, a table and the functions of angles.
#include <manychain/manychain.hpp>

#include "answers.hpp"

namespace promised {
namespace {

struct Angle {
  static constexpr int checks = 12;
  mc::Interpolation table;
  mc::Real angle, point;
  mc::Derived error;

  explicit Angle(mc::Builder& b)
      : table(b.column("x", {0, 1}), b.column("y", {1, 3})),
        angle(b.periodic("angle", -1, 1)),
        point(b.bounded("point", 0.3, 0.3 + 1e-10)),
        error(b.derived("error", checks)) {}

  template <class At>
  MC_FN void density(At& at) const {
    int check = 0;
    const auto expect = [&](const auto& found, double exact) { at.report(error, check++, found - exact); };
    const auto x = at(point);
    expect(table(x), 1.6);
    expect(mc::root([](auto root, auto square) { return root * root - square; }, 0, 1, x), std::sqrt(0.3));
    expect(mc::tan(x), std::tan(0.3));
    expect(mc::asin(x), std::asin(0.3));
    expect(mc::acos(x), std::acos(0.3));
    expect(mc::atan2(x, -1), std::atan2(0.3, -1));
    expect(mc::sinh(x), std::sinh(0.3));
    expect(mc::cosh(x), std::cosh(0.3));
    expect(mc::erf(x), std::erf(0.3));
    expect(mc::log10(x), std::log10(0.3));
    expect(mc::floor(-x), -1);
    expect(mc::fmod(x, 0.25), 0.05);
    at.likelihood(9 * mc::cos(mc::pi * (at(angle) - 0.9)));
  }
};

TEST(Promise, AnglesRootsAndTables) {
  const mc::Fit fit = mc::sample<Angle, mc::Move::differential>({}, short_run());
  expect_mean(fit, "angle", 0.9);
  for (int check = 1; check <= Angle::checks; ++check)
    EXPECT_NEAR(fit.summary()["error[" + std::to_string(check) + "]"].mean, 0, 1e-8) << check;
}

TEST(Promise, ParticlesAndAFittedReference) {
  const mc::Regression doses{"cbind(successes, failures) ~ dose", mc::Family::logistic, {"normal(0, 2)"}};
  mc::Options options = short_run();
  options.algorithm = mc::Algorithm::nested;
  options.particles = 32;
  const mc::Run nested = mc::fit(doses_table(), doses, options).run();
  expect_measures(nested.log_evidence.value(), exact_log_evidence);
  const mc::ParticleResult particles = nested.particles.value();
  EXPECT_EQ(particles.algorithm, mc::name(mc::Algorithm::nested));
  EXPECT_EQ(particles.particles, 32);
  EXPECT_GT(particles.stages, 0);
  EXPECT_GT(particles.effective_populations, 0);
  EXPECT_LE(particles.effective_populations, particles.populations);

  options = short_run();
  options.evidence = true;
  options.tempering = mc::Tempering{.reference = mc::Tempering::Reference::fitted};
  const mc::Run tempered = mc::fit(doses_table(), doses, options).run();
  expect_measures(tempered.evidence_check.value(), exact_log_evidence);
  const mc::FittedReference reference = tempered.reference.value();
  const mc::FittedReference::Mode& mode = reference.modes.at(0);
  EXPECT_NEAR(mode.weight.estimate + reference.elsewhere, 1, 1e-4);
  EXPECT_EQ(mode.location.size(), 2);
  EXPECT_GT(reference.components, 0);
  EXPECT_GT(reference.round_trips, 0);
  EXPECT_EQ(reference.ladder.back(), 1);
  EXPECT_EQ(reference.swap_rates.size() + 1, reference.ladder.size());
}

static_assert(requires(mc::Real x, mc::Vector v) {
  mc::scan(mc::nuts({x, v}), mc::stretch(v), mc::differential(v));
});

TEST(Promise, NutsWithoutAMapAndItsProgress) {
  const mc::Regression doses{"cbind(successes, failures) ~ dose", mc::Family::logistic, {"normal(0, 2)"}};
  mc::Options options = short_run();
  options.move = mc::Move::nuts;
  options.reparameterize = mc::Reparameterize::none;
  mc::Progress last{.phase = mc::Phase::prepare};
  options.progress = [&last](const mc::Progress& now) {
    EXPECT_TRUE(now.phase != mc::Phase::prepare || last.phase == mc::Phase::prepare);
    EXPECT_TRUE(now.phase != last.phase || now.fraction >= last.fraction || !now.setback.empty());
    last = now;
    return true;
  };
  const mc::Fit fit = mc::fit(doses_table(), doses, options);
  expect_mean(fit, "dose", exact_slope);
  EXPECT_EQ(fit.run().map, "");
  const mc::Run::Excess mixing = fit.run().mixing.value();
  EXPECT_GT(mixing.ratio, 0);
  EXPECT_LT(mixing.ratio, mixing.limit);
}

TEST(Promise, TheWaysToSampleHaveTheirNames) {
  const auto names = [](auto... choices) { return (... + (std::string(mc::name(choices)) + ' ')); };
  using Reference = mc::Tempering::Reference;
  EXPECT_EQ(names(mc::Move::nuts, mc::Move::stretch, mc::Move::differential), "nuts stretch differential ");
  EXPECT_EQ(names(mc::Algorithm::mcmc, mc::Algorithm::nested, mc::Algorithm::smc), "mcmc nested smc ");
  EXPECT_EQ(names(mc::Reparameterize::automatic, mc::Reparameterize::none), "auto none ");
  EXPECT_EQ(names(Reference::automatic, Reference::prior, Reference::fitted), "auto prior fitted ");
}

}  // namespace
}  // namespace promised
