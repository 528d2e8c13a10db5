// The table and the verdict, as people read them.
#include <gmock/gmock.h>

#include <set>
#include <sstream>

#include <manychain/fit.hpp>

#include "base/digits.hpp"
#include "base/terminal_text.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;
using testing::Not;

Estimate normal_row(const std::string& variable, double mean, double sd) {
  Estimate row{.variable = variable, .mean = mean, .sd = sd, .mcse_mean = sd / 100};
  row.q5 = mean - 1.645 * sd;
  row.median = mean;
  row.q95 = mean + 1.645 * sd;
  row.ess_mean = 10000;
  row.ess_bulk = 9000;
  row.rhat_nested = 1.0021;
  return row;
}

std::vector<std::string> printed_lines(const Summary& summary) {
  std::stringstream text;
  text << summary;
  std::vector<std::string> lines;
  for (std::string line; std::getline(text, line);) lines.push_back(line);
  return lines;
}

TEST(PrintedTable, LinesUpDecimalPoints) {
  EXPECT_THAT(
      printed_lines({{normal_row("a", -1.0963, 0.21849), normal_row("sigma", 120.46, 12.3)}}),
      testing::ElementsAre(
          "variable     mean      sd    mcse       q5   median      q95  ess_mean  ess_bulk  rhat_nested",
          "a          -1.096   0.218  0.0022   -1.456   -1.096   -0.737    10,000     9,000        1.002",
          "sigma     120.5    12.3    0.12    100.2    120.5    140.7      10,000     9,000        1.002"));
}

TEST(PrintedTable, KeepsTheDigitsOfALargeAndPreciseMeanWithinTheWidth) {
  const auto lines = printed_lines(
      {{normal_row("level", 3e9 + 0.0123, 0.01), normal_row(std::string(150, 'x') + "[7]", 1e-30, 1e-31)}});
  EXPECT_THAT(lines.at(1), HasSubstr("3000000000.0123"));
  EXPECT_THAT(lines.at(2), HasSubstr("x[7]"));
  EXPECT_THAT(lines.at(2), HasSubstr("1.000e-30"));
  for (const std::string& line : lines) EXPECT_LE(line.size(), detail::line_width) << line;
}

TEST(PrintedTable, MeasuresNamesInColumnsAndDisarmsThem) {
  const auto lines = printed_lines(
      {{normal_row("größe", 1, 1), normal_row("身長", 1, 1), normal_row("a\x1b[2J\n\xff", 1, 1)}});
  ASSERT_EQ(lines.size(), 4U);
  EXPECT_EQ(lines[1].size(), lines[0].size() + 2);  // two letters of two bytes
  EXPECT_EQ(lines[2].size(), lines[0].size() + 2);  // six bytes in four columns
  EXPECT_THAT(lines[3], testing::StartsWith(R"(a\x1b[2J\x0a\xff )"));
}

TEST(PrintedTable, NeverShortensTwoNamesToOneText) {
  const std::string start = "treatment_group_of_the_patient_at_", end = "_measured_at_the_end_of_follow_up";
  const auto lines =
      printed_lines({{normal_row(start + "north" + end, 0, 1), normal_row(start + "south" + end, 0, 1)}});
  EXPECT_THAT(lines.at(1), HasSubstr("_north_"));
  EXPECT_THAT(lines.at(2), HasSubstr("_south_"));
  for (const std::string& line : lines) EXPECT_LE(line.size(), detail::line_width) << line;
}

TEST(ShortNames, DifferWhereverTheNamesDo) {
  for (const std::size_t length : {12, 40, 400}) {
    std::vector<std::string> names{std::string(length + 1, 'a'),
                                   detail::shortened(std::string(length, 'a'), 20)};
    for (std::size_t place = 0; place < length; ++place) {
      // The two letters share their first byte.
      for (const char* letter : {"ä", "ö"})
        names.push_back(std::string(length, 'a').replace(place, 1, letter));
    }
    std::vector<std::string> texts = detail::shortened_apart(names, 20);
    EXPECT_EQ(std::set(texts.begin(), texts.end()).size(), names.size());
    for (const std::string& text : texts) {
      EXPECT_EQ(detail::printable(text), text);
      EXPECT_LT(text.size(), 50);
    }
    texts = detail::shortened_apart({names[0], names[0]}, 20);
    EXPECT_EQ(texts[0], texts[1]);
  }
}

TEST(PrintedTable, CutsLongArraysAndKeepsTheRest) {
  Summary summary{{normal_row("mu", 0, 1)}};
  for (int index = 1; index <= 5000; ++index) {
    summary.rows.push_back(normal_row("z[" + std::to_string(index) + "]", 0, 1));
  }
  for (const char* name : {"b[1]", "b[2]", "tau"}) summary.rows.push_back(normal_row(name, 0, 1));
  const auto lines = printed_lines(summary);
  ASSERT_EQ(lines.size(), 41U);
  EXPECT_THAT(lines[36], testing::StartsWith("z[35] "));
  EXPECT_EQ(lines[37], "  ... 4,965 more of z in summary.csv");
  EXPECT_THAT(lines[40], testing::StartsWith("tau "));

  summary.rows.resize(40);
  EXPECT_THAT(printed_lines(summary), testing::Each(Not(HasSubstr("more of"))));
}

TEST(PrintedTable, CopesWithUndefinedAndConstantValues) {
  EXPECT_THAT(printed_lines({{Estimate{.variable = "c", .mean = 2.5, .sd = 0, .status = "ok"}}}).at(1),
              testing::MatchesRegex("c +2.5 +0( +NA){7}"));
  // A prediction's rows have no status, and no columns that compare chains.
  EXPECT_THAT(printed_lines({{Estimate{.variable = "c", .mean = 2.5, .sd = 0}}}).at(1),
              testing::MatchesRegex("c +2.5 +0( +NA){4}"));
  EXPECT_EQ(printed_lines({}).size(), 1U);
  EXPECT_EQ(detail::to_scale(-0.0001, 0.5, 3), "0.000");
  EXPECT_EQ(detail::to_scale(2e200, 1e199, 3), "2.000e+200");
}

TEST(VerdictText, GivesItsFiguresWhenItPasses) {
  Summary summary{{normal_row("a", 0, 1), normal_row("b", 0, 1), Estimate{.variable = "constant"}}};
  summary.rows[1].ess_mean = 1234.4;
  summary.rows[1].rhat_nested = 1.0078;
  mc::Run run;
  EXPECT_EQ(Fit(run, summary, {}).verdict(),
            "Converged: smallest ESS 1,234, largest nested R-hat 1.008, no divergences.");
  run.divergences = 1;
  run.notices = {"3 rows were dropped"};
  EXPECT_THAT(Fit(run, summary, {}).verdict(), testing::EndsWith(", 1 divergence."));
}

TEST(VerdictText, ListsTheWarningsWhenItFails) {
  mc::Run run;
  run.warnings = {"The ESS is low. Try more draws.", std::string(60, 'a') + " " + std::string(60, 'b')};
  EXPECT_EQ(Fit(run, {}, {}).verdict(),
            "Not converged: do not trust these results.\n  - The ESS is low. Try more draws.\n  - " +
                std::string(60, 'a') + "\n    " + std::string(60, 'b'));
}

}  // namespace
}  // namespace mc::test
