// A user's own model is resumed, on another number of devices, unless its file has changed.
#include "examples/run_model.hpp"
#include "resume/runs.hpp"
#include "support/backends.hpp"

namespace mc::test {
namespace {

ON_EACH_BACKEND(ResumedModel);

TEST_P(ResumedModel, MakesTheSameExactDraws) {
  const ScratchFolder scratch;
  const Words environment = joined(model_cache(), {"GPUEMU_DEVICES=2"});
  const Words command{"run",
                      example("ising.hpp"),
                      example("data/ising.json"),
                      "--move",
                      "perfect",
                      "--chains",
                      "41",
                      "--seed",
                      "1",
                      "--backend",
                      std::string(name(GetParam()))};
  ASSERT_TRUE(
      has_ended(run_manychain(into(scratch / "whole", joined(command, {"--draws", "12"})), environment)));
  ASSERT_TRUE(
      has_ended(run_manychain(into(scratch / "out", joined(command, {"--draws", "5"})), environment)));

  Words resume{"resume", scratch / "out", "--draws", "12"};
  const Path edited =
      scratch.write("ising.hpp", read_file(example("ising.hpp")) + "constexpr int more = 1;\n");
  EXPECT_THAT(run_manychain(joined(resume, {"--model-file", edited}), environment).err,
              HasSubstr("the model is not the same"));
  if (on_cuda() && std::getenv("GPUEMU") != nullptr) resume = joined(resume, {"--devices", "0,1"});
  ASSERT_TRUE(has_ended(run_manychain(resume, environment)));
  EXPECT_TRUE(same_results(scratch / "out", scratch / "whole"));
  EXPECT_EQ(read_fit(scratch / "out").run().coalescence.value().draws,
            read_fit(scratch / "whole").run().coalescence.value().draws);
}

}  // namespace
}  // namespace mc::test
