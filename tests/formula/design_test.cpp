// Formulas give the columns, names and order that R's model.matrix gives.
#include "frontends/formula/design.hpp"

#include <fmt/format.h>

#include <cmath>

#include "data/scratch_file.hpp"

namespace mc::test {
namespace {

using detail::Design;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr std::string_view survey =
    ",y,x,z,a,b,k,ok,my w\n"
    "0,1,1,2,p,u,10,TRUE,1\n"
    "1,0,2,4,q,u,2,FALSE,2\n"
    "2,3,4,1,r,v,2,TRUE,4\n"
    "3,2,8,3,p,v,1,FALSE,9\n";

Design design_of(const std::string& formula, Family family = Family::gaussian,
                 std::string_view text = survey) {
  return detail::build_design(table_of(text), {formula, family});
}

TEST(Design, NotesAColumnThatOnlyItsPriorDecides) {
  // So many rows that a few are tried first, and those lack the rare level.
  std::string text = "y,x,twice,constant,rare\n";
  for (int row = 0; row < 2000; ++row)
    text += fmt::format("{},{},{},4,{}\n", row % 3, row % 7, 2 * (row % 7) + 1, row == 1 ? 1 : 0);
  const auto notices_of = [&](const char* formula) {
    return design_of(formula, Family::gaussian, text).notices;
  };
  EXPECT_THAT(notices_of("y ~ x + twice"), ElementsAre(HasSubstr("'twice' is collinear")));
  EXPECT_THAT(notices_of("y ~ constant + x"), ElementsAre(HasSubstr("'constant' is collinear")));
  EXPECT_THAT(notices_of("y ~ x + rare"), ElementsAre());
  EXPECT_THAT(notices_of("y ~ 0 + x + twice"), ElementsAre());
}

TEST(Design, NamesAndOrdersTermsAsR) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"y ~ 1", "Intercept"},
      {"y ~ z:x + x + x", "Intercept x z:x"},
      {"y ~ x*z*k", "Intercept x z k x:z x:k z:k x:z:k"},
      {"y ~ x*z - x:z - 1", "x z"},
      {"y ~ -1 + (x + z):(k + log(x))", "x:k x:log(x) z:k z:log(x)"},
      {"y ~ a*b", "Intercept aq ar bv aq:bv ar:bv"},
      {"y ~ a:b", "Intercept ap:bu aq:bu ar:bu ap:bv aq:bv ar:bv"},
      {"y ~ a + a:b", "Intercept aq ar ap:bv aq:bv ar:bv"},
      {"y ~ x + x:a", "Intercept x x:aq x:ar"},
      {"y ~ a + x:a", "Intercept aq ar ap:x aq:x ar:x"},
      {"y ~ 0 + x + a + b", "x ap aq ar bv"},
      {"y ~ 0 + ok", "okFALSE okTRUE"},
      {"y ~ factor(k) + ok + sqrt(`my w`)", "Intercept factor(k)2 factor(k)10 okTRUE sqrt(`my w`)"},
      {"y ~ . - a - k", "Intercept x z bv okTRUE `my w`"},
      {"log(x) ~ . - k - b - `my w` + (1 | a)", "Intercept y z okTRUE"},
      {"Y ~ X + x", "Intercept X"}};
  for (const auto& [formula, names] : cases) {
    EXPECT_EQ(fmt::to_string(fmt::join(design_of(formula).names, " ")), names) << formula;
  }
}

TEST(Design, HoldsTheRightNumbers) {
  const Design design = design_of("log2(x) ~ z * b + offset(k) + offset(log(x))");
  EXPECT_THAT(design.response, ElementsAre(0, 1, 2, 3));
  ASSERT_EQ(design.columns.size(), 4);
  EXPECT_THAT(design.whole_column(0), ElementsAre(1, 1, 1, 1));
  EXPECT_THAT(design.whole_column(1), ElementsAre(2, 4, 1, 3));
  EXPECT_THAT(design.whole_column(2), ElementsAre(0, 0, 1, 1));
  EXPECT_THAT(design.whole_column(3), ElementsAre(0, 0, 1, 3));
  EXPECT_THAT(design.offset, ElementsAre(10, 2 + std::log(2), 2 + std::log(4), 1 + std::log(8)));
  EXPECT_TRUE(design.failures.empty());
}

