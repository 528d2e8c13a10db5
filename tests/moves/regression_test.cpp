// Every move through `fit`: exact posteriors, Chib's comparison, tempering, and refusals.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "moves/programs.hpp"
#include "support/backends.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;

std::vector<Move> fit_moves() {
  std::vector<Move> moves = listed_moves();
  moves.push_back(Move::gibbs);
  return moves;
}

double inefficiency_of(const Fit& found) {
  double least = HUGE_VAL;
  for (const Estimate& row : found.summary().rows) least = std::min(least, row.ess_mean);
  return static_cast<double>(found.run().chains * found.run().draws) / least;
}

ON_EACH_BACKEND(FitMoves);

TEST_P(FitMoves, EachGivesTheCaesareanPosterior) {
  for (const Move move : fit_moves()) {
    Options options{.seed = 1, .backend = GetParam(), .move = move};
    // On the interpreter, the dear moves that need few steps get few.
    const bool is_dear =
        move == Move::gibbs || detail::entry_of(move).traits.goal == detail::MoveTraits::Goal::jump;
    if (on_cuda()) options.chains = 128, options.until_ess = 1000;
    if (on_cuda() && is_dear)
      options.warmup = move == Move::gibbs ? 80 : 24, options.draws = move == Move::gibbs ? 60 : 20;
    const Fit found = fit_caesarean(options);
    EXPECT_TRUE(converges_to(found, caesarean_posterior())) << name(move);
    EXPECT_EQ(found.run().move, move);
  }
}

TEST_P(FitMoves, TheTailoredChainIsNearlyIndependent) {
  const auto inefficiency_under = [](Move move) {
    return inefficiency_of(
        fit_caesarean({.chains = 128, .draws = 400, .seed = 1, .backend = GetParam(), .move = move}));
  };
  const double tailored = inefficiency_under(Move::tailored);
  EXPECT_NEAR(tailored, 1.25, 0.5);
  EXPECT_GT(inefficiency_under(Move::random_walk), 6 * tailored);
}

TEST_P(FitMoves, LightTailsDrawAWarning) {
  Options options{.chains = 128, .draws = 50, .seed = 1, .backend = GetParam(), .move = Move::independence};
  EXPECT_THAT(fit_caesarean(options).verdict(), testing::Not(HasSubstr("lighter tails")));
  options.move_settings = {.step_size = 0.6, .steps = Steps::normal};
  EXPECT_THAT(fit_caesarean(options).run().warnings, testing::Contains(HasSubstr("lighter tails")));
}

TEST_P(FitMoves, EachIsRightUnderTempering) {
  for (const Move move : fit_moves()) {
    // A ladder is dear on the interpreter: there, one move of the list, and Gibbs.
    if (on_cuda() && move != Move::gibbs && move != Move::tailored) continue;
    Options options{.chains = 128,
                    .seed = 1,
                    .backend = GetParam(),
                    .move = move,
                    .tempering = Tempering(),
                    .evidence = true};
    options.tempering->moves_per_swap = 2;
    options.tempering->rungs = 10;
    options.warmup = 48;
    if (on_cuda()) options.chains = 32, options.draws = 80, options.warmup = 24;
    const Fit found = fit_caesarean(options);
    EXPECT_TRUE(agrees(found.summary(), caesarean_posterior())) << name(move);
    EXPECT_TRUE(found.converged() || on_cuda()) << name(move) << found.verdict();
    EXPECT_NEAR(found.run().log_evidence->estimate, caesarean_evidence(),
                allowed_errors * found.run().log_evidence->se)
        << name(move);
  }
}

TEST(FitMovesOnCpu, ChainsOnDifferentRungsShareAVector) {
  for (const Move move : {Move::gibbs, Move::slice, Move::accept_reject, Move::adaptive_rejection}) {
    const Fit found = fit_caesarean({.chains = 128,
                                     .draws = 100,
                                     .warmup = 52,
                                     .seed = 1,
                                     .backend = Backend::cpu,
                                     .move = move,
                                     .tempering = Tempering{.moves_per_swap = 1, .simulated = true}});
    EXPECT_TRUE(agrees(found.summary(), caesarean_posterior())) << name(move);
  }
}

TEST(FitMovesOnCpu, AChainDependsNeitherOnThreadsNorOnItsNeighbours) {
  for (const Move move : fit_moves()) {
    const auto first_chain = [move](int chains, int threads) {
      const Fit found = fit_caesarean({.chains = chains,
                                       .draws = 20,
                                       .warmup = 80,
                                       .seed = 1,
                                       .backend = Backend::cpu,
                                       .move = move,
                                       .threads = threads});
      return std::vector(found.draws()[0].chain(0).begin(), found.draws()[0].chain(0).end());
    };
    // A lone chain's vector is filled with its own copies, and so runs other loops.
    EXPECT_EQ(first_chain(1, 1), first_chain(100, 2)) << name(move);
  }
}

TEST(FitMovesOnCpu, WhatDoesNotSuitIsRefusedWithTheReason) {
  const auto refusal = [](Options options, const char* prior = "normal(0, 3)",
                          Family family = Family::probit) {
    options.backend = Backend::cpu;
    return refusal_of([&] { fit_caesarean(options, prior, family); });
  };
  EXPECT_THAT(refusal({.move = Move::gibbs}, "normal(0, 3)", Family::logistic),
              HasSubstr("no conjugate conditionals"));
  EXPECT_THAT(refusal({.move = Move::gibbs}, "cauchy(0, 3)"), HasSubstr("Intercept has cauchy"));
  EXPECT_THAT(refusal({.move = Move::pcn}, "student(30, 0, 3)"), HasSubstr("needs a normal prior"));
  EXPECT_THAT(refusal({.move = Move::pcn}, "flat"), HasSubstr("needs a normal prior"));
  EXPECT_THAT(refusal({.move = Move::model}), HasSubstr("sampler()"));
  EXPECT_THAT(refusal({.move = Move::gibbs, .move_settings = {.step_size = 1}}),
              HasSubstr("takes no settings"));
  EXPECT_THAT(refusal({.move = Move::slice, .move_settings = {.tries = 3}}),
              HasSubstr("slice has no setting --tries"));
  EXPECT_THAT(refusal({.move = Move::pcn, .move_settings = {.step_size = 2}}), HasSubstr("to 1, not 2"));
  EXPECT_THAT(refusal({.move = Move::tailored, .move_settings = {.steps = Steps::uniform}}),
              HasSubstr("box"));
  EXPECT_THAT(refusal({.move = Move::independence, .proposal_center = {1, 2}}),
              HasSubstr("4 finite numbers"));
  EXPECT_THAT(refusal({.move = Move::mala, .proposal_covariance = {1, 1, 0, 1}}),
              HasSubstr("positive variances"));
  EXPECT_THAT(refusal({.move = Move::gibbs, .evidence = true}, "flat"), HasSubstr("the prior is improper"));
}

TEST(FitMovesOnCpu, ASettingThatIsFixedStaysFixed) {
  const Fit found = fit_caesarean({.seed = 1,
                                   .backend = Backend::cpu,
                                   .move = Move::random_walk,
                                   .move_settings = {.step_size = 0.5, .steps = Steps::uniform}});
  EXPECT_EQ(found.run().step_size, 0.5);
  EXPECT_GT(found.run().acceptance, 0.5);
  EXPECT_TRUE(converges_to(found, caesarean_posterior()));
}

}  // namespace
}  // namespace mc::test
