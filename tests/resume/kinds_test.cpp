// The committed runs of the kinds that came with format 2 open, and extend to the exact answers.
#include <numbers>

#include "resume/runs.hpp"

namespace mc::test {
namespace {

class StoredKind : public testing::Test {
 protected:
  void SetUp() override {
    std::filesystem::copy(source_file("tests/resume/format_2_kinds"), scratch.path(),
                          std::filesystem::copy_options::recursive);
  }

  Fit extended(const std::string& name, const Words& goal = {"--until-ess", "4000"}) const {
    EXPECT_TRUE(has_ended(run_manychain(joined({"resume", scratch / name}, goal)))) << name;
    Fit found = read_fit(scratch / name);
    EXPECT_EQ(found.run().resumes, 1) << name;
    return found;
  }

  const ScratchFolder scratch;
};

TEST_F(StoredKind, AStanProgramOpensWithItsGeneratedQuantitiesAndItsMap) {
  const Fit before = read_fit(scratch / "stan");
  EXPECT_EQ(before.run().generated, 1);
  EXPECT_NEAR(before.draws()["twice"].values.back(), 2 * before.draws()["v"].values.back(), 1e-5);
  EXPECT_TRUE(has_ended(run_manychain({"report", scratch / "stan"})));
  EXPECT_THAT(read_file(scratch / "stan/report.html"), HasSubstr("twice"));

  const Fit after = extended("stan");
  EXPECT_THAT(after.run().map, HasSubstr("x scales with v"));
  EXPECT_TRUE(converges_to(after, {{"v", 0, 2}, {"twice", 0, 4}}));
}

TEST_F(StoredKind, EachNewMoveCarriesOn) {
  for (const auto& [name, move] :
       {std::pair("nuts", Move::nuts), {"stretch", Move::stretch}, {"differential", Move::differential}}) {
    const Fit found = extended(name);
    EXPECT_EQ(found.run().move, move);
    EXPECT_TRUE(converges_to(found, caesarean_posterior())) << name;
  }
}

TEST_F(StoredKind, ARunWithoutItsLikelihoodStaysSo) {
  EXPECT_TRUE(converges_to(extended("prior"), {{"antibiotics", 0, 3.162278}}));
}

TEST_F(StoredKind, EachWayBetweenModesKeepsItsEvidence) {
  // Each mode is a normal posterior, 5.8 sds from the other's side.
  constexpr double variance = 4 + 0.25;
  const double sd = std::hypot(3 * 4 / variance, std::sqrt(4 * 0.25 / variance));
  const double exact = std::log(2 / std::sqrt(2 * std::numbers::pi * variance)) - 9 / (2 * variance);
  for (const char* name : {"fitted", "nested", "smc"}) {
    const Fit found = extended(name, {"--draws", "200"});
    EXPECT_TRUE(agrees(found.summary(), {{"x", 0, sd}})) << name;
    const Evidence log_z = found.run().log_evidence.value();
    EXPECT_NEAR(log_z.estimate, exact, allowed_errors * log_z.se) << name;
    EXPECT_LT(log_z.se, 0.05) << name;
  }
}

TEST_F(StoredKind, ARunThatSavedNoChainsIsRepeated) {
  const Fit found = extended("repeated", {"--draws", "200"});
  EXPECT_EQ(found.run().draws, 200);
  EXPECT_TRUE(converges_to(found, {{"z[1]", 1, 2}, {"z[150]", 1, 2}}));
}

}  // namespace
}  // namespace mc::test
