// mc::sample and mc::anneal: a named move, a Gibbs sampler's measurements, and exact draws.
#include <numeric>

#include <manychain/manychain.hpp>

#include "../models/doses.hpp"
#include "../models/pair.hpp"
#include "../models/queue.hpp"
#include "answers.hpp"

namespace promised {
namespace {

TEST(Promise, ANamedMove) {
  mc::Data data;
  const mc::Table table = doses_table();
  for (const mc::Table::Column& column : table.columns()) data.set(column.name, column.values);
  const mc::Fit fit = mc::sample<Doses, mc::Move::mala>(data, short_run());
  EXPECT_EQ(fit.run().move, mc::Move::mala);
  expect_mean(fit, "dose", exact_slope);
}

TEST(Promise, MeasurementsOfAGibbsSampler) {
  mc::Options options = short_run();
  options.evidence = options.gibbs_checks = true;
  options.densities = {mc::DensityPoint{.variable = "x[1]", .value = 1}};
  const mc::Run run = mc::sample<Pair>({}, options).run();
  const double log_evidence = -1.5 - std::log(6 * mc::pi) / 2;
  const mc::Evidence evidence = run.log_evidence.value();
  expect_measures(evidence, log_evidence);
  EXPECT_EQ(evidence.method, "Chib");

  const mc::MarginalDensity& density = run.densities.at(0);
  const double peak = std::sqrt(3 / (4 * mc::pi));
  EXPECT_EQ(density.variable, "x[1]");
  EXPECT_EQ(density.value, 1);
  EXPECT_NEAR(density.kernel, peak, 0.05);
  expect_measures(density.rao_blackwell.value(), peak), expect_measures(density.chen.value(), peak);

  const mc::GibbsChecks checks = run.gibbs_checks.value();
  EXPECT_NEAR(checks.ritter_tanner_median, log_evidence, 0.3);
  EXPECT_LT(checks.ritter_tanner_sd, 0.5);
  expect_measures(checks.zellner_min, 0);
}

TEST(Promise, Annealing) {
  const mc::Optimum best = mc::anneal<Pair>({}, {.chains = 128, .draws = 200, .seed = 1});
  EXPECT_THAT(best.variables, testing::ElementsAre("x[1]", "x[2]"));
  EXPECT_THAT(best.values, testing::ElementsAre(testing::DoubleNear(1, 0.02), testing::DoubleNear(2, 0.02)));
  EXPECT_NEAR(best.log_density, -1.5 - 1.5 * std::log(2 * mc::pi), 1e-3);
  EXPECT_EQ(best.seed, 1);
}

TEST(Promise, PerfectSampling) {
  mc::Options options = short_run();
  for (const bool fill : {false, true}) {
    options.move_settings = {.fill = fill, .max_sweeps = 4096};
    const mc::Fit fit = mc::sample<Queue, mc::Move::perfect>({}, options);
    expect_mean(fit, "length[1]", 11.0 / 15);
    const mc::Coalescence times = fit.run().coalescence.value();
    EXPECT_NE(times.method, "");
    EXPECT_EQ(times.max_sweeps, 4096);
    EXPECT_EQ(std::reduce(times.draws.begin(), times.draws.end()), 128 * 200);
  }
  options.move_settings = {.max_sweeps = 2};
  EXPECT_THROW((mc::sample<Queue, mc::Move::perfect>({}, options)), mc::NotCoalesced);
}

}  // namespace
}  // namespace promised