TEST(Design, PutsEachRowInItsOwnColumnOfAnInteraction) {
  const Design design = design_of("y ~ 0 + a:x:b");
  const std::vector<std::vector<double>> expected{{1, 0, 0, 0}, {0, 2, 0, 0}, {0, 0, 0, 0},
                                                  {0, 0, 0, 8}, {0, 0, 0, 0}, {0, 0, 4, 0}};
  ASSERT_EQ(design.columns.size(), expected.size());
  for (std::size_t index = 0; index < expected.size(); ++index)
    EXPECT_EQ(design.whole_column(index), expected[index]);
}

TEST(Design, CountsARepeatedOffsetOrGroupingOnce) {
  EXPECT_THAT(design_of("y ~ offset(log2(x)) + offset(k) + offset(log2(X))").offset,
              ElementsAre(10, 3, 4, 4));
  EXPECT_EQ(design_of("y ~ (1 | k) + (1 | K) + (1 | factor(k)) + (1 | k:k)").groupings.size(), 1);
  EXPECT_EQ(design_of("y ~ (1 | a:b) + (1 | b:a) + (1 | a)").groupings.size(), 2);
}

TEST(Design, ListsTheBaselines) {
  using testing::Pair;
  EXPECT_THAT(design_of("y ~ a + ok + factor(k) + x").baselines,
              ElementsAre(Pair("a", "p"), Pair("ok", "FALSE"), Pair("factor(k)", "1")));
  EXPECT_THAT(design_of("y ~ 0 + a + b").baselines, ElementsAre(Pair("b", "u")));
}

TEST(Design, LeavesRowNamesOutOfTheDot) {
  constexpr std::string_view text = "y,rownames,x\n1,1,5\n2,2,3\n4,3,4\n";
  EXPECT_THAT(design_of("y ~ .", Family::gaussian, text).names, ElementsAre("Intercept", "x"));
  EXPECT_THAT(design_of("y ~ . + rownames", Family::gaussian, text).names,
              ElementsAre("Intercept", "x", "rownames"));
}

TEST(Design, GroupsRows) {
  const Design design = design_of("y ~ (1 | k) + x + (1|b:a)");
  ASSERT_EQ(design.groupings.size(), 2);
  EXPECT_THAT(design.groupings[0].levels, ElementsAre("1", "2", "10"));
  EXPECT_THAT(design.groupings[0].level_of_row, ElementsAre(2, 1, 1, 0));
  EXPECT_EQ(design.groupings[1].name, "b:a");
  EXPECT_THAT(design.groupings[1].levels, ElementsAre("u:p", "u:q", "v:p", "v:r"));
  EXPECT_THAT(design.groupings[1].level_of_row, ElementsAre(0, 1, 3, 2));
}

TEST(Design, TakesEachFormOfBinomialResponse) {
  EXPECT_THAT(design_of("cbind(y, z) ~ 1", Family::probit).failures, ElementsAre(2, 4, 1, 3));
  EXPECT_THAT(design_of("cbind(y, x - y) ~ 1", Family::probit).failures, ElementsAre(0, 2, 1, 6));
  EXPECT_THAT(design_of("ok ~ 1", Family::logistic).response, ElementsAre(1, 0, 1, 0));
  const Design text = design_of("b ~ 1", Family::logistic);
  EXPECT_THAT(text.response, ElementsAre(0, 0, 1, 1));
  EXPECT_THAT(text.failures, ElementsAre(1, 1, 0, 0));
  EXPECT_THAT(text.notices, ElementsAre(HasSubstr("'v' is success")));
}

TEST(Design, DropsRowsMissingAUsedValueAndTheirLevels) {
  const Design design = design_of("y ~ g", Family::gaussian, "y,g,unused\nNA,a,1\n2,b,\n3,c,oops\n4,,2\n");
  EXPECT_THAT(design.response, ElementsAre(2, 3));
  EXPECT_THAT(design.names, ElementsAre("Intercept", "gc"));
  EXPECT_THAT(design.notices, ElementsAre("Dropped 2 of 4 rows for missing values (1 in 'y', 1 in 'g')."));
}

