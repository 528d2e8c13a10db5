// Exact draws go in, each move of the list takes a few steps, and the same distribution must come out.
#include <gtest/gtest.h>

#include <random>

#include "moves/programs.hpp"
#include "moves/stepper.hpp"
#include "support/backends.hpp"

namespace mc::test {
namespace {

constexpr int skewed_dimension = 3;

Points skewed_draws(int count, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  Points points(count, std::vector<double>(skewed_dimension));
  for (auto& point : points) {
    for (double& value : point) value = std::log(std::exponential_distribution()(random));
  }
  return points;
}

/// The factor has nothing to do with the target: any must leave it alone.
Options arbitrary(Backend backend, Move move, Precision precision) {
  Options options{.backend = backend, .precision = precision, .move = move};
  options.proposal_covariance = {1.5, 0.5, -0.3, 0.5, 2, 0.4, -0.3, 0.4, 1.2};
  if (detail::entry_of(move).traits.reference != detail::MoveTraits::Reference::spread)
    options.proposal_center = {-0.2, -0.9, 0.1};
  return options;
}

struct Kept : Moved {
  double distance = 0;
};

Kept step_skewed(const Options& options, bool is_wrong = false) {
  const detail::Program program =
      any_move_on({.dimension = skewed_dimension, .is_skewed = true, .skips_decision = is_wrong});
  const int count = options.backend == Backend::cuda ? 2048 : 16384;
  Kept kept{step_points(program, {options}, skewed_draws(128, 1), skewed_draws(count, 2))};
  for (int k = 0; k < skewed_dimension; ++k) {
    std::vector<double> uniforms;
    for (const auto& point : kept.points) uniforms.push_back(-std::expm1(-std::exp(point[k])));
    kept.distance = std::max(kept.distance, distance_from_uniform(uniforms));
  }
  return kept;
}

ON_EACH_BACKEND(MoveInvariance);

TEST_P(MoveInvariance, EachMoveKeepsTheTarget) {
  for (const Move move : listed_moves()) {
    for (const Precision precision : both_precisions) {
      const Kept kept = step_skewed(arbitrary(GetParam(), move, precision));
      EXPECT_LT(kept.distance, uniform_limit) << name(move) << ' ' << name(precision);
      EXPECT_GT(kept.share_moved, 0.5) << name(move) << ": a move that stands still proves nothing";
      if (move == Move::slice || move == Move::adaptive_rejection) {
        EXPECT_GT(kept.acceptance, 0.999) << name(move);
      }
    }
  }
}

TEST_P(MoveInvariance, EachSettingKeepsTheTarget) {
  const std::pair<Move, MoveSettings> cases[] = {
      {Move::random_walk, {.steps = Steps::student, .freedom = 1.5}},
      {Move::random_walk, {.steps = Steps::uniform}},
      {Move::independence, {.step_size = 1.3, .steps = Steps::normal}},
      {Move::independence, {.freedom = 1}},
      {Move::accept_reject, {.bound = 0.2}},
      {Move::multiple_try, {.steps = Steps::student, .tries = 9}},
      {Move::slice, {.step_size = 0.05}},
      {Move::hmc, {.step_size = 0.3, .leapfrog_steps = 5}}};
  for (const auto& [move, settings] : cases) {
    Options options = arbitrary(GetParam(), move, Precision::float32);
    options.move_settings = settings;
    const Kept kept = step_skewed(options);
    EXPECT_LT(kept.distance, uniform_limit) << name(move) << ' ' << name(settings.steps);
    EXPECT_GT(kept.share_moved, 0.5) << name(move);
  }
}

TEST_P(MoveInvariance, DroppingTheProposalRatioOrTheReferenceDrawsFails) {
  for (const Move move : {Move::independence, Move::multiple_try, Move::stretch}) {
    EXPECT_GT(step_skewed(arbitrary(GetParam(), move, Precision::float32), true).distance, uniform_limit)
        << name(move);
  }
}

}  // namespace
}  // namespace mc::test
