// Whole runs of `manychain fit`: what they print and write, and how they end.
#include <gmock/gmock.h>

#include <array>
#include <nlohmann/json.hpp>

#include "cli/caesarean.hpp"
#include "support/reseeding.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

Words split(const std::string& text, char separator) {
  Words parts;
  std::istringstream in(text);
  for (std::string part; std::getline(in, part, separator);) parts.push_back(part);
  return parts;
}

void expect_exact_posterior(const std::string& summary) {
  struct Exact {
    const char* variable;
    double mean, sd;
  };
  // By quadrature.
  constexpr std::array<Exact, 4> exact{{{"Intercept", -1.096318, 0.218487},
                                        {"unplanned", 0.606566, 0.246438},
                                        {"risk_factors", 1.198324, 0.255216},
                                        {"antibiotics", -1.907770, 0.266346}}};
  const Words lines = split(summary, '\n');
  ASSERT_EQ(lines.size(), exact.size() + 1);
  ASSERT_THAT(
      lines[0],
      StartsWith(
          "variable,mean,sd,mcse_mean,q5,median,q95,ess_mean,ess_bulk,ess_tail,rhat,rhat_nested,mcse_sd"));
  for (std::size_t row = 0; row < exact.size(); ++row) {
    const Words cells = split(lines[row + 1], ',');
    EXPECT_EQ(cells.at(0), exact[row].variable);
    EXPECT_NEAR(std::stod(cells.at(1)), exact[row].mean, 4 * std::stod(cells.at(3)));
    EXPECT_NEAR(std::stod(cells.at(2)), exact[row].sd, 4 * std::stod(cells.at(12)));
    EXPECT_GE(std::stod(cells.at(7)), 10000);
  }
}

void expect_caesarean_run(const std::string& backend) {
  const ScratchFolder scratch;
  const auto out = scratch / "out";
  const Outcome outcome = run_manychain(
      caesarean_with({"--chains", "4096", "--seed", "1", "--output", out, "--backend", backend}));
  ASSERT_EQ(outcome.status, 0) << outcome;
  EXPECT_THAT(outcome.out, HasSubstr("4,096 chains"));
  EXPECT_THAT(outcome.out, HasSubstr("\nantibiotics "));
  EXPECT_THAT(outcome.out, HasSubstr("\nConverged"));
  EXPECT_THAT(outcome.err, HasSubstr("Sampling"));
  EXPECT_THAT(outcome.err, Not(HasSubstr("\r")));
  EXPECT_THAT(names_in(out), testing::ElementsAre("checkpoint.bin", "draws.csv", "inputs.cbor", "report.html",
                                                  "run.json", "summary.csv", "trace.cbor"));
  expect_exact_posterior(read_file(out / "summary.csv"));

  const auto run = nlohmann::json::parse(read_file(out / "run.json"));
  for (const char* field : {"/version", "/device", "/precision", "/draws", "/warnings", "/acceptance",
                            "/divergences", "/seconds/compile", "/seconds/warmup", "/seconds/sampling",
                            "/evaluations/warmup", "/evaluations/sampling"}) {
    EXPECT_TRUE(run.contains(nlohmann::json::json_pointer(field))) << field;
  }
  EXPECT_EQ(run.at("format"), 1);
  EXPECT_EQ(run.at("seed"), reseeded(1));
  EXPECT_EQ(run.at("backend"), backend);
  EXPECT_EQ(run.at("move"), "hmc");
  EXPECT_EQ(run.at("chains"), 4096);
  EXPECT_EQ(run.at("converged"), true);

  const Words draws = split(read_file(out / "draws.csv"), '\n');
  EXPECT_EQ(draws.at(0), "chain,draw,Intercept,unplanned,risk_factors,antibiotics");
  EXPECT_THAT(draws.at(1), StartsWith("1,1,"));
  EXPECT_EQ(draws.size() - 1,
            run.at("stored_chains").get<std::size_t>() * run.at("stored_draws").get<std::size_t>());
}

TEST(FitCommand, GivesTheCaesareanPosterior) { expect_caesarean_run("cpu"); }

TEST(FitCommand, GivesTheCaesareanPosteriorOnCuda) {
  if (MANYCHAIN_HAS_CUDA == 0) GTEST_SKIP() << "built without CUDA";
  expect_caesarean_run("cuda");
}

TEST(FitCommand, WritesTheSameBytesOnAnyNumberOfThreads) {
  const ScratchFolder out;
  const auto files = [&](const char* threads, const char* seed) {
    const Outcome outcome =
        run_manychain(caesarean_with({"--chains", "777", "--seed", seed, "--backend", "cpu", "--threads",
                                      threads, "--output", out.path(), "--force"}));
    EXPECT_EQ(outcome.status, 0) << outcome;
    return read_file(out / "summary.csv") + read_file(out / "draws.csv");
  };
  const std::string one = files("1", "5");
  EXPECT_TRUE(files("2", "5") == one);
  EXPECT_TRUE(files("3", "5") == one);
  EXPECT_FALSE(files("1", "6") == one);
}

