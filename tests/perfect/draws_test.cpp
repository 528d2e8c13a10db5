// The draws of a small chain are exact and independent, and those of the wrong variants are not.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <utility>

#include "perfect/exact.hpp"
#include "run/bound_model.hpp"
#include "support/backends.hpp"

namespace mc::test {
namespace {

ON_EACH_BACKEND(SmallChain);

Options options_on(Backend backend, MoveSettings settings = {}) {
  return {.chains = 500,
          .draws = backend == Backend::cuda ? 80 : 400,
          .seed = 1,
          .backend = backend,
          .precision = Precision::float32,
          .move = Move::perfect,
          .keep = keep_all,
          .move_settings = settings};
}

Fit run_chain(Compiled which, const Options& options, const Row& twentieths = monotone_moves) {
  return detail::run(chain_program(which, chain_data(twentieths)), options);
}

double p_of_states(const Fit& fit, const Row& twentieths = monotone_moves) {
  return p_value(counts_of(fit.draws()[0].values), stationary(twentieths));
}

/// Over the pairs of a draw and the next of its chain, or the same draw of the next chain.
double p_of_pairs(const Fit& fit, std::size_t apart, const Row& twentieths) {
  const std::span<const double> draws = fit.draws()[0].values;
  const Row exact = stationary(twentieths);
  Row counts(states * states);
  Row chances;
  for (std::size_t first = 0; first < draws.size(); ++first) {
    if (first / apart % 2 == 0) ++counts[static_cast<int>(draws[first] * states + draws[first + apart])];
  }
  for (int cell = 0; cell < states * states; ++cell)
    chances.push_back(exact[cell / states] * exact[cell % states]);
  return p_value(counts, chances);
}

void expect_exact(const Fit& fit, const Row& twentieths = monotone_moves) {
  EXPECT_TRUE(fit.converged()) << fit.verdict();
  EXPECT_EQ(fit.run().warmup, 0);
  EXPECT_GT(p_of_states(fit, twentieths), least_p_value);
  EXPECT_GT(p_of_pairs(fit, 1, twentieths), least_p_value);
  EXPECT_GT(p_of_pairs(fit, fit.draws().draws, twentieths), least_p_value);
}

double p_of_times(const Fit& fit, const Row& chances) {
  const std::vector<std::int64_t>& draws = fit.run().coalescence.value().draws;
  EXPECT_EQ(std::accumulate(draws.begin(), draws.end(), std::int64_t{0}), fit.run().chains * fit.run().draws);
  return p_value(Row(draws.begin(), draws.end()), chances);
}

/// The sweeps of the shortest pass that gave a draw.
int first_sweeps(const Fit& fit) {
  int sweeps = 1;
  for (auto draws = fit.run().coalescence.value().draws.begin(); *draws == 0; ++draws) sweeps *= 2;
  return sweeps;
}

/// The chance that the top and the bottom first meet in a pass of 1, 2, 4... sweeps, with none under `first`.
Row meeting_chances(int first) {
  const auto next = [](int from, int twentieth) {
    int to = 0;
    for (double left = twentieth + 0.5; (left -= monotone_moves[from * states + to]) > 0;) ++to;
    return to;
  };
  Row apart(states * states);
  apart[states - 1] = 1;
  Row chances{0};
  for (int sweep = 1; sweep <= 256; ++sweep) {
    Row moved(states * states);
    for (int pair = 0; pair < states * states; ++pair) {
      for (int twentieth = 0; twentieth < 20; ++twentieth) {
        const int lower = next(pair / states, twentieth);
        const int upper = next(pair % states, twentieth);
        (lower == upper ? chances.back() : moved[lower * states + upper]) += apart[pair] / 20;
      }
    }
    apart = moved;
    if ((sweep & (sweep - 1)) == 0) chances.push_back(sweep < first ? std::exchange(chances.back(), 0) : 0);
  }
  return chances;
}

/// Fill accepts a pass of T with the probability P^T(top, bottom) / p(bottom).
Row accepting_chances(int first) {
  const double bottom = stationary(monotone_moves).front();
  Row from_top(states);
  from_top.back() = 1;
  Row chances;
  double left = 1;
  for (int sweep = 1; sweep <= 256; ++sweep) {
    from_top = after_step(monotone_moves, from_top);
    if ((sweep & (sweep - 1)) == 0)
      left -= chances.emplace_back(sweep < first ? 0 : left * from_top.front() / bottom);
  }
  return chances;
}

TEST_P(SmallChain, CouplingFromThePastIsExact) {
  const Fit fit = run_chain(Compiled::ordered, options_on(GetParam()));
  expect_exact(fit);
  EXPECT_GT(p_of_times(fit, meeting_chances(first_sweeps(fit))), least_p_value);
  EXPECT_LT(p_of_times(fit, accepting_chances(first_sweeps(fit))), clear_failure);
}

TEST_P(SmallChain, FillIsExact) {
  const Fit fit = run_chain(Compiled::ordered, options_on(GetParam(), {.fill = true}));
  expect_exact(fit);
  EXPECT_GT(p_of_times(fit, accepting_chances(first_sweeps(fit))), least_p_value);
}

TEST_P(SmallChain, FollowingEveryStartIsExactWithoutAnOrder) {
  Options options = options_on(GetParam());
  options.precision = Precision::float64;
  expect_exact(run_chain(Compiled::every_start, options, circling_moves), circling_moves);
}

TEST_P(SmallChain, FreshNumbersOnEachRestartFail) {
  EXPECT_LT(p_of_states(run_chain(Compiled::fresh_numbers, options_on(GetParam()))), clear_failure);
}

TEST_P(SmallChain, CouplingForwardsFails) {
  EXPECT_LT(p_of_states(run_chain(Compiled::forwards, options_on(GetParam()))), clear_failure);
}

/// The product's kernel, without the host that would end the run.
struct BareChains {
  BareChains(const Options& options, const std::vector<std::int64_t>& launches)
      : program(chain_program(Compiled::ordered, chain_data(monotone_moves))), bound(program, options) {
    bound.load(program, options.precision);
    detail::DeviceGrid grid(*bound.device, bound.engine().shape().state_rows(), *options.chains);
    for (const std::int64_t draws : launches)
      bound.engine().advance({bound.algorithm->sampler(), grid, *options.chains}, draws);
    state = grid.download();
  }

