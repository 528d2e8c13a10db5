// What the particles show of an evidence that comes from the sampler's own output.
#include <gmock/gmock.h>

#include <manychain/sample.hpp>

#include "support/posterior.hpp"

namespace mc::test {
namespace {

/// The posterior is normal(0, 1), and the evidence is 1 unless a constant is wrong.
struct WithConstants {
  Number of_prior, of_conditional;
  Real x;

  explicit WithConstants(Builder& b)
      : of_prior(b.number("prior")), of_conditional(b.number("conditional")), x(b.real("x")) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(normal(at(x), 0, 10) + of_prior);
    at.likelihood(normal(at(x), 0, 1) - normal(at(x), 0, 10));
  }

  MC_FN auto sampler() const {
    return gibbs(
        x, [this](auto& state, Random& random) { state(x) = random.normal(); },
        [this](const auto& state) { return normal(state(x), 0, 1) + of_conditional; });
  }
};

Run run_with(double of_prior, double of_conditional) {
  return sample<WithConstants, Move::gibbs>(Data().set("prior", of_prior).set("conditional", of_conditional),
                                            {.seed = 1, .backend = Backend::cpu, .evidence = true})
      .run();
}

TEST(SecondEstimate, ConfirmsASoundOne) {
  const mc::Run run = run_with(0, 0);
  EXPECT_THAT(run.warnings, testing::IsEmpty());
  EXPECT_NEAR(run.evidence_check.value().estimate, 0, allowed_errors * run.evidence_check.value().se);
}

TEST(SecondEstimate, ShowsAConditionalThatLacksItsConstant) {
  EXPECT_THAT(run_with(0, 0.9).warnings, testing::ElementsAre(testing::HasSubstr("disagree")));
}

TEST(SecondEstimate, ShowsAPriorThatLacksItsConstant) {
  EXPECT_THAT(run_with(std::log(0.5), 0).warnings,
              testing::ElementsAre(testing::HasSubstr("integrates to 0.")));
}

}  // namespace
}  // namespace mc::test
