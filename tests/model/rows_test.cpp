// A model's loop over rows gives one density, whether its products come in blocks, alone, or split over
// threads.
#include <gtest/gtest.h>

#include "model/long_rows.hpp"
#include "support/backends.hpp"
#include "support/model_program.hpp"
#include "support/probe.hpp"

namespace mc::test {
namespace {

ON_EACH_BACKEND(LoopsOverRows);

TEST_P(LoopsOverRows, AgreeWithThePlainSum) {
  const Point point{0.25, 0.75, -0.5, 1.25};
  const detail::Program plain = evaluating_program<LongRows>(choosing(Loop::plain));
  expect_right_gradient(plain, Backend::cpu, point);
  const Evaluated exact = Probe(plain, Backend::cpu, Precision::float64).at(point);
  for (const Loop loop : {Loop::plain, Loop::in_order, Loop::backwards, Loop::late, Loop::carrying}) {
    SCOPED_TRACE(static_cast<int>(loop));
    for (const Precision precision : both_precisions) {
      Probe probe(evaluating_program<LongRows>(choosing(loop)), GetParam(), precision);
      expect_same_density(probe.at(point), exact, precision);
      // The loop that carries a counter is not split, so it tries the blocks on a GPU.
      if (on_cuda()) {
        EXPECT_EQ(probe.model().has_long_rows(), loop != Loop::carrying);
      }
    }
  }
}

}  // namespace
}  // namespace mc::test
