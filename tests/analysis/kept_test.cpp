// What a run's folder keeps for later analyses, and what is asked for where it has not.
#include <gmock/gmock.h>

#include "analysis/line.hpp"
#include "analysis/simulated.hpp"
#include "support/command.hpp"
#include "support/reference_data.hpp"
#include "support/refusal.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;

TEST(KeptInputs, OfTheFirstReleaseAreAskedFor) {
  const std::string run = source_file("tests/resume/format_1/finished");
  for (const char* command : {"predict", "loo"}) {
    const Outcome bare = run_manychain({command, run});
    EXPECT_EQ(bare.status, 2);
    EXPECT_THAT(bare.err, HasSubstr("--fitted-data"));
    const Outcome given =
        run_manychain({command, run, "--fitted-data", source_file("tests/resume/format_1/data.csv")});
    EXPECT_THAT(given.out, HasSubstr(command[0] == 'p' ? "expected[1]" : "elpd_loo")) << given;
  }
}

TEST(KeptInputs, AsTheyWereStoredStillPredict) {
  const Fit fit = read_fit(source_file("tests/analysis/stored/curve"));
  const Table rows = read_table(source_file("tests/analysis/stored/data.csv"));
  const Prediction found = predict(fit, rows);
  const Table then = read_table(source_file("tests/analysis/stored/expected.csv"));
  for (std::size_t row = 0; row < rows.rows(); ++row)
    EXPECT_NEAR(found.summary.rows[row].mean, then.column("mean").values[row], 1e-9);
  EXPECT_EQ(loo(fit, {.refits = 0}).rows.size(), rows.rows());
}

TEST(KeptInputs, OfALargeTableServeNewRowsAndCheckTheOldOnes) {
  constexpr std::size_t count = 2'600'000;
  std::vector<double> x(count), y(count);
  for (std::size_t row = 0; row < count; ++row) {
    x[row] = static_cast<double>(row % 5);
    y[row] = 2 * x[row] + static_cast<double>(row % 3);
  }
  const Table table = Table().add("x", x).add("y", y);
  const Fit found = fit(table, {"y ~ x"}, Line::on_cpu);
  EXPECT_NEAR(predict(found, Table().add("x", {3})).summary["expected[1]"].mean, 7, 1e-3);
  EXPECT_THAT(refusal_of([&] { loo(found); }), HasSubstr("--fitted-data"));
  y[5] += 1;
  EXPECT_THAT(refusal_of([&] { with_data(found, Table().add("x", x).add("y", y)); }),
              HasSubstr("its values differ"));
}

TEST(KeptInputs, ThatAreDamagedAreRefusedOrStillServe) {
  const ScratchFolder folder;
  std::filesystem::copy(source_file("tests/analysis/stored/curve"), folder.path());
  const std::string whole = read_file(folder / "inputs.cbor");
  int refusals = 0;
  for (std::size_t place = 0; place < whole.size(); place += 3) {
    std::string bytes = whole;
    bytes[place] = static_cast<char>(bytes[place] ^ (1 << place % 8));
    folder.write("inputs.cbor", bytes);
    refusals += refusal_of([&] { predict(read_fit(folder.path()), {.threads = 1}); }) == "nothing was refused"
                    ? 0
                    : 1;
  }
  EXPECT_GT(refusals, 50);
}

TEST(KeptInputs, GiveTheReportItsPlotsAndKeepNamesAsText) {
  const ScratchFolder folder;
  for (const char* name : {"Slopes", "Ordinal", "InflatedPoisson", "Survival"}) {
    Simulation data(3, false);
    const Simulated& own = simulated_called(name);
    own.simulate(data);
    std::vector<std::string> sides(Simulation::rows - 1, "<i>left");
    std::fill_n(sides.begin(), 15, "right\n}");
    const Table table = data.table().add("<b>side\n*/", sides);
    Regression regression = own.regression();
    regression.formula += " + `<b>side\n*/`";
    fit(table, regression, {.chains = 128, .draws = 8, .seed = 1, .backend = Backend::cpu})
        .write(folder / name);
    const std::string page = read_file(folder / name / "report.html");
    for (const char* part : {"plot coefficients", "plot effect", "plot calibration", "Data and replicates"})
      EXPECT_NE(page.find(part), std::string::npos) << name << ": " << part;
    for (const char* bad : {"<b>side", "<i>left", " nan", "Mnan"})
      EXPECT_EQ(page.find(bad), std::string::npos) << bad;
    write_report(read_fit(folder / name), folder / "again.html");
    EXPECT_TRUE(read_file(folder / "again.html") == page) << name;
  }
  write_report(Line().in_stan("y ~ normal(mu, 1);",
                              "generated quantities { array[N] real y_rep = normal_rng(mu, 1); }"),
               folder / "stan.html");
  EXPECT_THAT(read_file(folder / "stan.html"), HasSubstr("Replicates of y"));
}

TEST(Intervals, OfAnyWidthAreWrittenAndReadBack) {
  const ScratchFolder folder;
  const Fit found = fit(Line().table(), {"y ~ x"},
                        {.seed = 1, .backend = Backend::cpu, .output = folder.path(), .interval = 0.89});
  const Summary read = read_fit(folder.path()).summary();
  EXPECT_EQ(read.interval, 0.89);
  EXPECT_NEAR(read["x"].lower, quantile(found.draws()["x"], 0.055), 1e-12);
  EXPECT_NEAR(read["x"].upper, quantile(found.draws()["x"], 0.945), 1e-12);
  EXPECT_THAT(read_file(folder / "report.html"), HasSubstr("94.5%"));
  EXPECT_THAT(run_manychain({"summary", folder.path(), "--interval", "0.5"}).out,
              testing::ContainsRegex("q25 .*q75"));
  EXPECT_EQ(run_manychain({"summary", folder.path(), "--interval", "95"}).status, 2);
}

}  // namespace
}  // namespace mc::test