  detail::Program program;
  detail::BoundModel bound;
  detail::HostGrid state;
};

double p_without_slow_draws(Backend backend, bool fill) {
  Options options = options_on(backend, {.fill = fill, .max_sweeps = 4});
  options.chains = *options.chains * *options.draws;
  const BareChains chains(options, {1});
  Row quick;
  for (std::int64_t chain = 0; chain < *options.chains; ++chain) {
    const int unfinished = chains.bound.engine().shape().tally_row(detail::unfinished_tally);
    if (chains.state(unfinished, chain) == 0) quick.push_back(chains.state(0, chain));
  }
  EXPECT_THAT(static_cast<double>(quick.size()) / *options.chains,
              testing::AllOf(testing::Gt(0.2), testing::Lt(0.9)));
  return p_value(counts_of(quick), stationary(monotone_moves));
}

TEST_P(SmallChain, DroppingLongDrawsFailsCouplingFromThePastButNotFill) {
  EXPECT_LT(p_without_slow_draws(GetParam(), false), clear_failure);
  EXPECT_GT(p_without_slow_draws(GetParam(), true), least_p_value);
}

TEST_P(SmallChain, StateDoesNotDependOnWhereLaunchesEnd) {
  for (const bool fill : {false, true}) {
    Options options = options_on(GetParam(), {.fill = fill});
    options.chains = 37;
    EXPECT_EQ(BareChains(options, {12}).state.values, BareChains(options, {1, 4, 2, 5}).state.values);
  }
}

TEST_P(SmallChain, DrawsDependOnNeitherBackEndNorNeighboursNorLimit) {
  for (const bool fill : {false, true}) {
    Options options = options_on(GetParam(), {.fill = fill});
    options.chains = 37, options.draws = 30;
    const Row many = run_chain(Compiled::ordered, options).draws().values;
    options.chains = 3, options.threads = 1, options.backend = Backend::cpu;
    options.move_settings.max_sweeps = 300;
    EXPECT_EQ(run_chain(Compiled::ordered, options).draws().values, Row(many.begin(), many.begin() + 90));
  }
}

TEST_P(SmallChain, TheLimitEndsTheRunWithoutResults) {
  for (const bool fill : {false, true}) {
    Options options = options_on(GetParam(), {.fill = fill, .max_sweeps = 7});
    const auto run = [&] { run_chain(Compiled::ordered, options); };
    EXPECT_THAT(run, testing::ThrowsMessage<NotCoalesced>(testing::HasSubstr("within 4 sweeps")));
    options.max_seconds = 1e-9;
    EXPECT_THROW(run(), NotCoalesced);
  }
}

TEST(PerfectSample, RunsFromAProgramToItsDefaultGoal) {
  const Fit fit = sample_any_chain(chain_data(circling_moves), {.seed = 1, .prior_draws = true});
  expect_exact(fit, circling_moves);
  EXPECT_EQ(fit.run().move, Move::perfect);
  EXPECT_EQ(fit.run().precision, Precision::float32);
  EXPECT_EQ(fit.run().coalescence.value().method, "coupling from the past, from 5 starts");
}

}  // namespace
}  // namespace mc::test
