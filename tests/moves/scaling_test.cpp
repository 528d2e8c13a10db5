// On normals, the mean squared jump peaks at the acceptance that theory gives, and tuning lands there.
#include <gtest/gtest.h>

#include <random>

#include "moves/programs.hpp"
#include "moves/stepper.hpp"
#include "support/backends.hpp"

namespace mc::test {
namespace {

Points normal_draws(int count, int dimension, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  std::normal_distribution normal;
  Points points(count, std::vector<double>(dimension));
  for (auto& point : points) {
    for (double& value : point) value = normal(random);
  }
  return points;
}

struct Optimal {
  Move move;
  int dimension;
  double acceptance, step_size;
  double factor;  ///< on the step size, that costs about a sixth of the jump
};

/// Roberts, Gelman and Gilks (1997), and Roberts and Rosenthal (1998).
const Optimal optima[] = {{Move::random_walk, 1, 0.44, 2.42, 2},
                          {Move::random_walk, 50, 0.234, 0.339, 1.45},
                          {Move::mala, 50, 0.574, 0.86, 1.25}};

ON_EACH_BACKEND(Scaling);

TEST_P(Scaling, TheJumpPeaksAtTheKnownAcceptance) {
  for (const auto& [move, dimension, acceptance, step_size, factor] : optima) {
    const detail::Program program = any_move_on({.dimension = dimension, .correlation = 0});
    const Points points = normal_draws(dimension == 1 ? 32768 : 8192, dimension, 2);
    const auto step = [&, chosen = move, count = dimension](double size) {
      const Options options{.backend = GetParam(),
                            .precision = Precision::float32,
                            .move = chosen,
                            .move_settings = {.step_size = size},
                            .proposal_covariance = std::vector<double>(count, 1)};
      return step_points(program, {options, 1}, normal_draws(128, count, 1), points);
    };
    const double shorter = step(step_size / factor).mean_square_jump;
    const double middle = step(step_size).mean_square_jump;
    const double longer = step(step_size * factor).mean_square_jump;
    ASSERT_GT(middle, std::max(shorter, longer)) << name(move) << ' ' << dimension;
    // The top of the parabola through the three. Each jump has an error of 2%, which moves it by 0.015 in
    // acceptance; fifty dimensions are not yet the limit, by 0.01.
    const double top = (longer - shorter) / (2 * (2 * middle - shorter - longer));
    EXPECT_NEAR(step(step_size * std::pow(factor, top)).acceptance, acceptance, 0.01 + allowed_errors * 0.015)
        << name(move) << ' ' << dimension;
  }
}

TEST_P(Scaling, TuningLandsThere) {
  for (const Optimal& best : optima) {
    Options options{.chains = 128,
                    .draws = 100,
                    .seed = 1,
                    .backend = GetParam(),
                    .precision = Precision::float32,
                    .move = best.move};

    if (on_cuda()) options.warmup = 320;
    const Fit found = detail::run(any_move_on({.dimension = best.dimension, .correlation = 0}), options);
    // The last rounds of tuning leave an error of about 0.008.
    EXPECT_NEAR(found.run().acceptance, best.acceptance, 0.01 + allowed_errors * 0.008)
        << name(best.move) << ' ' << best.dimension;
  }
}

}  // namespace
}  // namespace mc::test
