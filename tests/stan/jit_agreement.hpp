// Machine code beside the evaluator, on the vectors that the including file is compiled for.
#pragma once

#include <gmock/gmock.h>

#include "frontends/stan/evaluator/run.hpp"
#include "frontends/stan/jit/run.hpp"
#include "stan/jit_programs.hpp"

namespace mc::test {

/// Each chain has a point of its own. The two contract different products, so they agree only to rounding.
template <class Lane>
void expect_jit_to_agree(const detail::stan::Routines& routines, int dimension, double tolerance) {
  namespace stan = detail::stan;
  using stan::jit::Purpose;
  using Spread = detail::Spread<Lane>;
  std::vector<Lane> position(dimension);
  for (int k = 0; k < dimension; ++k) {
    Spread chains{};
    for (int chain = 0; chain < Lane::width; ++chain)
      chains.values[chain] =
          static_cast<detail::RealOf<Lane>>(std::sin(k * k + 1) + 0.1 * std::sin(7 * chain * (k + 1)));
    position[k] = chains.lane();
  }
  const auto expect_close = [&](Lane found, Lane expected) {
    for (int chain = 0; chain < Lane::width; ++chain)
      ASSERT_TRUE(is_close(Spread(found).values[chain], Spread(expected).values[chain], tolerance)) << chain;
  };
  stan::jit::MachineCode code(routines);
  for (const Purpose purpose : {Purpose::value, Purpose::gradient, Purpose::both, Purpose::report}) {
    SCOPED_TRACE(testing::Message() << "purpose " << static_cast<int>(purpose) << ", " << Lane::width
                                    << " chains");
    const stan::Loaded loaded(code.routine(purpose));
    const auto count = static_cast<std::size_t>(code.function(purpose, stan::jit::vectors_of<Lane>).results);
    std::vector<Lane> workspace(loaded.workspace() + 1, Lane(0));
    std::vector<Lane> found(count, Lane(0));
    std::vector<Lane> expected = found;
    const detail::Heat<Lane> heat{Lane(0.75), false, 2};
    const auto own = stan::jit::run(code, purpose, position.data(), found.data(), workspace.data(), heat);
    const auto evaluated =
        stan::run_on_lanes(loaded, position.data(), expected.data(), workspace.data(), heat);
    for (std::size_t k = 0; k < count; ++k) expect_close(found[k], expected[k]);
    if (purpose == Purpose::gradient) continue;
    expect_close(own.prior, evaluated.prior);
    expect_close(own.likelihood, evaluated.likelihood);
  }
}

template <class Single, class Double>
void expect_jit_to_agree_on_all() {
  if (!detail::stan::jit::is_available()) GTEST_SKIP() << "this build or processor has no JIT";
  for_each_jit_program([](const detail::stan::Routines& routines, int dimension, bool is_solved) {
    expect_jit_to_agree<Double>(routines, dimension, is_solved ? 1e-8 : 1e-10);
    expect_jit_to_agree<Single>(routines, dimension, 2e-3);
  });
}

}  // namespace mc::test
