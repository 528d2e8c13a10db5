// Designs, leave-one-out and whole fits beside R's, and our file in ArviZ. scripts/test --all installs them.
#include <gmock/gmock.h>

#include "analysis/line.hpp"
#include "frontends/formula/design.hpp"
#include "support/command.hpp"
#include "support/posterior.hpp"
#include "support/reference_data.hpp"

namespace mc::test {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

class SlowBesideR : public testing::Test {
 protected:
  std::filesystem::path from_r(const Words& job) {
    const Outcome outcome = run_command(joined({"Rscript", source_file("tests/analysis/against_r.R")}, job));
    EXPECT_EQ(outcome.status, 0) << outcome << "scripts/test --all installs R and its packages.";
    return folder.write(std::to_string(++files_) + ".csv", outcome.out);
  }
  Table table_from_r(const Words& job) {
    return read_table(from_r(job), {.separator = ',', .header_line = 1});
  }

  /// A mode and a mean differ, so this is by the posterior's sd, and not by Monte Carlo error.
  void expect_near_lme4(const char* data, const Regression& regression) {
    const Fit found = fit(table_from_r({"data", "lme4", data}), regression, Line::on_cpu);
    EXPECT_TRUE(found.converged());
    for (const Expected& theirs : read_reference(from_r({data}))) {
      const Estimate& ours = found.summary()[theirs.variable];
      EXPECT_NEAR(ours.mean, theirs.mean, (std::isnan(theirs.sd) ? 0.5 : 0.2) * ours.sd) << theirs.variable;
      if (std::isnan(theirs.sd)) continue;
      EXPECT_NEAR(ours.sd / theirs.sd, 1, 0.2) << theirs.variable;
    }
  }

  ScratchFolder folder;

 private:
  int files_ = 0;
};

TEST_F(SlowBesideR, DesignsAreThoseOfModelMatrix) {
  const auto cars = from_r({"data", "datasets", "mtcars"});
  for (const char* formula :
       {"mpg ~ (wt + factor(cyl) + hp + am)^3",
        "mpg ~ poly(hp, 3) * factor(gear) + poly(log(wt), degree = 2, raw = TRUE)",
        "mpg ~ 0 + poly(hp, 2):poly(wt, 2) + poly(qsec, 1)", "mpg ~ factor(cyl)/wt + (am + vs)/hp",
        "mpg ~ (hp + wt)^2:factor(am) - hp:factor(am)",
        ("mpg ~ scale(wt) * I(hp>120) + I(-wt^2/ 2^-1) + log(disp/cyl+1e-2) + I(2*(hp-wt) - .5 - qsec) + "
         "sin(2*pi*wt) + scale(sqrt(abs(hp - 100)))")}) {
    const detail::Design ours = detail::build_design(read_table(cars), {formula});
    const Table theirs = table_from_r({"design", cars, formula});
    std::vector<std::string> names = theirs.names();
    if (ours.has_intercept) names.front() = "Intercept";
    ASSERT_EQ(ours.names, names) << formula;
    for (std::size_t k = 0; k < names.size(); ++k)
      EXPECT_THAT(ours.whole_column(k), Pointwise(DoubleNear(1e-9), theirs.columns()[k].values)) << names[k];
  }
}

TEST_F(SlowBesideR, ASplineHasThePriorOfMgcvsCubicOne) {
  const auto cars = from_r({"data", "datasets", "mtcars"});
  const detail::Smooth ours = detail::build_design(read_table(cars), {"mpg ~ s(wt)"}).smooths.at(0);
  const Table theirs = table_from_r({"spline", cars});
  for (std::size_t i = 0; i < theirs.rows(); ++i) {
    std::vector<double> covariances(theirs.rows());
    for (const std::vector<double>& column : ours.columns) {
      for (std::size_t j = 0; j < theirs.rows(); ++j) covariances[j] += column[i] * column[j];
    }
    EXPECT_THAT(covariances, Pointwise(DoubleNear(1e-8), theirs.columns()[i].values));
  }
}

TEST_F(SlowBesideR, LooIsThatOfRAndOfArvizOnTheSameDraws) {
  const auto cars = from_r({"data", "datasets", "mtcars"});
  Options options{
      .seed = 1, .backend = Backend::cpu, .precision = Precision::float64, .output = folder / "run"};
  if (MANYCHAIN_HAS_NETCDF != 0) options.writing.formats.push_back(Format::netcdf);
  const Loo ours = loo(fit(read_table(cars), {"mpg ~ wt"}, options), {.refits = 0});
  const Table theirs = table_from_r({"loo", cars, folder / "run/draws.csv"});
  EXPECT_THAT(ours.pointwise, Pointwise(DoubleNear(1e-9), theirs.column("elpd").values));
  EXPECT_THAT(ours.pareto_k, Pointwise(DoubleNear(1e-8), theirs.column("k").values));
  EXPECT_NEAR(ours.se, theirs.column("se").values[0], 1e-9);
  EXPECT_NEAR(ours.p_loo, theirs.column("p_loo").values[0], 1e-9);
  if (MANYCHAIN_HAS_NETCDF == 0) return;
  const Outcome in_arviz =
      run_command({MANYCHAIN_READERS_PYTHON, "-c",
                   "import arviz as az, sys; data = az.from_netcdf(sys.argv[1]); found = az.loo(data); "
                   "az.loo_pit(data, **({} if hasattr(found, 'elpd') else {'y': 'mpg'}));"
                   "print(found.elpd if hasattr(found, 'elpd') else found.elpd_loo)",
                   folder / "run/draws.nc"});
  ASSERT_EQ(in_arviz.status, 0) << in_arviz;
  // Its tails have another length.
  EXPECT_NEAR(std::stod(in_arviz.out), ours.elpd_loo, 0.01);
}

TEST_F(SlowBesideR, SleepstudyAgreesWithLme4) {
  expect_near_lme4("sleepstudy", {"Reaction ~ Days + (Days | Subject)"});
}

TEST_F(SlowBesideR, CbppAgreesWithLme4) {
  expect_near_lme4("cbpp", {"incidence | trials(size) ~ factor(period) + (1 | herd)", Family::logistic});
}

TEST_F(SlowBesideR, AnOrdinalFitAgreesWithBrms) {
  const Regression regression{
      "rating ~ treat + period + carry", Family::ordinal, {"slopes=normal(0, 5)", "Intercept=normal(0, 50)"}};
  EXPECT_TRUE(converges_to(fit(table_from_r({"data", "brms", "inhaler"}), regression, Line::on_cpu),
                           read_reference(from_r({"inhaler"}))));
}

}  // namespace
}  // namespace mc::test
