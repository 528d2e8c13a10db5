// What the report holds, in what order, and how large it can get.
#include <gmock/gmock.h>

#include <cmath>

#include "output/made_fit.hpp"
#include "report/page.hpp"

namespace mc::test {
namespace {

using detail::report_page;
constexpr std::size_t five_megabytes = 5'000'000;

// Unlike HasSubstr, a failure does not print the whole page.
bool has(const std::string& page, const std::string& text) { return page.find(text) != std::string::npos; }

std::string first_after(const std::string& page, const std::string& place, const std::string& lead) {
  const std::size_t start = page.find(lead, page.find(place)) + lead.size();
  return page.substr(start, page.find('<', start) - start);
}

TEST(Report, OpensWithTheVerdictAndHoldsEverySection) {
  MadeRun made(normal_draws({"a", "b"}, 16, 40));
  EXPECT_EQ(first_after(report_page(made.fit()), "<body>", "<h1>"), "Converged");
  made.run.warnings = {"b drifts. Try a longer --warmup."};
  const std::string page = report_page(made.fit());
  std::size_t place = 0;
  for (const char* text :
       {"<h1>Not converged", "Try a longer <code>--warmup</code>.", "log evidence, by Chib",
        "\u221226.030 \u00B1 0.012", "<table>", "plot density", "line prior", "plot trace", "plot rank",
        "plot autocorrelation", "plot pair", "dots divergent", "plot warmup", "plot ladder", "plot swaps",
        "plot replicas", "slice of tau<td>0.625<td>0.50"}) {
    place = page.find(text, place);
    ASSERT_NE(place, std::string::npos) << text;
  }
}

TEST(Report, KeepsUsersTextAsText) {
  MadeRun made(normal_draws(awkward_names, 4, 20));
  const std::string attack = "</title><b>x";
  made.run.model = made.run.priors = {{attack, attack}};
  made.run.warnings = made.run.notices = {attack + " --a<b>x"};
  made.run.device = made.run.metric = made.run.parts[0].name = attack;
  made.run.log_evidence = {{-26.03, 0.012}, attack};
  made.run.tempering->swaps = attack;
  Summary summary = summarize(made.draws);
  summary.rows[0].status = attack;
  const std::string page = report_page({made.run, summary, made.draws, {}, made.trace});
  EXPECT_FALSE(has(page, "<b>x"));
  for (const char* heading : {"<h3>&lt;b&gt;x<", "<h3>=1+1<", "<h3>a,&quot;b&quot;<"})
    EXPECT_TRUE(has(page, heading)) << heading;
}

TEST(Report, ShowsTheWorstOfFiveThousandVariablesFirst) {
  MadeRun made(normal_draws(elements_of("z", 5000), 8, 24));
  const std::size_t size = made.draws.chains * made.draws.draws;
  for (std::size_t index = 0; index < size; ++index) {
    made.draws.values[4320 * size + index] += index < size / 2 ? 0 : 20;
    made.draws.values[77 * size + index] -= 5 * made.trace.statistics["diverged"].values[index];
  }
  made.run.warnings = {"The chains disagree."};
  const std::string page = report_page(made.fit());
  EXPECT_LT(page.size(), five_megabytes);
  EXPECT_EQ(first_after(page, "id=estimates", "<tr><th>"), "z[4321]");
  EXPECT_EQ(first_after(page, "id=variables", "<h3>"), "z[4321]");
  EXPECT_EQ(first_after(page, "id=pairs", "<b style=\"grid-area:5/2\">"), "z[78]");
  EXPECT_TRUE(has(page, "<th>z[5000]<"));
}

TEST(Report, OfAConvergedRunKeepsTheModelsOrderWithGroupEffectsLast) {
  const auto page_of = [](std::vector<std::string> names, const mc::Run::Texts& model) {
    names.insert(names.end(), {"b[1]", "b[2]", "sd_g"});
    mc::Run run;
    run.model = model;
    Summary summary;
    // Each is worse than the one before.
    for (const std::string& name : names) {
      summary.rows.push_back({.variable = name, .ess_mean = 1e4 - static_cast<double>(summary.rows.size())});
    }
    return report_page({run, summary, {}});
  };
  using testing::ContainsRegex;
  EXPECT_THAT(page_of(elements_of("z", 50), {}),
              ContainsRegex(R"(<th>b\[1.*<th>b\[2.*<th>sd_g.*<th>z\[1\].*<th>z\[50)"));
  EXPECT_THAT(page_of(elements_of("g", 2), {}), ContainsRegex(R"(<th>g\[1.*<th>g\[2.*<th>b\[1.*<th>sd_g)"));
  EXPECT_THAT(page_of(elements_of("g", 2), {{"formula", "y ~ (1 | g)"}}),
              ContainsRegex(R"(<th>b\[1.*<th>sd_g.*<th>g\[1.*<th>g\[2)"));
}

TEST(Report, TellsLongNamesApart) {
  const std::string side(100, 'x');
  const std::string page =
      report_page(MadeRun(normal_draws({side + "A" + side, side + "B" + side}, 4, 20)).fit());
  EXPECT_THAT(first_after(page, "id=estimates", "<tr><th>"), testing::HasSubstr("xAx"));
  EXPECT_THAT(first_after(page, "id=variables", "<h3>"), testing::HasSubstr("xAx"));
  EXPECT_THAT(first_after(page, "id=pairs", "<b style=\"grid-area:2/2\">"), testing::HasSubstr("xAx"));
}

TEST(Report, PutsAVariableThatAWarningNamesBeforeAllOthers) {
  mc::Run run;
  run.warnings = {"slow drifts. Try a longer --warmup."};
  const Summary summary{{{.variable = "a", .ess_mean = 900, .status = "ok"},
                         {.variable = "slower", .ess_mean = 10, .status = "low ESS"},
                         {.variable = "slow", .ess_mean = 5000, .status = "drifting"}}};
  EXPECT_THAT(report_page({run, summary, {}}), testing::ContainsRegex("<th>slow<.*<th>slower<.*<th>a<"));
}

TEST(Report, StaysUnderFiveMegabytes) {
  EXPECT_LT(report_page(MadeRun(normal_draws({"a", "b"}, 100'000, 2)).fit()).size(), five_megabytes);

  // Every plot at its fullest, and every list longer than the page has room for.
  MadeRun made(normal_draws(elements_of(std::string(300, '"'), 45), 4, 2550));
  made.run.warnings = made.run.notices = std::vector(5000, std::string(2000, '"'));
  made.run.priors.assign(5000, {made.run.warnings[0], made.run.warnings[0]});
  made.run.tempering->ladder = made.run.tempering->swap_rates = std::vector(50'000, 0.5);
  made.trace.warmup.resize(50'000, made.trace.warmup[0]);
  made.trace.replica_paths.assign(100, std::vector(50'000, 1));
  const std::size_t with_plots = report_page(made.fit()).size();
  const Summary long_table{std::vector(20'000, made.fit().summary().rows[0])};
  const std::string with_table = report_page({{}, long_table, {}});
  EXPECT_TRUE(has(with_table, "summary.csv has them all"));
  EXPECT_LT(with_plots + with_table.size(), five_megabytes);
}

TEST(Report, DrawsAwkwardRunsWithoutAnUndefinedCoordinate) {
  const double nan = Estimate::undefined;
  const std::vector<std::vector<double>> patterns{{3},
                                                  {0},
                                                  {0, 0, 0, 1},
                                                  {nan},
                                                  {1.5, nan, 2.5},
                                                  {HUGE_VAL, 1.5, -HUGE_VAL, 2},
                                                  {-1e308, 1e308},
                                                  {5e-324, 0},
                                                  {1e-300, 0.5, 1e300},
                                                  {1e18, 1e18 + 128},
                                                  {0.1, std::nextafter(0.1, 1)}};
  for (const auto& [chains, length] : {std::pair(0, 0), {1, 1}, {1, 3}, {3, 2}, {200, 1}, {9, 30}}) {
    MadeRun made(normal_draws(elements_of("x", static_cast<int>(patterns.size())), chains, length));
    for (std::size_t index = 0; index < made.draws.values.size(); ++index) {
      const std::vector<double>& pattern = patterns[index / (chains * length)];
      made.draws.values[index] = pattern[index % pattern.size()];
    }
    made.trace.warmup = {{0, 0, nan, -HUGE_VAL, -HUGE_VAL, nan}};
    made.run.tempering->ladder = {1};
    const std::string page = report_page(made.fit());
    const std::string body = page.substr(page.find("<main>"), page.find("</main>") - page.find("<main>"));
    EXPECT_FALSE(has(body, "nan") || has(body, "inf")) << chains << " x " << length;
    EXPECT_EQ(has(body, "plot trace"), length > 0);
  }
  EXPECT_TRUE(has(report_page({{}, {}, {}}), "</html>"));
}

}  // namespace
}  // namespace mc::test
