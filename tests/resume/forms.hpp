// Sets a form of evaluating on a GPU beside the CPU, from one warm-up.
#pragma once

#include <cmath>

#include "resume/runs.hpp"
#include "support/gpu_form.hpp"

namespace mc::test {

/// Two crossed groupings, with more levels than a dense metric takes.
inline Words fit_of(const ScratchFolder& scratch, const char* formula, int rows) {
  std::string table = "y,x,g,h\n";
  for (int row = 0; row < rows; ++row) {
    const double x = std::sin(1.0 * row * row);
    const double effects = std::sin(row % 20 * 7) + std::sin(row % 263 * 5);
    table += std::to_string(std::lround(std::exp(1 + x / 2 + effects + std::sin(row * 3) / 2))) + "," +
             std::to_string(x) + "," + std::to_string(row % 20) + "," + std::to_string(row % 263) + "\n";
  }
  return {"fit", scratch.write("data.csv", table), formula, "--family", "poisson", "--seed", "7"};
}

/// An improper prior spares the interpreter the report's draws from it.
inline const Words flat{"--prior", "Intercept=flat"};

/// Warms up on the CPU, and goes on for a few draws both there and in the form. Returns the run.
inline Run expect_the_cpus_draws(const char* name, const char* kernel, const Words& command) {
  const ScratchFolder scratch;
  const Words few{"--backend", "cpu", "--precision", "double", "--chains", "5", "--draws", "4"};
  EXPECT_TRUE(has_ended(run_manychain(into(scratch / "cpu", joined(command, few)))));
  std::filesystem::copy(scratch / "cpu", scratch / "cuda");
  EXPECT_TRUE(has_ended(run_manychain({"resume", scratch / "cpu", "--draws", "8"})));
  const GpuForm form(name);
  const Outcome outcome =
      run_manychain({"resume", scratch / "cuda", "--draws", "8", "--backend", "cuda"}, {"GPUEMU_REPORT=-"});
  EXPECT_TRUE(has_ended(outcome));
  if (std::getenv("GPUEMU") != nullptr) {
    EXPECT_THAT(outcome.err, HasSubstr(kernel));
  }
  const Fit exact = read_fit(scratch / "cpu");
  const Fit found = read_fit(scratch / "cuda");
  EXPECT_THAT(found.draws().values, testing::Pointwise(testing::DoubleNear(1e-6), exact.draws().values));
  EXPECT_NEAR(found.summary().rows.back().mean, exact.summary().rows.back().mean, 1e-6);
  EXPECT_NEAR(found.run().acceptance, exact.run().acceptance, 1e-6);
  // Under simulated tempering a chain may rest, and a vector's lanes count that differently.
  if (std::ranges::count(command, "--simulated-tempering") == 0) {
    EXPECT_EQ(found.run().evaluations.sampling, exact.run().evaluations.sampling);
  }
  return exact.run();
}

}  // namespace mc::test
