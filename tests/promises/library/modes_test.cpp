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

  options = short_run();
  options.evidence = true;
  options.tempering = mc::Tempering{.reference = mc::Tempering::Reference::fitted};
  const mc::Run tempered = mc::fit(doses_table(), doses, options).run();
  expect_measures(tempered.evidence_check.value(), exact_log_evidence);
  const mc::FittedReference reference = tempered.reference.value();
  EXPECT_NEAR(reference.modes.at(0).weight.estimate + reference.elsewhere, 1, 1e-4);
}

}  // namespace
}  // namespace promised