TEST(Design, StandardizesWithDivisorN) {
  const Table table = table_of("y,x,g,c\n1,1,a,0.1\n2,5,b,0.1\n");
  // A plain column is not copied, and so must not be standardized in place.
  EXPECT_EQ(detail::build_design(table, {"y ~ x"}).columns[1].values().data(),
            table.column("x").values.data());
  const Design design = detail::build_design(table, {.formula = "y ~ x + g", .standardize = true});
  EXPECT_THAT(design.whole_column(0), ElementsAre(1, 1));
  EXPECT_THAT(design.whole_column(1), ElementsAre(-1, 1));
  EXPECT_THAT(design.whole_column(2), ElementsAre(-1, 1));
  EXPECT_THAT(refusal_of([&] { detail::build_design(table, {.formula = "y ~ c", .standardize = true}); }),
              HasSubstr("'c' is constant"));
}

TEST(Design, KeepsNamesUnique) {
  constexpr std::string_view text = "y,sigma,sd_g,g,gb\n1,2,3,a,1\n2,1,5,b,0\n";
  EXPECT_THAT(design_of("y ~ sigma + sd_g + (1 | g)", Family::gaussian, text).names,
              ElementsAre("Intercept", "`sigma`", "`sd_g`"));
  EXPECT_THAT(design_of("y ~ sigma", Family::poisson, text).names, ElementsAre("Intercept", "sigma"));
  EXPECT_THAT(refusal_of([&] { design_of("y ~ g + gb", Family::gaussian, text); }), HasSubstr("called 'gb'"));
}

TEST(Design, AStrayWordIsAnErrorUnlessAFactorIsAskedFor) {
  constexpr std::string_view text = "y,kids\n1,1\n2,2\n3,3+\n";
  EXPECT_THAT(refusal_of([&] { design_of("y ~ kids", Family::gaussian, text); }),
              HasSubstr("row 3 (line 4)"));
  EXPECT_THAT(design_of("y ~ factor(kids)", Family::gaussian, text).names,
              ElementsAre("Intercept", "factor(kids)2", "factor(kids)3+"));
}

TEST(Design, SaysWhenTwoLevelsLookLikeOne) {
  for (const std::string twin : {"BERN", "Bern.", "Ｂｅｒｎ", "Be\u200Brn"}) {
    const std::string text = "y,g\n1,Bern\n2,Bern 2\n3," + twin + "\n";
    for (const char* formula : {"y ~ g", "y ~ (1 | g)", "y ~ g + (1 | g)"}) {
      EXPECT_THAT(
          design_of(formula, Family::gaussian, text).notices,
          ElementsAre(testing::AllOf(HasSubstr("'Bern'"), HasSubstr(twin), HasSubstr("different levels"))));
    }
  }
  EXPECT_THAT(design_of("y ~ g", Family::gaussian, "y,g\n1,A+\n2,A-\n").notices, ElementsAre());
}

// The figures are R's.
TEST(Design, HasArithmeticPolynomialsAndPowersOfTerms) {
  const Design design = design_of("y ~ poly(x, 2) + scale(z) + log(x*2+.5) + I(-x^2/4 >= -1)");
  EXPECT_THAT(design.names, ElementsAre("Intercept", "poly(x, 2)1", "poly(x, 2)2", "scale(z)",
                                        "log(x * 2 + 0.5)", "I(-x^2/4 >= -1)TRUE"));
  const std::vector<double> second{1, -0.326376682884, -0.105925428266, 1.16189500386, 1.50407739678, 1};
  for (std::size_t k = 0; k < second.size(); ++k)
    EXPECT_NEAR(design.whole_column(k)[1], second[k], 1e-10) << k;
  EXPECT_THAT(design_of("y ~ (x + z + k)^2 + b/x").terms,
              ElementsAre("x", "z", "k", "b", "x:z", "x:k", "z:k", "x:b"));
}

