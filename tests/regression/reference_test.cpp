// Published posteriors, on default settings.
#include <gtest/gtest.h>

#include <numeric>

#include <manychain/regression.hpp>

#include "support/posterior.hpp"
#include "support/reference_data.hpp"

namespace mc::test {
namespace {

/// `names` are ours, in the order of the reference's rows.
void expect_reference(const Table& table, const Regression& regression, const std::string& file,
                      const std::vector<std::string>& names) {
  std::vector<Expected> answers = read_reference(reference_file(file));
  ASSERT_EQ(answers.size(), names.size());
  for (std::size_t row = 0; row < names.size(); ++row) answers[row].variable = names[row];
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    const Fit found = fit(table, regression, {.seed = seed, .backend = Backend::cpu});
    EXPECT_TRUE(converges_to(found, answers)) << file << ", seed " << seed;
    EXPECT_LE(found.run().evaluations.warmup_per_chain, 1000);
  }
}

std::vector<std::string> numbered(const std::string& stem, int count, std::vector<std::string> before,
                                  const std::vector<std::string>& after) {
  for (int k = 1; k <= count; ++k) before.push_back(stem + std::to_string(k));
  before.insert(before.end(), after.begin(), after.end());
  return before;
}

Table posterior_table(const std::string& name) {
  return read_table(reference_file("posteriors/" + name + "/data.csv"));
}

TEST(Reference, GermanCredit) {
  REQUIRE_REFERENCE_DATA();
  const Table table = read_table(reference_file("german_credit/data.csv"));
  for (const Family family : {Family::logistic, Family::probit}) {
    expect_reference(table, {"y ~ .", family, {"normal(0, 1)"}, true},
                     "german_credit/reference_" + std::string(name(family)) + ".csv",
                     numbered("x", 24, {}, {"Intercept"}));
  }
}

TEST(Reference, KidScore) {
  REQUIRE_REFERENCE_DATA();
  expect_reference(posterior_table("kidscore_momiq"),
                   {"kid_score ~ mom_iq", Family::gaussian, {"flat", "sigma=cauchy(0, 2.5)"}},
                   "posteriors/kidscore_momiq/reference.csv", {"Intercept", "mom_iq", "sigma"});
}

TEST(Reference, Autoregression) {
  REQUIRE_REFERENCE_DATA();
  expect_reference(posterior_table("arK"),
                   {"y ~ .", Family::gaussian, {"normal(0, 10)", "sigma=cauchy(0, 2.5)"}},
                   "posteriors/arK/reference.csv", numbered("lag", 5, {"Intercept"}, {"sigma"}));
}

TEST(Reference, CorrelatedPredictors) {
  REQUIRE_REFERENCE_DATA();
  expect_reference(posterior_table("sblrc"),
                   {"y ~ 0 + .", Family::gaussian, {"normal(0, 10)", "sigma=normal(0, 10)"}},
                   "posteriors/sblrc/reference.csv", numbered("x", 5, {}, {"sigma"}));
}

TEST(Reference, Diamonds) {
  REQUIRE_REFERENCE_DATA();
  const Table raw = posterior_table("diamonds");
  Table centered;
  for (const Table::Column& column : raw.columns()) {
    std::vector<double> values = column.values;
    const double mean = column.name == "Y" ? 0
                                           : std::accumulate(values.begin(), values.end(), 0.0) /
                                                 static_cast<double>(values.size());
    for (double& value : values) value -= mean;
    centered.add(column.name, values);
  }
  expect_reference(
      centered,
      {"Y ~ .", Family::gaussian, {"normal(0, 1)", "Intercept=student(3, 8, 10)", "sigma=student(3, 0, 10)"}},
      "posteriors/diamonds/reference.csv", numbered("x", 24, {}, {"Intercept", "sigma"}));
}

}  // namespace
}  // namespace mc::test