TEST(FitCommand, PassesItsOptionsOn) {
  const ScratchFolder scratch;
  const auto data = scratch.write("data.txt", "y|x\n1,5|1\n2,1|2\n2,4|3\n4,0|4\n4,9|5\n");
  const Outcome outcome =
      RunningCommand(
          joined({manychain_command(), "fit", "--prior", "normal(0, 7)", "-", "y ~ x",
                  "--prior=sigma=exponential(2)", "--output", scratch / "out"},
                 split("--separator | --decimal , --encoding utf-8 --standardize --chains 1e2 --draws 050 "
                       "--warmup 300 --seed 18446744073709551615 --move random-walk --precision double "
                       "--backend cpu --keep all --quiet",
                       ' ')),
          {}, data)
          .finish();
  ASSERT_THAT(outcome.status, testing::AnyOf(0, 3)) << outcome;
  EXPECT_THAT(outcome.err, Not(HasSubstr("Sampling")));
  const auto run = nlohmann::json::parse(read_file(scratch / "out/run.json"));
  EXPECT_EQ(run.at("seed").dump(), "18446744073709551615");
  EXPECT_EQ(run.at("stored_chains"), 100);
  EXPECT_EQ(run.at("stored_draws"), 50);
  EXPECT_EQ(run.at("move"), "random-walk");
  EXPECT_EQ(run.at("precision"), "double");
  EXPECT_THAT(run.at("priors").at("x").dump(), HasSubstr("normal(0, 7)"));
  EXPECT_THAT(run.at("priors").at("sigma").dump(), HasSubstr("exponential(2)"));
}

TEST(FitCommand, GivesTheDatasNoticesOnceAndFirstAndPrintsTheBaseline) {
  const ScratchFolder scratch;
  const auto data = scratch.write("data.csv", "y,g\n1,north\n2,south\nNA,south\n3,north\n5,south\n");
  const Words command{"fit", data, "y ~ g", "--seed", "1", "--backend", "cpu"};
  const Outcome outcome = run_manychain(command);
  EXPECT_THAT(outcome.err, StartsWith("Notice: Dropped 1 of 5 rows"));
  EXPECT_EQ(outcome.err.find("Dropped"), outcome.err.rfind("Dropped"));
  EXPECT_THAT(outcome.out, HasSubstr("\nBaseline g = north\n"));
  EXPECT_THAT(run_manychain(joined(command, {"--dry-run"})).err, StartsWith("Notice: Dropped 1 of 5 rows"));
  EXPECT_EQ(run_manychain(joined(command, {"--dry-run", "--quiet"})).err, "");
}

TEST(FitCommand, DistrustsSeparableDataUnderAFlatPrior) {
  const ScratchFolder scratch;
  const auto data = scratch.write("data.csv", "y,x\n0,-3\n0,-2\n0,-1\n1,1\n1,2\n1,3\n");
  const Outcome outcome = run_manychain({"fit", data, "y ~ x", "--family", "logistic", "--prior", "flat",
                                         "--seed", "1", "--backend", "cpu", "--output", scratch / "out"});
  ASSERT_EQ(outcome.status, 3) << outcome;
  EXPECT_THAT(outcome.out, HasSubstr("Not converged: do not trust these results.\n  - "));
  EXPECT_THAT(outcome.err, HasSubstr("Warning: "));
  EXPECT_EQ(nlohmann::json::parse(read_file(scratch / "out/run.json")).at("converged"), false);
}

TEST(FitCommand, ReportsAFailedCudaLaunch) {
  if (MANYCHAIN_HAS_CUDA == 0 || std::getenv("GPUEMU") == nullptr) {
    GTEST_SKIP() << "needs the PTX interpreter";
  }
  const ScratchFolder scratch;
  const Outcome outcome =
      run_manychain(caesarean_with({"--chains", "64", "--backend", "cuda", "--output", scratch / "out"}),
                    {"GPUEMU_FAIL_LAUNCH=5"});
  EXPECT_EQ(outcome.status, 1) << outcome;
  EXPECT_THAT(outcome.err, HasSubstr("manychain: "));
  EXPECT_THAT(names_in(scratch / "out"), testing::ElementsAre("checkpoint.bin"));
}

TEST(FitCommand, PrintsTheTableThoughTheFilesCannotBeWritten) {
  const ScratchFolder out;
  const Outcome outcome =
      run_command(joined({"sh", "-c", "ulimit -f 64; exec \"$@\"", "sh", manychain_command()},
                         caesarean_with({"--backend", "cpu", "--output", out.path()})));
  EXPECT_EQ(outcome.status, 1) << outcome;
  EXPECT_THAT(outcome.out, HasSubstr("\nantibiotics "));
  EXPECT_THAT(outcome.err, HasSubstr("File too large"));
  EXPECT_THAT(names_in(out.path()), testing::ElementsAre("checkpoint.bin"));
}

TEST(FitCommand, StopsOnASignal) {
  for (const int signal : {SIGINT, SIGTERM}) {
    RunningCommand command(
        joined({manychain_command()}, caesarean_with({"--backend", "cpu", "--draws", "1e6"})));
    ASSERT_TRUE(command.wait_for("Sampling"));
    command.send(signal);
    const Outcome outcome = command.finish();
    EXPECT_EQ(outcome.status, 128 + signal) << outcome;
    EXPECT_THAT(outcome.err, HasSubstr("interrupted; nothing was written"));
  }
}

}  // namespace
}  // namespace mc::test