TEST(Design, TakesTheLevelsInTheOrderThatIsAskedFor) {
  const auto with = [](const char* formula, Family family, const char* levels) {
    return detail::build_design(table_of(survey), {.formula = formula, .family = family, .levels = {levels}});
  };
  EXPECT_THAT(with("y ~ a", Family::gaussian, "a=r").names, ElementsAre("Intercept", "ap", "aq"));
  EXPECT_THAT(with("y ~ factor(k)", Family::gaussian, "k = 10, 2").names,
              ElementsAre("Intercept", "factor(k)2", "factor(k)1"));
  EXPECT_THAT(with("a ~ x", Family::ordinal, "a=q,r,p").response, ElementsAre(2, 0, 1, 2));
  EXPECT_THAT(with("ok ~ x", Family::logistic, "ok=TRUE").response, ElementsAre(0, 1, 0, 1));
  EXPECT_THAT(refusal_of([&] { with("a ~ x", Family::ordinal, "a=q,r"); }),
              HasSubstr("Name all of its levels"));
  EXPECT_THAT(refusal_of([&] { with("y ~ a", Family::gaussian, "a=s"); }), HasSubstr("names 's'"));
  EXPECT_THAT(refusal_of([&] { with("y ~ k", Family::gaussian, "k=2"); }), HasSubstr("of no factor"));
}

TEST(Design, RefusesAResponseThatTheFamilyCannotHave) {
  const auto message = [](const std::string& formula, Family family) {
    return refusal_of([&] { design_of(formula, family, "n,h,g,i\nNA,1,a,1\n3,0.5,b,Inf\n-1,2,c,1\n"); });
  };
  EXPECT_THAT(message("n ~ 1", Family::poisson), HasSubstr("Column 'n' has -1 in row 3 (line 4)"));
  EXPECT_THAT(message("h ~ 1", Family::negative_binomial), HasSubstr("0.5 in row 2"));
  EXPECT_THAT(message("n ~ 1", Family::logistic), HasSubstr("needs 0 or 1"));
  EXPECT_THAT(message("g ~ 1", Family::probit), HasSubstr("'g' has 3"));
  EXPECT_THAT(message("g ~ 1", Family::gaussian), HasSubstr("needs numbers"));
  EXPECT_THAT(message("i ~ 1", Family::student), HasSubstr("not finite"));
  EXPECT_THAT(message("cbind(n, h) ~ 1", Family::gaussian), HasSubstr("--family logistic"));
}

TEST(Design, RefusesWhatItCannotReadWithTheWayOut) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "response ~ terms"},
      {"y x", "Join terms"},
      {"y ~", "at its end"},
      {"y | trials(x) ~ z", "--family logistic"},
      {"y | cens(x) ~ z", "left, none and right"},
      {"Surv(y, k) ~ z", "an event is 1"},
      {"y | weights(I(-x)) ~ z", "a weight is from 0"},
      {"y | trunc(x) ~ z", "--print stan"},
      {"y | rate(x) ~ z", "offset(log(exposure))"},
      {"y ~ 0", "no coefficient"},
      {"y ~ x + y", "is the response"},
      {"y ~ okk", "Did you mean 'ok'?"},
      {"y ~ my w", "backticks"},
      {"y ~ `my w", "not closed"},
      {"y ~ (x + z", "')' is missing"},
      {"y ~ poly(x, 4)", "more than 4 distinct"},
      {"y ~ bs(x)", "add a column"},
      {"y ~ x^2", "I(x^2)"},
      {"y ~ I(2)", "reads no column"},
      {"y ~ relevel(a)", "--levels"},
      {"y ~ z:s(x)", "term of its own"},
      {"y ~ (0 | a)", "Nothing varies"},
      {"y ~ (1 | a) + (x | a)", "just once"},
      {"y ~ (1 | p | a)", "two bars"},
      {"y ~ x:(1 | a)", "term of its own"},
      {"x ~ log(y)", "has 0 in row 2"},
      {"y ~ log(a)", "needs numbers"},
      {"y ~ " + std::string(1000, '('), "nest at most"}};
  for (const auto& each : cases) {
    EXPECT_THAT(refusal_of([&] { design_of(each.first); }), HasSubstr(each.second)) << each.first;
  }
}

}  // namespace
}  // namespace mc::test
