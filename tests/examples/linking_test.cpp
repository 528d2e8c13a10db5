// Builds examples/linking and examples/batched against an installed tree, and runs their programs.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "examples/run_model.hpp"

#if MANYCHAIN_HAS_CUDA
namespace mc::test {
namespace {

/// Leaves the programs in the folder's `build`.
Outcome build_example(const ScratchFolder& folder, const std::string& project, const std::string& target) {
  const std::string nvcc = MANYCHAIN_NVCC;
  const std::string prefix = folder / "a prefix";
  const std::string build = folder / "build";
  Outcome outcome;
  for (const Words& step : {Words{MANYCHAIN_CMAKE, "--install", MANYCHAIN_BINARY_DIR, "--prefix", prefix},
                            Words{MANYCHAIN_CMAKE, "-G", "Ninja", "-S", example(project), "-B", build,
                                  "-DCMAKE_PREFIX_PATH=" + prefix, "-DCMAKE_CUDA_COMPILER=" + nvcc},
                            Words{MANYCHAIN_CMAKE, "--build", build, "--target", target}}) {
    outcome = run_command(step);
    if (outcome.status != 0) break;
    EXPECT_THAT(outcome.out, testing::Not(testing::HasSubstr("warning")));
  }
  return outcome;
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
  const ScratchFolder folder;
  const Outcome built = build_example(folder, "linking", "on_gpu");
  ASSERT_EQ(built.status, 0) << built;
  const Outcome outcome = run_command({folder / "build/on_gpu"});
  ASSERT_EQ(outcome.status, 0) << outcome;
  expect_exact_mean(outcome);
  double above = 0;
  after(outcome.out, "P(mu > 3) =") >> above;
  const double exact = std::erfc((3 - 10 / 4.01) * std::sqrt(4.01 / 2)) / 2;
  EXPECT_NEAR(above, exact, allowed_errors * std::sqrt(exact * (1 - exact) / 10'000));
}

TEST(Linking, BatchedLikelihoodsOnCuda) {
  const ScratchFolder folder;
  const Outcome built = build_example(folder, "batched", "all");
  ASSERT_EQ(built.status, 0) << built;
  for (const std::string program : {"with_kernel", "with_cublas"}) {
    // cuBLAS carries its own runtime, which the interpreter cannot stand in for.
    if (program == "with_cublas" && (std::getenv("GPUEMU") != nullptr || !exists(folder / "build" / program)))
      continue;
    const Outcome outcome = run_command({folder / "build" / program});
    ASSERT_EQ(outcome.status, 0) << outcome;
    for (const auto& [name, exact] : {std::pair("\nw[1] ", 1), {"\nw[2] ", 2}, {"\nw[3] ", -1}}) {
      double mean = 0;
      double sd = 0;
      double error = 0;
      after(outcome.out, name) >> mean >> sd >> error;
      EXPECT_NEAR(mean, exact, allowed_errors * error + 0.0005) << "it is printed to three places\n"
                                                                << outcome;
    }
  }
}

TEST(Linking, ACudaProgramThatFallsBackToTheCpuSaysSo) {
  const ScratchFolder folder;
  const std::string source = folder.write("main.cu", R"(
    #include <iostream>
    #include <manychain/sample.hpp>
    #include "location.hpp"
    int main() {
      mc::Data data;
      data.set("y", std::vector<double>{1, 2, 3, 4});
      const mc::Fit fit = mc::sample<Location, mc::Move::random_walk>(data, {.chains = 32, .max_seconds = 0.5});
      std::cout << name(fit.run().backend) << '\n';
      for (const std::string& notice : fit.run().notices) std::cout << notice << '\n';
    })");
  const std::string library = std::filesystem::path(MANYCHAIN_LIBRARY).parent_path();
  const Outcome built = run_command({MANYCHAIN_NVCC, source, "-o", folder / "main", "-std=c++20",
                                     "-arch=sm_80", "-cudart=shared", "--expt-relaxed-constexpr",
                                     "-I" + example("linking"), "-I" + source_file("include").string(),
                                     std::string("-I") + MANYCHAIN_BINARY_DIR + "/include", "-L" + library,
                                     "-lmanychain", "-Xlinker=-rpath=" + library});
  ASSERT_EQ(built.status, 0) << built;

  using testing::AllOf, testing::HasSubstr, testing::StartsWith;
  const auto falls_back = [](const char* cause) {
    return AllOf(StartsWith("cpu\n"), HasSubstr("It ran on the CPU"), HasSubstr(cause),
                 HasSubstr("device memory"));
  };
  EXPECT_THAT(run_command({folder / "main"}, {"GPUEMU_DEVICES=0", "CUDA_VISIBLE_DEVICES="}).out,
              falls_back("no "));
  if (std::getenv("GPUEMU") == nullptr) return;
  // The library's own code loads on this GPU, and the program's does not.
  EXPECT_THAT(run_command({folder / "main"}).out,
              falls_back("build your program with -DCMAKE_CUDA_ARCHITECTURES=75"));
  EXPECT_THAT(run_command({folder / "main"}, {"GPUEMU_CAPABILITY=80"}).out,
              AllOf(StartsWith("cuda\n"), testing::Not(HasSubstr("CPU"))));
}

}  // namespace
}  // namespace mc::test
#endif
