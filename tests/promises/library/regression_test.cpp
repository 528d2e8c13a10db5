// mc::fit, with each move and with tempering, and the words for each choice.
#include <numeric>

#include "doses.hpp"

namespace promised {
namespace {

using testing::ElementsAre;

template <class... Choices>
std::string words_for(Choices... choices) {
  return ((std::string(mc::name(choices)) + " ") + ...);
}

TEST(Promise, WordsOfChoices) {
  using namespace mc;
  EXPECT_EQ(words_for(Backend::automatic, Backend::cuda, Backend::cpu), "auto cuda cpu ");
  EXPECT_EQ(words_for(Precision::automatic, Precision::float32, Precision::float64), "auto single double ");
  EXPECT_EQ(words_for(Steps::automatic, Steps::normal, Steps::student, Steps::uniform),
            "auto normal student uniform ");
  EXPECT_EQ(words_for(Format::csv, Format::stan, Format::netcdf), "csv stan netcdf ");
  EXPECT_EQ(words_for(Swaps::even_odd, Swaps::random_even_odd, Swaps::random_pair),
            "even-odd random-even-odd random-pair ");
  EXPECT_EQ(words_for(Tempered::automatic, Tempered::likelihood, Tempered::density),
            "auto likelihood density ");
  EXPECT_EQ(words_for(Family::gaussian, Family::logistic, Family::probit, Family::poisson,
                      Family::negative_binomial, Family::student),
            "gaussian logistic probit poisson negative-binomial student ");
  EXPECT_EQ(words_for(Move::automatic, Move::model, Move::gibbs, Move::perfect, Move::reversible_jump,
                      Move::random_walk),
            "auto model gibbs perfect reversible-jump random-walk ");
}

TEST(Promise, EachMove) {
  using enum mc::Move;
  for (const mc::Move move : {hmc, mala, random_walk, independence, tailored, accept_reject, multiple_try,
                              pcn, slice, adaptive_rejection, adaptive_rejection_metropolis}) {
    SCOPED_TRACE(mc::name(move));
    mc::Options options = short_run();
    options.move = move;
    const mc::Fit fit = fit_doses(options);
    EXPECT_EQ(fit.run().move, move);
    expect_mean(fit, "dose", exact_slope);
  }
}

TEST(Promise, SelectionOfTerms) {
  mc::Options options = short_run();
  options.move = mc::Move::reversible_jump;
  const mc::ModelProbability best = mc::model_probabilities(fit_doses(options, 0.7)).at(0);
  EXPECT_EQ(best.terms, "dose");
  expect_measures({.estimate = best.probability, .se = best.se}, exact_inclusion);
}

TEST(Promise, TemperingAndItsResults) {
  mc::Options options = short_run();
  options.tempering = mc::Tempering{.rungs = 6,
                                    .ladder = {},
                                    .tempered = mc::Tempered::likelihood,
                                    .swaps = mc::Swaps::even_odd,
                                    .schedule = {},
                                    .moves_per_swap = 2,
                                    .simulated = false,
                                    .tail_above = {}};
  options.evidence = true;
  const mc::Fit fit = fit_doses(options);
  expect_mean(fit, "dose", exact_slope);
  expect_measures(fit.run().log_evidence.value(), exact_log_evidence);
  const mc::TemperingResult result = fit.run().tempering.value();
  EXPECT_THAT((std::vector{result.ladder.at(0), result.ladder.at(5)}), ElementsAre(0, 1));
  EXPECT_EQ(result.swap_rates.size(), 5);
  EXPECT_THAT((std::vector{result.barrier, 1.0 * result.round_trips, result.predicted_round_trips,
                           result.prior_draw_acceptance}),
              testing::Each(testing::Gt(0)));
  EXPECT_GE(result.swap_seconds, 0);
  EXPECT_EQ(result.tempered, mc::Tempered::likelihood);
  EXPECT_EQ(result.swaps, "even-odd");
  EXPECT_EQ(result.moves_per_swap, 2);
}

TEST(Promise, RungsCountFromTheHottest) {
  mc::Options options = short_run();
  const mc::SwapSchedule two_hottest = [](std::int64_t /*scan*/, int /*rungs*/) {
    return std::vector<std::pair<int, int>>{{0, 1}};
  };
  options.tempering = {.ladder = {0.2, 0.4, 0.7, 1}, .schedule = two_hottest};
  const mc::Fit fit = fit_doses(options);
  int moving = 0;
  for (const std::vector<int>& path : fit.trace().replica_paths) {
    const auto [lowest, highest] = std::minmax_element(path.begin(), path.end());
    if (*lowest == *highest) continue;
    EXPECT_EQ(std::pair(*lowest, *highest), std::pair(0, 1));
    ++moving;
  }
  EXPECT_EQ(moving, 2);
}

TEST(Promise, SimulatedTemperingAndTails) {
  mc::Options options = short_run();
  options.tempering = {.simulated = true};
  const std::vector<double> visits = fit_doses(options).run().tempering.value().visits;
  EXPECT_NEAR(std::reduce(visits.begin(), visits.end()), 1, 1e-9);
  options.tempering = {.tail_above = -8};
  expect_measures(fit_doses(options).run().tail_probability.value(), exact_tail_probability);
}

}  // namespace
}  // namespace promised
