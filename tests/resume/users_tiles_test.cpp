// A user's `X * at(w)` runs in tiles where the design is large, with and without tensor cores.
#include <gtest/gtest.h>

#include <sstream>

#include "resume/forms.hpp"

#if MANYCHAIN_HAS_CUDA
namespace mc::test {
namespace {

/// From the interpreter's report, over the kernels that have this in their name.
double count_of(const std::string& report, const std::string& kernel, const std::string& column) {
  std::istringstream lines(report);
  std::optional<std::ptrdiff_t> place;
  double total = 0;
  for (std::string line; std::getline(lines, line);) {
    std::istringstream row(line);
    std::vector<std::string> cells;
    for (std::string cell; std::getline(row, cell, '\t');) cells.push_back(cell);
    if (const auto found = std::ranges::find(cells, column); found != cells.end())
      place = found - cells.begin();
    if (place && line.find(kernel) != std::string::npos) total += std::stod(cells.at(*place));
  }
  return total;
}

/// Its intercept and its scale are no part of the product.
constexpr const char* users_regression = R"(#include <manychain/model.hpp>
struct Regression {
  mc::DataMatrix design;
  mc::Column y;
  mc::Real intercept;
  mc::Positive sigma;
  mc::Vector w;
  explicit Regression(mc::Builder& b)
      : design(b.columns({"x", "g", "h", "x", "g", "h", "x", "g"})), y(b.column("y")), intercept(b.real("intercept")),
        sigma(b.positive("sigma")), w(b.vector("w", 8)) {}
  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::normal(at(w), 0, 1));
    at.likelihood(mc::student(y, 4, at(intercept) + design * at(w), at(sigma)));
  }
};
)";

TEST(CudaForms, AUsersMatrixProductReachesTheTiles) {
  const ScratchFolder scratch;
  const auto command = [&](int rows) {
    return Words{"run", scratch.write("model.hpp", users_regression), fit_of(scratch, "", rows)[1], "--seed",
                 "7"};
  };
  expect_the_cpus_draws("tiles", "evaluate_model_chunks", command(150));
  const auto plan_of = [&](int rows, const Words& options = {}) {
    return run_manychain(joined(joined(command(rows), options), {"--backend", "cuda", "--dry-run"})).out;
  };
  EXPECT_THAT(plan_of(130'000), HasSubstr("in tiles"));
  EXPECT_THAT(plan_of(130'000, {"--move", "random-walk"}), HasSubstr("a block"));
  EXPECT_THAT(plan_of(20'000), HasSubstr("a block"));
}

TEST(CudaForms, ASumOverAllRowsThatEachChunkWouldRepeatRulesOutTheTiles) {
  const ScratchFolder scratch;
  std::string model = users_regression;
  const auto put_after = [&](std::string_view text, const char* more) {
    model.insert(model.find(text) + text.size(), more);
  };
  put_after("mc::Vector w;", " mc::Derived rss;");
  put_after(R"(b.vector("w", 8)))", R"(, rss(b.derived("rss")))");
  put_after("at(sigma)));", " at.report(rss, mc::sum(mc::square(y - design * at(w))));");
  const Outcome outcome = run_manychain({"run", scratch.write("model.hpp", model),
                                         fit_of(scratch, "", 130'000)[1], "--backend", "cuda", "--dry-run"});
  EXPECT_THAT(outcome.out, HasSubstr("a block")) << outcome;
}

TEST(CudaForms, AUsersMatrixProductReachesTheTensorCores) {
  if (std::getenv("GPUEMU") == nullptr) GTEST_SKIP() << "only the interpreter can be given tensor cores";
  const ScratchFolder scratch;
  const Words command{"run",
                      scratch.write("model.hpp", users_regression),
                      fit_of(scratch, "", 150)[1],
                      "--seed",
                      "7",
                      "--backend",
                      "cpu",
                      "--precision",
                      "single",
                      "--chains",
                      "32",
                      "--draws",
                      "4"};
  ASSERT_TRUE(has_ended(run_manychain(into(scratch / "out", command))));
  const double acceptance = read_fit(scratch / "out").run().acceptance;
  const GpuForm form("tiles");
  const Outcome outcome = run_manychain({"resume", scratch / "out", "--draws", "12", "--backend", "cuda"},
                                        {"GPUEMU_CAPABILITY=80", "GPUEMU_REPORT=-"});
  ASSERT_TRUE(has_ended(outcome));
  EXPECT_GT(count_of(outcome.err, "evaluate_model_chunks", "tensor"), 0);
  // A wrong density or gradient would end nearly all acceptance. Each of the first 128 has an sd of at most a
  // half.
  EXPECT_NEAR(read_fit(scratch / "out").run().acceptance, acceptance, allowed_errors * 0.5 / std::sqrt(128));
}

}  // namespace
}  // namespace mc::test
#endif
