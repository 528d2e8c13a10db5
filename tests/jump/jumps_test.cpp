// A user's jumps beside other moves and under tempering, against exact answers.
#include <gmock/gmock.h>

#include "jump/support.hpp"
#include "support/backends.hpp"

namespace mc::test {
namespace {

std::string label_of(int split, int terms) {
  return "split = " + std::to_string(split) + " + terms = " + std::to_string(terms);
}

/// Each model's prior probability, times its evidence to the power 0 or 1.
Probabilities weights_of_choices(double power) {
  const Counts counts;
  const double log_rates[] = {
      log_poisson_gamma(counts.first + counts.second, 2, 0.25),
      log_poisson_gamma(counts.first, 1, 0.25) + log_poisson_gamma(counts.second, 1, 0.25)};
  Probabilities weights;
  double variance = TwoChoices::noise * TwoChoices::noise;
  for (int terms = 1; terms <= TwoChoices::most_terms; ++terms) {
    variance += terms * terms;
    const double log_shared = -TwoChoices::seen * TwoChoices::seen / variance / 2 -
                              std::log(2 * pi * variance) / 2 - std::lgamma(counts.first + 1) -
                              std::lgamma(counts.second + 1);
    // The prior of the terms is a Poisson's of mean 2, cut to their range.
    const double prior = std::pow(2, terms) / std::tgamma(terms + 1) / 6 / 2;
    for (int split = 0; split < 2; ++split)
      weights[label_of(split, terms)] = prior * std::exp(power * (log_rates[split] + log_shared));
  }
  return weights;
}

double total_of(const Probabilities& weights, const std::string& part) {
  double total = 0;
  for (const auto& [model, weight] : weights) total += model.find(part) == std::string::npos ? 0 : weight;
  return total;
}

class Jumps : public OnBackend {
 protected:
  static Options options() {
    return {.chains = on_cuda() ? 128 : 256,
            .draws = on_cuda() ? 200 : 400,
            .warmup = on_cuda() ? 120 : 200,
            .seed = 1,
            .backend = GetParam(),
            .precision = Precision::float64};
  }
};
INSTANTIATE_TEST_SUITE_P(, Jumps, testing::ValuesIn(built_backends()), backend_label);

TEST_P(Jumps, GiveTheExactProbabilitiesAndAverages) {
  const Fit fit = run_two_choices(options());
  const Probabilities exact = normalised(weights_of_choices(1));
  EXPECT_EQ(fit.run().move, Move::reversible_jump);
  EXPECT_TRUE(has_probabilities(fit, exact));
  // A parameter with these moments where it is present, and 0 elsewhere.
  const auto averaged = [](const char* name, double p, double mean, double square) {
    return Expected{name, p * mean, std::sqrt(p * square - p * p * mean * mean)};
  };
  const double split = total_of(exact, "split = 1");
  EXPECT_TRUE(converges_to(fit, {averaged("rate", 1 - split, 18 / 2.25, 18 * 19 / 2.25 / 2.25),
                                 averaged("rates[1]", split, 6 / 1.25, 6 * 7 / 1.25 / 1.25),
                                 averaged("share[4]", total_of(exact, "terms = 4"), 4.0 / 3, 2)}));
}

class LongJumps : public Jumps {};
SLOW_ON_CUDA(LongJumps);

TEST_P(LongJumps, GiveThePriorOverModelsWithoutTheLikelihood) {
  EXPECT_TRUE(
      has_probabilities(run_two_choices(options(), Fault::no_likelihood), normalised(weights_of_choices(0))));
}

TEST(JumpsOnTheCpu, AreWrongWithoutTheJacobian) {
  const Options options{.chains = 256,
                        .draws = 400,
                        .warmup = 200,
                        .seed = 1,
                        .backend = Backend::cpu,
                        .precision = Precision::float64};
  EXPECT_FALSE(
      has_probabilities(run_two_choices(options, Fault::no_jacobian), normalised(weights_of_choices(1))));
}

TEST_P(LongJumps, KeepTheirProbabilitiesUnderTemperingAndGiveTheEvidence) {
  Options tempered = options();
  tempered.chains = 128, tempered.draws = on_cuda() ? 60 : 200, tempered.warmup = on_cuda() ? 16 : 40;
  tempered.tempering = Tempering{.rungs = on_cuda() ? 3 : 6, .moves_per_swap = 2};
  tempered.evidence = true;
  const Fit fit = run_two_choices(tempered);
  EXPECT_TRUE(has_probabilities(fit, normalised(weights_of_choices(1))));
  const Measurement evidence = fit.run().log_evidence.value();
  EXPECT_NEAR(evidence.estimate, std::log(total_of(weights_of_choices(1), "")), allowed_errors * evidence.se);
  EXPECT_LT(evidence.se, 0.1);
}

Options on_the_cpu() {
  return {.chains = 256,
          .draws = 200,
          .warmup = 240,
          .seed = 1,
          .backend = Backend::cpu,
          .precision = Precision::float64};
}

TEST(JumpsOnTheCpu, SlowDrawsFromThePriorHaveItsModels) {
  Options options = on_the_cpu();
  options.prior_draws = true, options.draws = 1500;
  const Fit fit = run_two_choices(options);
  const std::span<const double> terms = fit.trace().prior["terms"].values;
  const auto count = static_cast<double>(terms.size());
  // Successive draws may keep a correlation of 0.3, which doubles the variance.
  EXPECT_NEAR(std::count(terms.begin(), terms.end(), 1) / count, 1.0 / 3,
              allowed_errors * std::sqrt(4.0 / 9 / count));
}

TEST(JumpsOnTheCpu, AChainsDrawsDoNotDependOnTheThreads) {
  Options options = on_the_cpu();
  options.threads = 1, options.draws = 20, options.warmup = 40;
  const Fit first = run_two_choices(options);
  options.threads = 3;
  EXPECT_EQ(first.draws().values, run_two_choices(options).draws().values);
}

TEST(JumpVerdict, FlagsChainsThatKeepToDifferentModels) {
  Options options = on_the_cpu();
  options.starts = {Data().set("split", 0), Data().set("split", 1)};
  const Fit fit = run_two_choices(options, Fault::never_accepted);
  EXPECT_THAT(fit.run().warnings, testing::Contains(testing::HasSubstr("disagree about split")));
}

TEST(JumpVerdict, FlagsChainsThatAllKeepToOneModel) {
  Options options = on_the_cpu();
  options.starts = {Data().set("split", 0)};
  // With these counts no scout of warm-up brings the other model in.
  const Fit fit = run_two_choices(options, Fault::never_accepted, {80, 80});
  EXPECT_EQ(fit.summary()["split"].mean, 0);
  EXPECT_THAT(fit.run().warnings, testing::Contains(testing::HasSubstr("no chain at split = 1")));
}

TEST(JumpVerdict, PassesWhereTheDataRuleAModelOut) {
  const Fit fit = run_two_choices(on_the_cpu(), Fault::none, {80, 80});
  EXPECT_EQ(fit.summary()["split"].mean, 0);
  EXPECT_TRUE(fit.converged()) << fit.verdict();
}

}  // namespace
}  // namespace mc::test
