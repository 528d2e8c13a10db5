// CmdStan's conventions, on small files of our own and on files that it wrote.
#include <cmath>
#include <limits>

#include <manychain/fit.hpp>

#include "draws/reading.hpp"
#include "draws/stan_comments.hpp"
#include "support/reference_data.hpp"

namespace mc::test {
namespace {

using testing::ElementsAre;

const std::string warmup_rows = "-9,1,10,90\n-8,1,10,80\n",
                  adaptation = "# Adaptation terminated\n# 1, 0.5, 0.5, 1, 2\n";

std::string stan_file(const std::string& settings, const std::string& above_draws) {
  return "# stan_version_major = 2\n# method = sample (Default)\n#   num_samples = 4\n#   num_warmup = 3\n"
         "#   thin = 2\n#   max_depth = 10 (Default)\n" +
         settings + "lp__,divergent__,treedepth__,theta.1\n" + above_draws +
         "-1,0,3,1\n-2,1,10,2\n# \n#  Elapsed Time: 0.1 seconds (Warm-up)\n";
}

TEST(StanCsv, LeavesOutSavedWarmUpAndStatistics) {
  for (const std::string& text :
       {stan_file("# save_warmup = 0 (Default)\n", adaptation), stan_file("# save_warmup = false\n", ""),
        stan_file("# save_warmup = 1\n", warmup_rows + adaptation),
        stan_file("# save_warmup = true\n", warmup_rows + adaptation),
        stan_file("# save_warmup = 1\n", warmup_rows), stan_file("# save_warmup = true\n", warmup_rows),
        stan_file("# save_warmup=1,,,\r\n\"# a, b\",,,\n", warmup_rows),
        stan_file("# save_warmup = true\n# algorithm = fixed_param\n", "")}) {
    SCOPED_TRACE(text);
    const detail::SavedDraws saved = saved_as({text});
    EXPECT_THAT(saved.draws.variables, ElementsAre("lp__", "theta[1]"));
    EXPECT_THAT(saved.draws.values, ElementsAre(-1, -2, 1, 2));
    EXPECT_EQ(saved.divergences, 1);
    EXPECT_THAT(saved.notices, testing::Contains(testing::HasSubstr("1 draw reached Stan's max_depth")));
  }
}

TEST(StanCsv, KeepsEveryRowWhereTheAnnouncedWarmUpIsAbsent) {
  const auto file = [](int warmup, const std::string& rest) {
    return "# stan_version_major = 2\n# num_samples = 3\n# save_warmup = 1\n# algorithm = hmc\n# num_warmup "
           "= " +
           std::to_string(warmup) + "\n" + rest;
  };
  const std::string rows = "0,0,1\n0,0,2\n0,0,3\n", fixed = "lp__,accept_stat__,y\n" + rows,
                    hmc = "lp__,stepsize__,y\n" + rows;
  const std::vector<std::string> texts{
      file(2, fixed),
      file(3, fixed),
      file(9, fixed),
      file(2, hmc),
      file(3, hmc + "#  Elapsed Time: 0 seconds (Warm-up)\n"),
      "# stan_version_major=2\n# iter=5\n# warmup=2\n# save_warmup=1\n" + fixed};
  for (const std::string& text : texts) {
    SCOPED_TRACE(text);
    const detail::SavedDraws saved = saved_as({text});
    EXPECT_THAT(saved.draws["y"].values, ElementsAre(1, 2, 3));
    EXPECT_THAT(saved.notices, ElementsAre(testing::HasSubstr("holds none")));
  }
  EXPECT_EQ(saved_as({file(3, hmc)}).draws.draws, 0) << "it was cut off at the end of its warm-up";
  EXPECT_THAT(saved_as({file(1, fixed + "0,0,4\n")}).draws["y"].values, ElementsAre(2, 3, 4));
}

TEST(StanCsv, MayHaveVariablesWithTheNamesOfIndices) {
  for (const std::string name : {"chain", "Chain", "draw", "iter", "iteration", "diverging"}) {
    for (const std::string own : {"lp__", "y"}) {  // generate_quantities writes no column of its own
      const detail::SavedDraws saved = saved_as({std::string("# stan_version_major = 2\n")
                                                     .append(own)
                                                     .append(",")
                                                     .append(name)
                                                     .append("\n5,1\n6,0\n7,1\n")});
      EXPECT_THAT(saved.draws.variables, ElementsAre(own, name));
      EXPECT_THAT(saved.draws.values, ElementsAre(5, 6, 7, 1, 0, 1));
      EXPECT_FALSE(saved.divergences);
    }
  }
}

TEST(StanCsv, WithoutItsCommentsTellsVariablesFromIndices) {
  EXPECT_THAT(saved_as({"lp__,chain\n5,0.5\n6,1.5\n"}).draws["chain"].values, ElementsAre(0.5, 1.5));
  EXPECT_EQ(saved_as({"lp__,x,chain\n5,0,1\n6,0,2\n"}).draws.chains, 2);
  EXPECT_EQ(saved_as({"# stan_version_major = 2\nchain,lp__\n1,5\n2,6\n"}).draws.chains, 2);
  const Draws draws = saved_as({"lp__,chain,draw,.chain,.iteration\n5,7,4,1,1\n6,8,3,1,2\n"}).draws;
  EXPECT_THAT(draws.variables, ElementsAre("lp__", "chain", "draw"));
  EXPECT_THAT(draws.values, ElementsAre(5, 6, 7, 8, 4, 3));
}

TEST(StanCsv, SurvivesAChangedHeaderOrSaysSo) {
  const detail::SavedDraws capitals = saved_as({"# stan_version_major = 2\nLP__,DIVERGENT__,X\n-1,1,2\n"});
  EXPECT_THAT(capitals.draws.variables, ElementsAre("LP__", "X"));
  EXPECT_EQ(capitals.divergences, 1);
  EXPECT_EQ(saved_as({"LP__,DIVERGENT__,X\n-1,1,2\n"}).divergences, 1);
  EXPECT_THAT(saved_as({"# manychain_version = 1\n# num_samples = 1\nlp,x\n-1,2\n"}).notices,
              ElementsAre(testing::HasSubstr("every column counts")));
  EXPECT_THAT(saved_as({"# stan_version_major = 2\n# num_samples = 1\nlp,divergent,x\n-1,1,2\n"}).notices,
              ElementsAre(testing::HasSubstr("every column counts")));
}

TEST(StanCsv, ReadsValuesThatAreNotFinite) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const auto nan = testing::IsNan();
  EXPECT_THAT(saved_as({"lp__,x\n0,nan\n0,-nan\n0,NaN\n0,inf\n0,+inf\n0,-inf\n"}).draws["x"].values,
              ElementsAre(nan, nan, nan, infinity, infinity, -infinity));
}

TEST(StanCsv, NamesArraysTuplesAndComplexNumbers) {
  for (const auto& [column, name] :
       std::vector<std::pair<std::string, std::string>>{{"y.2.1.10", "y[2,1,10]"},
                                                        {"z.1.imag", "z[1,imag]"},
                                                        {"t:1", "t.1"},
                                                        {"t.3:2.1", "t[3].2[1]"},
                                                        {"Sepal.Length", "Sepal.Length"},
                                                        {"height:male", "height:male"},
                                                        {"x.", "x."},
                                                        {"y[1]", "y[1]"}}) {
    EXPECT_EQ(detail::from_stan_name(column), name);
  }
}

TEST(StanCsv, OfOurOwnGivesBackItsNames) {
  const Draws draws{{"=1+1", "a,\"b\"", "<b>x", "x is 5%", "Sepal.Length", "m[1,1]", "m[2,1]"},
                    1,
                    1,
                    {1, 2, 3, 4, 5, 6, 7}};
  const ScratchFolder folder;
  Fit({}, summarize(draws), draws).write(folder.path(), {.formats = {Format::stan}, .report = false});
  const Draws back = read_draws({folder.path()});
  EXPECT_EQ(back.variables, draws.variables);
  EXPECT_EQ(back.values, draws.values);
}

TEST(StanCsv, MayRenameAColumnCalledIs) {
  EXPECT_THAT(saved_as({"# Column is is %20is\nlp__,is\n1,2\n"}).draws.variables, ElementsAre("lp__", " is"));
}

TEST(StanCsv, SaysWhenARunIsUnfinishedOrIsNoMcmc) {
  EXPECT_THAT(saved_as({"# num_samples = 5\nlp__,x\n0,1\n"}).notices,
              ElementsAre(testing::HasSubstr("1 of the 5 draws")));
  expect_refused({"# stan_version_major = 2\n# method = variational\nlp__,x\n0,1\n"},
                 "no MCMC draws.*variational");
  expect_refused({stan_file("", "#DIV/0!,0,3,1\n")}, "line 8.*#DIV/0!");
  expect_refused({stan_file("", "-1,0,3\n")}, "Line 8 .* has 3 cells, but the header has 4");
}

TEST(CmdStansFiles, GiveTheSummaryOfRsPosterior) {
  REQUIRE_REFERENCE_DATA();
  std::vector<std::filesystem::path> files;
  for (const char* chain : {"1", "2", "3", "4"})
    files.push_back(reference_file("stan_csv/logistic_") += std::string(chain) + ".csv");
  const Summary summary = summarize(read_draws(files));
  const Table expected = read_table(reference_file("stan_csv/logistic_expected.csv"));
  const Table::Column& names = expected.column("variable");
  ASSERT_EQ(expected.rows(), 2);
  for (std::size_t row = 0; row < expected.rows(); ++row) {
    const Estimate& ours = summary[names.levels[static_cast<std::size_t>(names.values[row])]];
    for (const auto& [column, value] :
         std::vector<std::pair<const char*, double>>{{"mean", ours.mean},
                                                     {"sd", ours.sd},
                                                     {"mcse_mean", ours.mcse_mean},
                                                     {"ess_bulk", ours.ess_bulk},
                                                     {"ess_tail", ours.ess_tail},
                                                     {"rhat", ours.rhat}}) {
      EXPECT_NEAR(value / expected.column(column).values[row], 1, 1e-9) << column << " of " << ours.variable;
    }
  }
}

TEST(CmdStansFiles, HaveArraysOrAreRefusedWithTheCause) {
  REQUIRE_REFERENCE_DATA();
  const auto read = [](const char* name) { return read_draws({reference_file("stan_csv") / name}); };
  const Draws draws = read("matrices.csv");
  EXPECT_EQ(draws.draws, 20);
  EXPECT_THAT(draws["y_rep[2,1,1]"].values.first(3), ElementsAre(0, 1, 1));
  EXPECT_THAT([&] { read("ragged.csv"); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("has 7 cells, but the header has 8")));
  EXPECT_THAT([&] { read("optimizer.csv"); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("method = optimize")));
}

}  // namespace
}  // namespace mc::test
