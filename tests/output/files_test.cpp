// summary.csv, draws.csv and run.json, and the folder that they go to.
#include <gmock/gmock.h>
#include <sys/resource.h>

#include <csignal>
#include <limits>
#include <nlohmann/json.hpp>

#include <manychain/error.hpp>
#include <manychain/fit.hpp>

#include "files/folder.hpp"
#include "support/scratch_folder.hpp"

namespace mc::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

Fit fit_with_draws(Draws draws, Precision precision = Precision::float64) {
  Run run;
  run.precision = precision;
  return {run, {}, std::move(draws)};
}

std::string written(const Fit& fit, const char* file) {
  const ScratchFolder folder;
  fit.write(folder.path());
  return read_file(folder / file);
}

TEST(SummaryFile, HasItsColumnsInFullPrecision) {
  const Estimate row{"theta[1]", 0.1 + 0.2, 2, 3, 12, 7, 13, 11, 14, 4, 5, 6, 8, 9, 10, "low ESS"};
  const Estimate undefined{.variable = "m[1,2]", .mean = -std::numeric_limits<double>::infinity()};
  EXPECT_EQ(written(Fit({}, {{row, undefined}}, {}), "summary.csv"),
            "variable,mean,sd,mcse_mean,q5,median,q95,ess_mean,ess_bulk,ess_tail,rhat,rhat_nested,"
            "mcse_sd,ess_sd,rhat_classical,status\n"
            "theta[1],0.30000000000000004,2,3,4,5,6,7,8,9,10,11,12,13,14,low ESS\n"
            "\"m[1,2]\",-Inf,NA,NA,NA,NA,NA,NA,NA,NA,NA,NA,NA,NA,NA,\n");
}

TEST(DrawsFile, HasARowForEachChainAndDraw) {
  const Draws draws{{"a", "b"}, 2, 2, {1, 2, 3, 4, 0.5, -1e-300, Estimate::undefined, 8}};
  EXPECT_EQ(written(fit_with_draws(draws), "draws.csv"),
            "chain,draw,a,b\n1,1,1,0.5\n1,2,2,-1e-300\n2,1,3,NA\n2,2,4,8\n");
}

TEST(DrawsFile, ShortensOnlyTheFloatsOfASinglePrecisionRun) {
  const Draws draws{{"a", "b"}, 1, 1, {0.1F, 3e9 + 0.25}};
  EXPECT_THAT(written(fit_with_draws(draws, Precision::float32), "draws.csv"),
              HasSubstr("1,1,0.1,3000000000.25\n"));
  EXPECT_THAT(written(fit_with_draws(draws), "draws.csv"), HasSubstr("1,1,0.10000000149011612,"));
}

TEST(DrawsFile, KeepsAwkwardNamesAsText) {
  const Draws draws{{R"(a,"b")", "=1+1", "+x", "-x", "@x", "two\nlines", "<b>x"}, 0, 0, {}};
  EXPECT_EQ(written(fit_with_draws(draws), "draws.csv"),
            R"(chain,draw,"a,""b""","'=1+1","'+x","'-x","'@x","two)"
            "\nlines\",<b>x\n");
}

TEST(RunFile, HoldsTheSettingsAndStaysValid) {
  mc::Run run;
  run.seed = std::numeric_limits<std::uint64_t>::max();
  run.precision = Precision::float32;
  run.move = Move::random_walk;
  run.model = {{"data", "caf\xe9.csv"}};
  run.warnings = {"a \"warning\""};
  run.seconds.sampling = 1.5;
  run.evaluations.warmup = 7;
  const auto json = nlohmann::json::parse(written(Fit(run, {}, {}), "run.json"));
  EXPECT_EQ(json.at("format"), 1);
  EXPECT_EQ(json.at("seed").dump(), "18446744073709551615");
  EXPECT_EQ(json.at("precision"), "single");
  EXPECT_EQ(json.at("move"), "random-walk");
  EXPECT_EQ(json.at("model").at("data"), "caf\uFFFD.csv");
  EXPECT_EQ(json.at("converged"), false);
  EXPECT_EQ(json.at("warnings").at(0), run.warnings[0]);
  EXPECT_EQ(json.at("seconds").at("sampling"), 1.5);
  EXPECT_EQ(json.at("evaluations").at("warmup"), 7);
  EXPECT_TRUE(json.at("rounding_noise").is_null());
}

TEST(OutputFolder, IsCreatedAndThenRefusedWithoutForce) {
  const ScratchFolder scratch;
  const auto folder = scratch / "new/out";
  detail::check_output(folder);
  EXPECT_THAT(names_in(scratch.path()), testing::IsEmpty());

  fit_with_draws({{"old"}, 0, 0, {}}).write(folder);
  const Fit fit = fit_with_draws({{"new"}, 0, 0, {}});
  EXPECT_THAT([&] { fit.write(folder); }, ThrowsMessage<InputError>(HasSubstr("--force")));
  EXPECT_EQ(read_file(folder / "draws.csv"), "chain,draw,old\n");
  fit.write(folder, {.force = true});
  EXPECT_EQ(read_file(folder / "draws.csv"), "chain,draw,new\n");
  EXPECT_THAT(names_in(folder),
              ElementsAre("draws.csv", "report.html", "run.json", "summary.csv", "trace.cbor"));
}

TEST(OutputFolder, CannotBeAFileOrLieUnderOne) {
  const ScratchFolder scratch;
  const auto file = scratch.write("file", "");
  for (const auto& folder : {file, file / "out"}) {
    EXPECT_THAT([&] { detail::check_output(folder, {.force = true}); },
                ThrowsMessage<InputError>(HasSubstr("is not a folder")));
  }
  EXPECT_THROW(detail::check_output(""), InputError);
}

TEST(OutputFolder, KeepsTheEarlierRunWhenAWriteFails) {
  const ScratchFolder folder;
  fit_with_draws({{"old"}, 0, 0, {}}).write(folder.path());
  const Fit large = fit_with_draws({{"new"}, 100, 100, std::vector<double>(10000, 0.1)});

  rlimit before{};
  ASSERT_EQ(::getrlimit(RLIMIT_FSIZE, &before), 0);
  const rlimit small{4096, before.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  ASSERT_EQ(::setrlimit(RLIMIT_FSIZE, &small), 0);
  EXPECT_THAT([&] { large.write(folder.path(), {.force = true}); },
              ThrowsMessage<RunError>(HasSubstr("draws.csv")));
  ::setrlimit(RLIMIT_FSIZE, &before);
  std::signal(SIGXFSZ, handler);

  EXPECT_EQ(read_file(folder / "draws.csv"), "chain,draw,old\n");
  EXPECT_THAT(names_in(folder.path()),
              ElementsAre("draws.csv", "report.html", "run.json", "summary.csv", "trace.cbor"));
}

}  // namespace
}  // namespace mc::test
