// The default priors follow the data, and the user's are read and checked.
#include "frontends/formula/priors.hpp"

#include "data/scratch_file.hpp"

namespace mc::test {
namespace {

using detail::Prior;
using testing::ElementsAre;
using testing::HasSubstr;

// y has mean 12 and sd 2; year has mean 2000 and sd 10.
std::vector<Prior> priors_of(const Regression& regression) {
  Table table;
  table.add("y", {10, 14, 10, 14})
      .add("year", {1990, 1990, 2010, 2010})
      .add("age", {0.1, 0.1, 0.3, 0.3})
      .add("big", {3000000123.5, 3000000124.5, 3000000123.5, 3000000124.5})
      .add("hit", {0, 0, 0, 1})
      .add("same", {7, 7, 7, 7})
      .add("g", {"<=5", "<=5", ">=6 (old)", ">=6 (old)"});
  return detail::choose_priors(detail::build_design(table, regression), regression);
}

std::vector<std::string> texts_of(const Regression& regression) {
  std::vector<std::string> texts;
  for (const Prior& prior : priors_of(regression)) {
    texts.push_back(prior.parameter + " " + prior.text);
  }
  return texts;
}

TEST(Priors, DefaultsAreScaledToTheData) {
  EXPECT_THAT(texts_of({"y ~ year + (1 | g)", Family::student}),
              ElementsAre("Intercept normal(10, 1000)", "year normal(0, 0.5)", "sigma exponential(0.5)",
                          "nu gamma(2, 0.1)", "sd_g student(3, 0, 5)"));
  EXPECT_THAT(texts_of({"big ~ 1"}),
              ElementsAre("Intercept normal(3000000124, 1.25)", "sigma exponential(2)"));
  EXPECT_THAT(texts_of({"same ~ 1"}), ElementsAre("Intercept normal(7, 2.5)", "sigma exponential(1)"));
}

TEST(Priors, TheInterceptIsCentredOnTheLinkScale) {
  EXPECT_EQ(priors_of({"hit ~ 1", Family::logistic})[0].location, -1.1);
  EXPECT_EQ(priors_of({"hit ~ 1", Family::probit})[0].location, -0.67);
  EXPECT_THAT(texts_of({"y ~ offset(log(same))", Family::negative_binomial}),
              ElementsAre("Intercept normal(0.54, 2.5)", "shape student(3, 0, 10)"));
}

TEST(Priors, WithoutAnInterceptTheSlopesCanCarryTheLevel) {
  EXPECT_GT(priors_of({"big ~ 0 + g"})[0].scale, 3e9);
  EXPECT_GT(priors_of({"big ~ 0 + same"})[0].scale, 3e9 / 7);
}

TEST(Priors, ANamedPriorWinsWhateverTheOrder) {
  EXPECT_THAT(texts_of({"y ~ age + g",
                        Family::gaussian,
                        {"g>=6 (old)=flat", "cauchy(0,2.50)", " AGE = normal( -1 , 1e1 )"}}),
              ElementsAre("Intercept cauchy(0, 2.5)", "age normal(-1, 10)", "g>=6 (old) flat",
                          "sigma exponential(0.5)"));
}

TEST(Priors, TheNarrowestOfAParameterATermTheSlopesAndAllWins) {
  const std::string formula = "y ~ age + factor(big):g";
  EXPECT_THAT(texts_of({formula,
                        Family::gaussian,
                        {"factor(big)3000000124.5:g<=5=normal(0, 1)", "factor(big):g=normal(0, 2)",
                         "slopes=normal(0, 3)", "normal(0, 4)"}}),
              ElementsAre("Intercept normal(0, 4)", "age normal(0, 3)", testing::EndsWith("normal(0, 2)"),
                          testing::EndsWith("normal(0, 1)"), testing::EndsWith("normal(0, 2)"),
                          testing::EndsWith("normal(0, 2)"), "sigma exponential(0.5)"));
  EXPECT_THAT(texts_of({"y ~ year", Family::gaussian, {"slopes=flat"}}),
              ElementsAre("Intercept normal(10, 1000)", "year flat", "sigma exponential(0.5)"));
}

TEST(Priors, AColumnCalledSlopesAndACodeWithoutItsZerosAreStillFound) {
  const Regression regression{"y ~ slopes + x + factor(month)",
                              Family::gaussian,
                              {"slopes=normal(0, 7)", "factor(month)2=normal(0, 8)"}};
  const std::vector<Prior> priors = detail::choose_priors(
      detail::build_design(table_of("y,slopes,x,month\n1,2,3,01\n2,1,1,02\n"), regression), regression);
  EXPECT_EQ(priors[1].scale, 7);
  EXPECT_TRUE(priors[2].is_default);
  EXPECT_EQ(std::pair(priors[3].parameter, priors[3].scale), std::pair(std::string("factor(month)02"), 8.0));
}

TEST(Priors, ArgumentsLandInTheRightFields) {
  const auto fields = [](const std::string& spec) {
    const Prior prior = priors_of({"y ~ 1", Family::gaussian, {"sigma=" + spec}}).back();
    return std::tuple(prior.kind, prior.location, prior.scale, prior.shape);
  };
  EXPECT_EQ(fields("student(4, 1, 2)"), std::tuple(Prior::Kind::student, 1, 2, 4));
  EXPECT_EQ(fields("cauchy(1, 2)"), std::tuple(Prior::Kind::student, 1, 2, 1));
  EXPECT_EQ(fields("exponential(4)"), std::tuple(Prior::Kind::gamma, 0, 0.25, 1));
  EXPECT_EQ(fields("gamma(3, 4)"), std::tuple(Prior::Kind::gamma, 0, 0.25, 3));
}

TEST(Priors, RefusesTheImpossible) {
  const std::vector<std::pair<std::string, std::string>> cases{{"normal(0, -1)", "sd must be positive"},
                                                               {"student(0, 0, 1)", "df must be positive"},
                                                               {"normal(0)", "normal(mean, sd)"},
                                                               {"normal(0, 1,)", "normal(mean, sd)"},
                                                               {"normal(0, inf)", "finite"},
                                                               {"normal(0, sd=1)", "normal(mean, sd)"},
                                                               {"normal(0, 1", "normal(mean, sd)"},
                                                               {"nromal(0, 1)", "Did you mean normal"},
                                                               {"horseshoe", "one of flat"},
                                                               {"exponential(1)", "only for a positive"},
                                                               {"sigam=flat", "Did you mean 'sigma'?"},
                                                               {"nu=flat", "improper"}};
  for (const auto& each : cases) {
    EXPECT_THAT(refusal_of([&] {
                  priors_of({"y ~ age", Family::student, {each.first}});
                }),
                HasSubstr(each.second));
  }
  EXPECT_THAT(refusal_of([] {
                priors_of({"y ~ age", Family::gaussian, {"flat", "normal(0, 1)"}});
              }),
              HasSubstr("Keep one"));
}

TEST(Priors, FlatPriorsNeedIndependentColumns) {
  EXPECT_THAT(refusal_of([] {
                priors_of({"y ~ year + age", Family::gaussian, {"flat"}});
              }),
              HasSubstr("'age' is collinear"));
  EXPECT_EQ(priors_of({"y ~ year + age", Family::gaussian, {"flat", "age=normal(0, 1)"}})[1].text, "flat");
  EXPECT_EQ(priors_of({"year ~ big", Family::gaussian, {"flat"}})[1].text, "flat");
}

}  // namespace
}  // namespace mc::test
