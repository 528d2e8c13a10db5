// A formula or a prior past a limit is refused before it can exhaust the memory or the time.
#include <numeric>

#include "data/capped.hpp"
#include "frontends/formula/priors.hpp"

namespace mc::test {
namespace {

/// The columns y, x1, x2... each count the rows.
Table counting_table(int predictors, std::size_t rows) {
  std::vector<double> values(rows);
  std::iota(values.begin(), values.end(), 0);
  Table table;
  table.add("y", values);
  for (int index = 1; index <= predictors; ++index) table.add("x" + std::to_string(index), values);
  return table;
}

void expect_formula_refused(const Table& table, const std::string& formula, const std::string& cause) {
  expect_quick_refusal([&] { detail::build_design(table, {formula}); }, cause);
}

TEST(FormulaLimits, OfLengthAndNesting) {
  const Table table = counting_table(1, 3);
  EXPECT_EQ(detail::build_design(table, {"y ~ " + repeated("(", 100) + "x1" + repeated(")", 100)}).names[1],
            "x1");
  expect_formula_refused(table, "y ~ " + repeated("(", 90'000), "Parentheses may nest at most 100 deep");
  expect_formula_refused(table, "y ~ " + repeated("log(", 40'000), "Functions may nest at most 100 deep");
  expect_formula_refused(table, "y ~ 1" + repeated("+1", 20'000'000), "more than 100000 words and signs");
  expect_formula_refused(table, "y ~ 1" + repeated(" + offset(x1)", 101), "at most 100 offsets, groupings");
  expect_formula_refused(table, "y ~ (1 | x1" + repeated(":x1", 20) + ")", "at most 20 variables");
}

TEST(FormulaLimits, OfTerms) {
  const Table table = counting_table(200, 3);
  const std::string crossed = "(" + numbered("x", "*", 13) + ")";
  EXPECT_EQ(detail::build_design(table, {"y ~ " + crossed}).names.size(), 8192);
  expect_formula_refused(table, "y ~ " + numbered("x", "*", 200), "more than 10000 terms");
  expect_formula_refused(table, "y ~ .:.:.:.", "more than 10000 terms");
  expect_formula_refused(table, "y ~ " + crossed + ":" + crossed, "multiplies out to more than 1000000");
  expect_formula_refused(table, "y ~ 1" + repeated(" + .", 40'000), "multiplies out to more than 1000000");
  expect_formula_refused(table, "y ~ " + numbered("x", ":", 200), "more than 20 variables");
}

TEST(FormulaLimits, OfLevelsAndWhatTheyMultiplyTo) {
  EXPECT_EQ(detail::build_design(counting_table(1, 2000), {"y ~ factor(x1)"}).names.size(), 2000);
  expect_formula_refused(counting_table(1, 2001), "y ~ factor(x1)", "2001 levels, and the limit is 2000");
  // 256 to the power of 8 is 0 in 64 bits.
  expect_formula_refused(counting_table(8, 256), "y ~ " + numbered("factor(x", "):", 8) + ")",
                         "too many columns");
  expect_formula_refused(counting_table(2, 500'001), "y ~ (1 | x1) + (1 | x2)", "the limit is 1000000");
}

TEST(FormulaLimits, OfRowsTimesCoefficients) {
  expect_formula_refused(counting_table(13, 100'000), "y ~ " + numbered("x", "*", 13),
                         "rows times coefficients");
}

TEST(FormulaLimits, APriorDoesNotNest) {
  const detail::Design design = detail::build_design(counting_table(1, 3), {"y ~ x1"});
  for (const std::string& prior : {repeated("normal(", 1'000'000) + repeated(")", 1'000'000),
                                   repeated("n", 1'000'000), "normal(" + repeated("1,", 1'000'000) + "1)"}) {
    expect_quick_refusal(
        [&] {
          detail::choose_priors(design, {"", Family::gaussian, {prior}});
        },
        "Cannot use the prior");
  }
}

}  // namespace
}  // namespace mc::test
