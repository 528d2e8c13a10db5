// A quick run of a wide model does not save its chains, and `resume` gives what it would if it had.
#include "resume/runs.hpp"

namespace mc::test {
namespace {

class Repeating : public testing::Test {
 protected:
  void SetUp() override {
    const Path model =
        scratch.write("wide.stan", "parameters { vector[150] z; } model { z ~ std_normal(); }");
    const Words command{"run", model, "--backend", "cpu", "--seed", "1"};
    ASSERT_TRUE(has_ended(run_manychain(into(light, command))));
    ASSERT_TRUE(has_ended(run_manychain(into(saved, joined(command, {"--checkpoint-seconds", "600"})))));
  }

  const ScratchFolder scratch;
  const Path light = scratch / "light", saved = scratch / "saved";
};

TEST_F(Repeating, GivesTheSameResultsAgain) {
  EXPECT_TRUE(is_in(saved, "sampling"));
  for (const int resumes : {1, 2}) {
    EXPECT_LT(std::filesystem::file_size(light / "checkpoint.bin"), 500'000);
    std::filesystem::remove(light / "draws.csv");
    ASSERT_TRUE(has_ended(run_manychain({"resume", light})));
    EXPECT_TRUE(same_results(light, saved));
    EXPECT_EQ(read_fit(light).run().resumes, resumes);
    EXPECT_THAT(read_fit(light).run().notices, testing::Contains(HasSubstr("repeated from its seed")));
  }
}

TEST_F(Repeating, ComesBeforeAnExtension) {
  const Outcome shorter = run_manychain({"resume", light, "--draws", "5"});
  EXPECT_EQ(shorter.status, 2) << shorter;
  EXPECT_THAT(shorter.err, HasSubstr("draws a chain already"));
  const std::int64_t before = read_fit(saved).run().draws;
  for (const Words& goal : {Words{"--until-ess", "60000"}, Words{"--draws", "301"}}) {
    for (const Path& folder : {light, saved})
      ASSERT_TRUE(has_ended(run_manychain(joined({"resume", folder}, goal))));
    EXPECT_GT(read_fit(light).run().draws, before);
    EXPECT_TRUE(same_results(light, saved));
  }
  EXPECT_EQ(read_fit(light).run().draws, 301);
}

TEST_F(Repeating, ChangesNothingWhenItIsRefused) {
  const auto before = contents_of(light);
  const Outcome shorter = run_manychain({"resume", light, "--draws", "5", "--checkpoint-seconds", "0.001"});
  EXPECT_EQ(shorter.status, 2) << shorter;
  EXPECT_THAT(shorter.err, HasSubstr("draws a chain already"));
  EXPECT_TRUE(contents_of(light) == before);
}

#ifdef MANYCHAIN_MPIRUN
TEST_F(Repeating, WorksOnRanks) {
  ASSERT_TRUE(has_ended(run_command(on_ranks(2, {manychain_command(), "resume", light, "--draws", "301"}))));
  ASSERT_TRUE(has_ended(run_manychain({"resume", saved, "--draws", "301"})));
  EXPECT_TRUE(same_results(light, saved));
}
#endif

}  // namespace
}  // namespace mc::test
