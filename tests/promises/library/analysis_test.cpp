// Predictions and leave-one-out, for a regression and for a model that is linked in.
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include <manychain/manychain.hpp>

#include "support/scratch_folder.hpp"

namespace promised_analysis {
namespace {

const mc::Options on_cpu{.seed = 1, .backend = mc::Backend::cpu, .prior_only = false, .interval = 0.5};

struct Means {
  mc::Column y;
  mc::Indices g;
  mc::Vector mean;
  mc::Generated y_rep;

  explicit Means(mc::Builder& b)
      : y(b.column("y")),
        g(b.indices("g")),
        mean(b.vector("mean", g.levels())),
        y_rep(b.generated("y_rep", y.size())) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::normal(at(mean), 0, 1));
    at.likelihood(mc::normal(y, at(mean)[g], 1));
  }

  template <class State, class Out>
  void generate(const State& state, mc::Random& random, const Out& out) const {
    for (int row = 0; row < y.size(); ++row) out(y_rep, row) = random.normal(state(mean, g[row]), 1);
  }
};

/// Of the second row of a group, given the first.
double left_out(double first, double second) {
  return -std::pow(second - first / 2, 2) / 3 - std::log(3 * std::numbers::pi) / 2;
}

TEST(PromiseOfAnalysis, ALinkedModelKeepsItsLevels) {
  const mc::test::ScratchFolder folder;
  const mc::Data data = mc::read_data(folder.write("old.csv", "y,g\n0,north\n0,north\n1,south\n2,south\n"));
  const mc::Fit fit = mc::with_data(mc::sample<Means>(data, on_cpu), data);
  const mc::Estimate next =
      mc::predict<Means>(fit, mc::read_data(folder.write("new.csv", "y,g\n0,south\n"))).summary["y_rep[1]"];
  EXPECT_NEAR(next.mean, 1, 5 * next.mcse_mean);
  EXPECT_THROW(mc::predict<Means>(fit, mc::read_data(folder.write("new.csv", "y,g\n0,east\n0,south\n"))),
               mc::InputError);
  EXPECT_NEAR(mc::loo<Means>(fit).pointwise.at(3), left_out(1, 2), 0.1);
}

TEST(PromiseOfAnalysis, ARegressionPredictsAndIsCompared) {
  const mc::Table table = mc::Table().add("y", {0, 0, 1, 2}).add("g", {"north", "north", "south", "south"});
  const mc::Regression regression{
      .formula = "y ~ 0 + g", .priors = {"normal(0, 1)", "sigma=gamma(1e6, 1e6)"}, .levels = {"g=south"}};
  const mc::Fit fit = mc::with_data(mc::fit(table, regression, on_cpu), table);
  const mc::Estimate& south = fit.summary().rows.front();
  EXPECT_EQ(fit.summary().interval, 0.5);
  EXPECT_NEAR(south.upper - south.lower, 1.349 / std::sqrt(3), 0.05);
  EXPECT_EQ(mc::summarize(fit.draws(), {.interval = 0.5})["gsouth"].lower, south.lower);

  const mc::PredictOptions options{.draws = 2000, .seed = 2, .interval = 0.9, .threads = 1, .model_file = {}};
  const mc::Prediction next = mc::predict(fit, mc::Table().add("g", {"south"}), options);
  EXPECT_NEAR(next.summary["expected[1]"].mean, 1, 5 * next.summary["expected[1]"].mcse_mean);
  EXPECT_EQ(next.draws.variables, (std::vector<std::string>{"expected[1]", "predicted[1]"}));
  EXPECT_THAT(next.notices, testing::IsEmpty());
  EXPECT_EQ(mc::predict(fit, options).summary["expected[3]"].mean, next.summary["expected[1]"].mean);
  const mc::test::ScratchFolder folder;
  next.write(folder.path());
  EXPECT_THROW(next.write(folder.path(), false), mc::InputError);

  const mc::Loo found =
      mc::loo(fit, mc::LooOptions{.draws = 20'000, .refits = 4, .threads = 1, .model_file = {}});
  const double exact = 2 * left_out(0, 0) + left_out(1, 2) + left_out(2, 1);
  EXPECT_NEAR(found.elpd_loo, exact, 0.15);
  EXPECT_TRUE(found.se > 0 && found.p_loo > 0 && found.pareto_k.at(0) < found.k_limit && found.draws > 1000);
  EXPECT_EQ(found.rows, (std::vector<std::size_t>{1, 2, 3, 4}));
  EXPECT_TRUE(found.warnings.empty() && found.notices.size() == (found.refitted.empty() ? 0 : 1));
  const mc::LooDifference none = mc::compare({found, found}).at(1);
  EXPECT_TRUE(none.elpd_diff == 0 && none.se_diff == 0);

  const mc::StanCode code = mc::stan_code(table, regression);
  const mc::Data data = mc::read_data(folder.write("own.json", code.data));
  const auto program =
      folder.write("own.stan", code.program + "generated quantities { real twice = 2 * b[1]; }");
  const mc::Estimate twice = mc::predict(mc::sample_stan(program, data, on_cpu), data).summary["twice"];
  EXPECT_NEAR(twice.mean, 2, 5 * twice.mcse_mean);
}

TEST(PromiseOfAnalysis, TheFamiliesHaveTheirNames) {
  using enum mc::Family;
  std::string names;
  for (const mc::Family family : {gamma, log_normal, beta, weibull, ordinal, categorical,
                                  zero_inflated_poisson, zero_inflated_negative_binomial})
    names.append(mc::name(family)) += ' ';
  EXPECT_EQ(names,
            "gamma log-normal beta weibull ordinal categorical zero-inflated-poisson "
            "zero-inflated-negative-binomial ");
}

}  // namespace
}  // namespace promised_analysis
