// ArviZ, R and a spreadsheet load what we write. scripts/test --all installs them.
#include <gmock/gmock.h>

#include <map>
#include <numeric>
#include <sstream>

#include "output/made_fit.hpp"
#include "support/command.hpp"
#include "support/reference_data.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;
using testing::Not;

/// A variable's name here, and the name under which each reader should find it.
struct ReadName {
  std::string ours, netcdf = ours, stan = ours, csv = ours;
};

// ArviZ counts the indices of Stan CSV from 0.
const std::vector<ReadName> read_names{
    {"mu"},
    {.ours = "theta[1]", .stan = "theta[0]"},
    {.ours = "theta[2]", .stan = "theta[1]"},
    {.ours = "m[1,1]", .stan = "m[0,0]"},
    {.ours = "m[1,2]", .stan = "m[0,1]"},
    {.ours = "m[1,3]", .stan = "m[0,2]"},
    {.ours = "m[2,1]", .stan = "m[1,0]"},
    {.ours = "m[2,2]", .stan = "m[1,1]"},
    {.ours = "m[2,3]", .stan = "m[1,2]"},
    {.ours = "group[north]", .stan = "group[0]"},
    {.ours = "group[s\u00FCd]", .stan = "group[1]"},
    {.ours = "Sepal.Length:male", .stan = "Sepal_Length_male"},
    {.ours = "<b>x", .netcdf = "_<b>x"},
    {"=1+1", "_=1+1", "_=1+1", "'=1+1"},
    {.ours = R"(a,"b")", .stan = "a__b_"},
};

class SlowReaders : public testing::Test {
 protected:
  static Fit written_fit() {
    std::vector<std::string> names;
    names.reserve(read_names.size());
    for (const ReadName& name : read_names) names.push_back(name.ours);
    return MadeRun(normal_draws(names, 12, 50)).fit();
  }

  void SetUp() override {
    WriteOptions options{.formats = {Format::csv, Format::stan}};
    if (MANYCHAIN_HAS_NETCDF != 0) options.formats.push_back(Format::netcdf);
    fit_.write(folder_.path(), options);
  }

  /// Runs a reader that prints a name, a tab and a number on each line.
  static std::map<std::string, double> printed_by(const Words& command) {
    const Outcome outcome = run_command(command);
    EXPECT_EQ(outcome.status, 0) << outcome << "scripts/test --all installs the readers.";
    std::map<std::string, double> values;
    std::istringstream lines(outcome.out);
    for (std::string name, value; std::getline(lines, name, '\t') && std::getline(lines, value);) {
      values[name] = std::stod(value);
    }
    return values;
  }

  void expect_our_means(const std::map<std::string, double>& read, std::string ReadName::*theirs) const {
    for (const ReadName& name : read_names) {
      ASSERT_TRUE(read.contains(name.*theirs)) << name.*theirs << " in " << testing::PrintToString(read);
      EXPECT_NEAR(read.at(name.*theirs), fit_.summary()[name.ours].mean, 1e-12) << name.ours;
    }
    // Unlike a mean, it needs each draw in its own chain and place.
    EXPECT_NEAR(read.at("rhat of mu"), fit_.summary()["mu"].rhat, 1e-9);
  }

  std::map<std::string, double> expect_arviz_to_agree(const char* format,
                                                      std::string ReadName::*theirs) const {
    auto read = printed_by(
        {MANYCHAIN_READERS_PYTHON, source_file("tests/output/read_with_arviz.py"), format, folder_.path()});
    expect_our_means(read, theirs);
    const auto density = fit_.trace().statistics["log_density"].values;
    EXPECT_NEAR(read.at("sample_stats lp"), std::accumulate(density.begin(), density.end(), 0.0) / 600,
                1e-12);
    EXPECT_EQ(read.at("sample_stats acceptance_rate"), 0.75);
    EXPECT_EQ(read.at("sample_stats diverging"), 0.1);
    EXPECT_EQ(read.at("sample_stats step_size"), 0.25);
    return read;
  }

  /// The file's cells as Gnumeric holds them, in its XML. Text has the ValueType 60, and a formula has none.
  std::string spreadsheet_cells(const std::filesystem::path& file) const {
    const Outcome outcome =
        run_command({"ssconvert", "-T", "Gnumeric_XmlIO:sax:0", file, folder_ / "sheet.xml"});
    EXPECT_EQ(outcome.status, 0) << outcome;
    const std::string sheet = read_file(folder_ / "sheet.xml");
    const std::size_t first = sheet.find("<gnm:Cells>");
    return sheet.substr(first, sheet.find("</gnm:Cells>") - first);
  }

  ScratchFolder folder_;
  Fit fit_ = written_fit();
};

TEST_F(SlowReaders, ArvizLoadsNetcdf) {
  if (MANYCHAIN_HAS_NETCDF == 0) GTEST_SKIP() << "built without netCDF";
  const auto read = expect_arviz_to_agree("netcdf", &ReadName::netcdf);
  EXPECT_NEAR(read.at("prior m[2,1]"), summarize(fit_.trace().prior)["m[2,1]"].mean, 1e-12);
}

TEST_F(SlowReaders, ArvizLoadsStanCsv) {
  const char* const probe = "import arviz; print(hasattr(arviz, 'from_cmdstan'))";
  if (run_command({MANYCHAIN_READERS_PYTHON, "-c", probe}).out == "False\n")
    GTEST_SKIP() << "ArviZ 1 has no reader of Stan CSV";
  expect_arviz_to_agree("stan", &ReadName::stan);
}

TEST_F(SlowReaders, PosteriorLoadsDrawsCsv) {
  expect_our_means(printed_by({"LC_ALL=C.UTF-8", "Rscript", source_file("tests/output/read_with_posterior.R"),
                               folder_.path()}),
                   &ReadName::csv);
}

TEST_F(SlowReaders, ASpreadsheetKeepsNamesAsText) {
  const auto has_formula = testing::ContainsRegex("Col=\"[0-9]+\"( ExprID=\"[0-9]+\")?>");
  EXPECT_THAT(spreadsheet_cells(folder_.write("unguarded.csv", "a,\"=1+1\"\n1,2\n")), has_formula);
  for (const char* file : {"summary.csv", "draws.csv"}) {
    const std::string cells = spreadsheet_cells(folder_ / file);
    EXPECT_THAT(cells, Not(has_formula)) << file;
    for (const char* text : {"&lt;b&gt;x", "'?=1\\+1", "a,&quot;b&quot;"}) {
      EXPECT_THAT(cells, testing::ContainsRegex(std::string("ValueType=\"60\">") + text + "<")) << file;
    }
  }
  EXPECT_THAT(spreadsheet_cells(folder_ / "stan/chain_1.csv"),
              testing::AllOf(Not(has_formula), HasSubstr("_=1+1")));
}

}  // namespace
}  // namespace mc::test
