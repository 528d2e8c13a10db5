// Exact draws go in, a move takes a few steps, and the same distribution must come out.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include <manychain/detail/storage.hpp>
#include <manychain/kernels/moves/metric.hpp>

#include "run/bound_model.hpp"
#include "run/known_target.hpp"
#include "support/backends.hpp"

namespace mc::test {
namespace {

constexpr int draw_count = 16384;
constexpr int coordinates = 5;

struct Stepped {
  double distance = 0;  ///< the largest Kolmogorov distance of any coordinate, times the root of the count
  double acceptance = 0, divergences = 0;
  int moved = 0;
};

/// Any factor must leave the target alone, so this one has nothing to do with it.
detail::Geometry arbitrary_metric(bool dense) {
  const int rank = dense ? 0 : 2;
  std::vector<double> entries(detail::padded_to_warps(2 * coordinates));
  const auto append = [&](int rows, int columns, auto entry) {
    const std::size_t start = entries.size();
    entries.resize(start + detail::tiled_size(rows, columns, detail::metric_tile));
    for (int i = 0; i < rows; ++i) {
      for (int j = 0; j < columns; ++j) {
        entries[start + detail::tiled_index(i, j, columns, detail::metric_tile)] = entry(i, j);
      }
    }
  };
  const auto lower = [](int i, int j) { return i == j ? 0.8 : i > j ? 0.3 * std::sin(i + 3 * j) : 0; };
  const auto left = [](int i, int j) { return 0.4 * std::cos(i + 2 * j); };
  const auto right = [](int i, int j) { return 0.3 * std::sin(2 * i - j); };
  for (const bool transposed : {false, true}) {
    if (dense) {
      append(coordinates, coordinates, [&](int i, int j) { return transposed ? lower(j, i) : lower(i, j); });
      continue;
    }
    append(coordinates, 1, [](int i, int) { return 0.6 + 0.1 * i; });
    append(coordinates, rank, [&](int i, int j) { return transposed ? right(j, i) : left(i, j); });
    append(rank, coordinates, [&](int i, int j) { return transposed ? left(j, i) : right(i, j); });
  }
  return {dense, rank, entries};
}

/// As arbitrary: x2 scales with x1 and curves with x3, and x4 follows x2. The second link is held in a range,
/// and its sd is nearly constant.
void add_arbitrary_map(detail::Geometry& geometry) {
  geometry.links = 2;
  geometry.numbers.insert(
      geometry.numbers.end(),
      {1, 0, 0, 2, 1,   0,    0,  0.5, -0.5, -0.2, 0.1, 0.03, 0.1, 0.1, 0, -0.5, 0.2, 0, -80,  80,  //
       3, 4, 1, 1, 0.3, -0.2, -4, 1,   0,    0,    0.3, 0,    1,   0,   0, 0,    0,   0, -4.2, -3.9});
}

struct Curving {
  detail::Halving halving{};
  bool has_map = false, skips_way_back = false, cancels_jacobian = false;
};

Stepped step_exact_draws(Backend backend, Move move, Precision precision, bool dense, bool skips_decision,
                         double step_size = 0.7, bool is_whitened = false, const Curving& curving = {}) {
  const detail::Program program = program_of({.dimension = coordinates,
                                              .is_skewed = true,
                                              .skips_decision = skips_decision,
                                              .cancels_jacobian = curving.cancels_jacobian});
  const detail::BoundModel bound(program, {.seed = 1, .backend = backend, .move = move});
  bound.load(program, precision);
  detail::Engine& engine = bound.engine();
  const detail::Shape& shape = engine.shape();
  detail::Sampler sampler = engine.new_sampler(precision);
  detail::Geometry geometry = arbitrary_metric(dense);
  if (curving.has_map) add_arbitrary_map(geometry);
  sampler.tune(0, 0,
               {.step_size = step_size,
                .trajectory = {move == Move::nuts ? 7.0F : 2.0F, is_whitened, is_whitened},
                .halving = curving.halving,
                .reference = {.log_bound = curving.skips_way_back ? -1.0 : 0.0}},
               std::make_shared<detail::Geometry>(geometry));

  detail::DeviceGrid state(engine.device(), shape.state_rows(), draw_count);
  detail::HostGrid before = state.download();
  std::mt19937_64 random(1);
  for (int k = 0; k < coordinates; ++k) {
    for (int chain = 0; chain < draw_count; ++chain) {
      before(k, chain) = static_cast<float>(std::log(std::exponential_distribution()(random)));
    }
  }
  state.upload(before);
  engine.evaluate({sampler, state, draw_count});
  constexpr int steps = 5;
  engine.advance({sampler, state, draw_count}, steps);
  detail::HostGrid after = state.download();

  Stepped stepped;
  for (int chain = 0; chain < draw_count; ++chain) {
    stepped.acceptance += after(shape.acceptance_row(), chain) / (steps * draw_count);
    stepped.divergences += after(shape.divergence_row(), chain);
    stepped.moved += after(0, chain) != before(0, chain) ? 1 : 0;
  }
  for (int k = 0; k < coordinates; ++k) {
    std::sort(&after(k, 0), &after(k, draw_count));
    for (int rank = 0; rank < draw_count; ++rank) {
      const double gap = -std::expm1(-std::exp(after(k, rank))) - (rank + 0.5) / draw_count;
      stepped.distance = std::max(stepped.distance, std::abs(gap) * std::sqrt(draw_count));
    }
  }
  return stepped;
}

/// Exceeded with probability 2 exp(-2 * 2.4^2) = 2e-5 by each coordinate of a right move.
constexpr double kolmogorov_limit = 2.4;

ON_EACH_BACKEND(Invariance);

TEST_P(Invariance, EachMoveKeepsTheTarget) {
  for (const Move move : both_moves) {
    for (const Precision precision : both_precisions) {
      for (const bool dense : {true, false}) {
        const Stepped stepped = step_exact_draws(GetParam(), move, precision, dense, false);
        EXPECT_LT(stepped.distance, kolmogorov_limit) << name(move) << ' ' << name(precision) << ' ' << dense;
        EXPECT_GT(stepped.moved, draw_count * 3 / 4) << "a move that stands still proves nothing";
        EXPECT_LT(stepped.acceptance, 0.95) << "nor does one that never rejects";
      }
    }
  }
}

TEST_P(Invariance, StepsThatAreAnglesKeepATargetThatIsFarFromNormal) {
  const auto with_angles = [&](bool skips_decision) {
    return step_exact_draws(GetParam(), Move::hmc, Precision::float32, true, skips_decision, 0.85, true);
  };
  const Stepped stepped = with_angles(false);
  EXPECT_LT(stepped.distance, kolmogorov_limit);
  EXPECT_GT(stepped.moved, draw_count * 3 / 4);
  EXPECT_LT(stepped.acceptance, 0.95);
  EXPECT_GT(with_angles(true).distance, kolmogorov_limit);
}

TEST_P(Invariance, AMoveWithoutItsDecisionFails) {
  for (const Move move : both_moves) {
    EXPECT_GT(step_exact_draws(GetParam(), move, Precision::float32, true, true).distance, kolmogorov_limit)
        << name(move);
  }
}

TEST_P(Invariance, HalvingKeepsTheTargetOnlyWithItsCheckOnTheWayBack) {
  for (const auto& [move, legs] : {std::pair(Move::hmc, 1), {Move::hmc, 4}, {Move::nuts, 1}}) {
    const auto with = [&, move = move](const Curving& curving) {
      return step_exact_draws(GetParam(), move, Precision::float32, true, false, 2, false, curving);
    };
    const detail::Halving halving{0.5, legs};
    const Stepped halved = with({halving});
    EXPECT_LT(halved.distance, kolmogorov_limit) << name(move) << legs;
    EXPECT_GT(halved.moved, draw_count * 3 / 4);
    EXPECT_LT(100 * halved.divergences, with({}).divergences);
    EXPECT_GT(with({.halving = halving, .skips_way_back = true}).distance, kolmogorov_limit)
        << name(move) << legs;
  }
}

TEST_P(Invariance, AMapKeepsTheTargetOnlyWithItsJacobian) {
  for (const Move move : {Move::hmc, Move::nuts}) {
    const auto with = [&](Precision precision, bool cancels_jacobian) {
      return step_exact_draws(GetParam(), move, precision, true, false, 0.7, false,
                              {{2, 4}, true, false, cancels_jacobian});
    };
    for (const Precision precision : both_precisions) {
      const Stepped mapped = with(precision, false);
      EXPECT_LT(mapped.distance, kolmogorov_limit) << name(move) << ' ' << name(precision);
      EXPECT_GT(mapped.moved, draw_count * 3 / 4);
    }
    EXPECT_GT(with(Precision::float32, true).distance, kolmogorov_limit) << name(move);
  }
}

TEST_P(Invariance, SmallStepsUnderAMapKeepTheirEnergy) {
  // Any force keeps the target, so only the energy shows that the gradient passes through the map rightly.
  const Stepped stepped = step_exact_draws(GetParam(), Move::hmc, Precision::float64, true, false, 0.01,
                                           false, {.has_map = true});
  EXPECT_GT(stepped.acceptance, 1 - 2e-5);
}

TEST_P(Invariance, AHugeStepIsARejection) {
  for (const Move move : both_moves) {
    for (const Precision precision : both_precisions) {
      const Stepped stepped = step_exact_draws(GetParam(), move, precision, true, false, 1e40);
      EXPECT_EQ(stepped.moved, 0);
      EXPECT_EQ(stepped.acceptance, 0);
      EXPECT_EQ(stepped.divergences, move == Move::hmc ? 5 * draw_count : 0);
    }
  }
}

}  // namespace
}  // namespace mc::test
