// Builds examples/linking against an installed tree, and runs its programs.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "examples/run_model.hpp"

#if MANYCHAIN_HAS_CUDA
namespace mc::test {
namespace {

Outcome build_and_run(const std::string& program, const std::string& nvcc) {
  const ScratchFolder folder;
  const std::string prefix = folder / "a prefix";
  const std::string build = folder / "build";
  for (const Words& step : {Words{MANYCHAIN_CMAKE, "--install", MANYCHAIN_BINARY_DIR, "--prefix", prefix},
                            Words{MANYCHAIN_CMAKE, "-G", "Ninja", "-S", example("linking"), "-B", build,
                                  "-DCMAKE_PREFIX_PATH=" + prefix, "-DCMAKE_CUDA_COMPILER=" + nvcc},
                            Words{MANYCHAIN_CMAKE, "--build", build, "--target", program}}) {
    Outcome outcome = run_command(step);
    if (outcome.status != 0) return outcome;
    EXPECT_THAT(outcome.out, testing::Not(testing::HasSubstr("warning")));
  }
  return run_command({folder / "build" / program});
}

/// The numbers after a line's opening words.
std::istringstream after(const std::string& text, const std::string& opening) {
  return std::istringstream(text.substr(text.find(opening) + opening.size()));
}

void expect_exact_mean(const Outcome& outcome) {
  double mean = 0;
  double sd = 0;
  double error = 0;
  after(outcome.out, "\nmu ") >> mean >> sd >> error;
  EXPECT_NEAR(mean, 10 / 4.01, allowed_errors * error) << outcome;
  EXPECT_EQ(outcome.err, "") << "the library prints nothing";
}

TEST(Linking, FromCudaWithDataAndDrawsOnTheDevice) {
  const Outcome outcome = build_and_run("on_gpu", MANYCHAIN_NVCC);
  ASSERT_EQ(outcome.status, 0) << outcome;
  expect_exact_mean(outcome);
  double above = 0;
  after(outcome.out, "P(mu > 3) =") >> above;
  const double exact = std::erfc((3 - 10 / 4.01) * std::sqrt(4.01 / 2)) / 2;
  EXPECT_NEAR(above, exact, allowed_errors * std::sqrt(exact * (1 - exact) / 10'000));
}

}  // namespace
}  // namespace mc::test
#endif
