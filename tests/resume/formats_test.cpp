// The committed run folders of each format open and carry on. They are never made again.
#include "resume/runs.hpp"

namespace mc::test {
namespace {

class StoredFormat : public testing::TestWithParam<int> {
 protected:
  /// A copy of the folder, which lies beside its data.
  Path copy_of(const std::string& name, const char* suffix = "") const {
    const Path stored = source_file("tests/resume/format_" + std::to_string(GetParam()) + suffix);
    std::filesystem::copy(
        stored, scratch_.path(),
        std::filesystem::copy_options::recursive | std::filesystem::copy_options::skip_existing);
    return scratch_ / name;
  }

  /// Of a sampler that was stopped while sampling.
  Fit carried_on(const std::string& name) const {
    const Path folder = copy_of(name, GetParam() == 1 ? "_samplers" : "");
    EXPECT_TRUE(is_in(folder, "sampling")) << name;
    EXPECT_TRUE(has_ended(run_manychain({"resume", folder}))) << name;
    Fit found = read_fit(folder);
    EXPECT_EQ(found.run().resumes, 1) << name;
    return found;
  }

 private:
  ScratchFolder scratch_;
};

INSTANTIATE_TEST_SUITE_P(, StoredFormat, testing::Values(1, 2), testing::PrintToStringParamName());

TEST_P(StoredFormat, AFinishedRunOpensReportsAndExtends) {
  const Path folder = copy_of("finished");
  const Fit before = read_fit(folder);
  EXPECT_EQ(before.run().seed, 1);
  EXPECT_EQ(before.draws().values.size(), 4 * 8 * 25);
  EXPECT_EQ(before.trace().statistics.draws, 25);
  EXPECT_TRUE(has_ended(run_manychain({"report", folder})));
  EXPECT_THAT(read_file(folder / "report.html"), HasSubstr("antibiotics"));

  ASSERT_TRUE(has_ended(run_manychain({"resume", folder})));
  EXPECT_EQ(read_fit(folder).draws().values, before.draws().values);
  EXPECT_NEAR(read_fit(folder).summary()["unplanned"].mean, before.summary()["unplanned"].mean, 1e-14);
  ASSERT_TRUE(has_ended(run_manychain({"resume", folder, "--draws", "4000"})));
  const Fit after = read_fit(folder);
  EXPECT_TRUE(std::ranges::equal(after.draws()[3].chain(7).first(25), before.draws()[3].chain(7)));
  EXPECT_TRUE(converges_to(after, caesarean_posterior()));
}

TEST_P(StoredFormat, InterruptedRunsCarryOn) {
  for (const char* name : {"in_warmup", "tempered"}) {
    const Path folder = copy_of(name);
    ASSERT_TRUE(has_ended(run_manychain({"resume", folder, "--draws", "4000"}))) << name;
    const Fit found = read_fit(folder);
    EXPECT_EQ(found.run().resumes, 1);
    EXPECT_TRUE(converges_to(found, caesarean_posterior())) << name;
  }
}

TEST_P(StoredFormat, EachKindOfMoveCarriesOnAsItWasTuned) {
  for (const auto& [name, least_acceptance] :
       {std::pair("hmc", 0.95), {"random_walk", 0.2}, {"gibbs", 0.999}, {"slice", 0.999}}) {
    const Fit found = carried_on(name);
    EXPECT_TRUE(converges_to(found, caesarean_posterior())) << name;
    EXPECT_GT(found.run().acceptance, least_acceptance) << name;
  }
}

TEST_P(StoredFormat, ALadderKeepsItsSumsInTheOrderOfItsRungs) {
  const Fit found = carried_on("evidence");
  EXPECT_TRUE(converges_to(found, caesarean_posterior()));
  const Evidence evidence = found.run().log_evidence.value();
  EXPECT_NEAR(evidence.estimate, caesarean_evidence(), allowed_errors * evidence.se);
  EXPECT_LT(evidence.se, 0.05);
}

TEST_P(StoredFormat, SimulatedTemperingKeepsItsWeights) {
  const Fit found = carried_on("simulated");
  EXPECT_TRUE(converges_to(found, caesarean_posterior()));
  // Reversed weights would keep every chain at one end.
  EXPECT_THAT(found.run().tempering.value().visits, testing::Each(testing::Gt(0.1)));
}

TEST_P(StoredFormat, JumpsCarryOn) {
  const Fit found = carried_on("selection");
  const Fit fresh = fit_caesarean({.seed = 2, .backend = Backend::cpu, .move = Move::reversible_jump});
  const Estimate &ours = found.summary()["included[unplanned]"],
                 &theirs = fresh.summary()["included[unplanned]"];
  EXPECT_NEAR(ours.mean, theirs.mean, allowed_errors * std::hypot(ours.mcse_mean, theirs.mcse_mean));
}

TEST_P(StoredFormat, ExactDrawsCarryOn) {
  EXPECT_TRUE(converges_to(carried_on("perfect"), {{"place[1]", 11.0 / 15, std::sqrt(194.0) / 15}}));
}

}  // namespace
}  // namespace mc::test
