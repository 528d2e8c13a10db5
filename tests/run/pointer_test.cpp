// The library's CPU moves, which call a density through pointers: for any width of its vectors, and with
// evaluations that the chains count themselves.
#include <gtest/gtest.h>

#include <atomic>

#include <manychain/detail/cpu_density.hpp>

#include "run/known_target.hpp"
#include "support/posterior.hpp"

namespace mc::test {
namespace {

std::atomic<std::int64_t> evaluations = 0;

struct CountedTarget : KnownTarget {
  template <detail::Want want, class Lane>
  detail::Density<Lane> evaluate(detail::Array<Lane> position, detail::Array<Lane> gradient,
                                 detail::Array<Lane> workspace, detail::Heat<Lane> heat) const {
    evaluations += detail::width_of<Lane>;
    std::vector<Lane> unwanted(dimension);
    return KnownTarget::evaluate<want>(
        position, want == detail::Want::value ? detail::Array<Lane>{unwanted.data()} : gradient, workspace,
        heat);
  }
};

/// The density takes one chain at a time, which no vector of the library does.
Fit run_scalar(Move move, std::int64_t draws, std::optional<Tempering> tempering = {}) {
  detail::Program program = program_of({.center = 3, .sd = 0.1});
  program.kernels = [](Backend /*backend*/, Move chosen, std::span<const Precision> precisions) {
    return detail::instantiate(precisions, [=]<class Real>(Real) {
      return detail::pointer_kernels<CountedTarget, detail::Hamiltonian, Real, Real>(chosen);
    });
  };
  return detail::run(program, {.chains = 256,
                               .draws = draws,
                               .warmup = 400,
                               .seed = 1,
                               .backend = Backend::cpu,
                               .move = move,
                               .tempering = std::move(tempering)});
}

TEST(PointerDensity, OfAnotherWidthGivesThePosterior) {
  for (const Move move : {Move::hmc, Move::mala, Move::random_walk})
    EXPECT_TRUE(converges_to(run_scalar(move, 100), {{"x1", 3, 0.1}, {"x3", 3, 0.1}})) << name(move);
}

TEST(PointerDensity, IsCalledAsOftenAsTheChainsCount) {
  const auto expect_counted = [](Move move, const std::optional<Tempering>& tempering) {
    // The difference of two runs leaves out the calls that are no move's.
    evaluations = 0;
    const std::int64_t in_short = run_scalar(move, 10, tempering).run().evaluations.sampling;
    const std::int64_t called = evaluations.exchange(0);
    const std::int64_t in_long = run_scalar(move, 30, tempering).run().evaluations.sampling;
    EXPECT_GE(in_long - in_short, 20 * 256) << name(move);
    EXPECT_EQ(in_long - in_short, evaluations - called) << name(move);
  };
  for (const Move move : {Move::hmc, Move::mala, Move::random_walk}) expect_counted(move, {});
  expect_counted(Move::hmc, Tempering{.rungs = 3});
}

}  // namespace
}  // namespace mc::test
