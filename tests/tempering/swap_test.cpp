// Swaps on exact draws: each rung keeps its distribution, and each replica its own densities.
#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "algorithms/tempering/exchange.hpp"
#include "algorithms/tempering/kernels.hpp"
#include "run/bound_model.hpp"
#include "support/backends.hpp"
#include "support/posterior.hpp"
#include "tempering/paths.hpp"

namespace mc::test {
namespace {

class Swapping : public OnBackend {
 protected:
  static constexpr int ladders = 8192;
  static constexpr double powers[] = {1, 0.3, 0};  ///< in the order of the state's columns

  Swapping() {
    bound.load(program, Precision::float64);
    sampler.set_ladder({std::rbegin(powers), std::rend(powers)}, false);
    detail::HostGrid host = state.download();
    std::mt19937_64 random(1);
    for (int rung = 0; rung < 3; ++rung) {
      std::normal_distribution exact(0.0, 1 / std::sqrt(1 + 9 * powers[rung]));
      for (int ladder = 0; ladder < ladders; ++ladder) {
        host(0, rung * ladders + ladder) = exact(random), host(1, rung * ladders + ladder) = exact(random);
      }
    }
    state.upload(host);
    engine.evaluate(chains);
  }

  /// Each pair of rungs in turn, by this kernel.
  void swap_with(const detail::Kernel& kernel) {
    const detail::Exchange exchange(engine, 3, tempering, ladders);
    detail::SwapPlan plan = exchange.plan();
    plan.pair_count = 1;
    for (const auto& [first, second] : {std::pair{0, 1}, {2, 1}, {0, 2}}) {
      plan.pairs[0][0] = first, plan.pairs[0][1] = second;
      engine.renew(chains);
      engine.device().launch(kernel, detail::for_each_ladder(engine.launch_for(chains)), &plan);
    }
    engine.renew(chains);
  }

  /// The largest error of any rung's variance, in standard errors.
  double worst_variance_error() {
    const detail::HostGrid host = state.download();
    double worst = 0;
    for (int rung = 0; rung < 3; ++rung) {
      double squares = 0;
      for (int ladder = 0; ladder < ladders; ++ladder) {
        squares += std::pow(host(0, rung * ladders + ladder), 2) * (1 + 9 * powers[rung]) / ladders;
      }
      worst = std::max(worst, std::abs(squares - 1) / std::sqrt(2.0 / ladders));
    }
    return worst;
  }

  Tempering tempering;
  detail::Program program = path_program(Path::gaussian, 2);
  detail::BoundModel bound{program, {.seed = 1, .backend = GetParam()}};
  detail::Engine& engine = bound.engine();
  detail::Sampler& sampler = bound.algorithm->sampler();
  detail::DeviceGrid state{engine.device(), engine.shape().state_rows(), 3 * ladders};
  detail::ChainSet chains{sampler, state, ladders};
};
INSTANTIATE_TEST_SUITE_P(, Swapping, testing::ValuesIn(built_backends()), backend_label);

TEST_P(Swapping, KeepsEachRungsDistribution) {
  swap_with(detail::rung_kernels(GetParam()).swap);
  EXPECT_LT(worst_variance_error(), allowed_errors);
}

TEST_P(Swapping, ByAWrongRuleDoesNot) {
  swap_with(path_kernels(GetParam()).inverted_swap);
  EXPECT_GT(worst_variance_error(), allowed_errors);
}

TEST_P(Swapping, LeavesTheCachedDensitiesAndGradientsRight) {
  const detail::HostGrid before = state.download();
  swap_with(detail::rung_kernels(GetParam()).swap);
  const detail::HostGrid after = state.download();
  const detail::Shape& shape = engine.shape();
  int moved = 0;
  for (int column = 0; column < 3 * ladders; ++column) {
    const double x = after(0, column);
    const double squares = x * x + std::pow(after(1, column), 2);
    moved += x != before(0, column) ? 1 : 0;
    ASSERT_NEAR(after(shape.prior_row(), column), -squares / 2 - std::log(2 * pi), 1e-12);
    ASSERT_NEAR(after(shape.likelihood_row(), column), -4.5 * squares, 1e-12);
    ASSERT_NEAR(after(shape.gradient_row(), column), -(1 + 9 * powers[column / ladders]) * x, 1e-12);
  }
  EXPECT_GT(moved, ladders);
}

}  // namespace
}  // namespace mc::test
