// A model's loop over rows gives one density, whether its products come in blocks, alone, or split over
// threads.
#include <gtest/gtest.h>

#include "model/long_rows.hpp"
#include "model/structures.hpp"
#include "support/backends.hpp"
#include "support/gpu_form.hpp"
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
  for (const Loop loop :
       {Loop::plain, Loop::in_order, Loop::backwards, Loop::late, Loop::twice, Loop::carrying}) {
    SCOPED_TRACE(static_cast<int>(loop));
    for (const Precision precision : both_precisions) {
      Probe probe(evaluating_program<LongRows>(choosing(loop)), GetParam(), precision);
      expect_same_density(probe.at(point), exact, precision);
      // The loop that carries a counter is not split, so it tries the blocks on a GPU.
      if (on_cuda()) {
        EXPECT_EQ(probe.model().split.threads > 0, loop != Loop::carrying);
      }
    }
  }
}

#if MANYCHAIN_HAS_CUDA
void expect_split_like_the_cpu(const detail::Program& program, bool is_split = true) {
  Probe on_cpu(program, Backend::cpu, Precision::float64);
  Point point(on_cpu.model().shape.dimension);
  for (std::size_t k = 0; k < point.size(); ++k) point[k] = std::round(64 * std::sin(k * k + 1)) / 64;
  for (const char* name : {"warp", "block"}) {
    const GpuForm form(name);
    for (const Precision precision : both_precisions) {
      Probe probe(program, Backend::cuda, precision);
      EXPECT_EQ(probe.model().split.threads > 0, is_split);
      expect_same_density(probe.at(point), on_cpu.at(point), precision);
    }
  }
}

TEST(CudaTiledModel, HasTheCpusDensityWithItsRowsInAnyOrder) {
  const GpuForm form("tiles");
  for (const Loop loop : {Loop::in_order, Loop::backwards, Loop::late, Loop::twice, Loop::carrying}) {
    SCOPED_TRACE(static_cast<int>(loop));
    // The most take two passes, and a tile that is not full.
    std::vector<Point> points(loop == Loop::in_order ? 530 : 3);
    for (std::size_t k = 0; k < points.size(); ++k)
      points[k] = {0.25, static_cast<double>(k) / 512, -0.5, 1.25 - static_cast<double>(k) / 256};
    const detail::Program program = evaluating_program<LongRows>(choosing(loop));
    const std::vector<Evaluated> exact = Probe(program, Backend::cpu, Precision::float64).at_each(points);
    for (const Precision precision : both_precisions) {
      Probe probe(program, Backend::cuda, precision);
      EXPECT_EQ(probe.model().tiled != nullptr, loop != Loop::carrying);
      const std::vector<Evaluated> found = probe.at_each(points);
      for (std::size_t k = 0; k < points.size(); ++k) expect_same_density(found[k], exact[k], precision);
    }
  }
}

TEST(CudaRowProducts, OfOneThreadReadTheTiledCopy) {
  const GpuForm form("thread");
  const Point point{0.25, 0.75, -0.5, 1.25};
  for (const Loop loop : {Loop::in_order, Loop::backwards, Loop::late, Loop::twice}) {
    const detail::Program program = evaluating_program<LongRows>(choosing(loop));
    const Evaluated exact = Probe(program, Backend::cpu, Precision::float64).at(point);
    for (const Precision precision : both_precisions)
      expect_same_density(Probe(program, Backend::cuda, precision).at(point), exact, precision);
  }
}

TEST(CudaTape, KeepsTheEndsOfItsLastingEdgesOnceForAllChains) {
  const GpuForm form("thread");
  const detail::Program program = evaluating_program<Scattered>(choosing(0));
  Probe on_cpu(program, Backend::cpu, Precision::float64);
  Point point(on_cpu.model().shape.dimension);
  for (std::size_t k = 0; k < point.size(); ++k) point[k] = std::round(64 * std::sin(k * k + 1)) / 64;
  for (const Precision precision : both_precisions) {
    Probe probe(program, Backend::cuda, precision);
    // The two long sums alone have three edges for each group.
    EXPECT_LE(probe.model().shape.workspace, on_cpu.model().shape.workspace - 2 * 3 * Scattered::groups);
    expect_same_density(probe.at(point), on_cpu.at(point), precision);
  }
}

TEST(CudaSplitModel, HasEachStructure) {
  for (int which = 0; which <= static_cast<int>(Structure::general_bounds); ++which) {
    SCOPED_TRACE(which);
    expect_split_like_the_cpu(evaluating_program<Structures>(choosing(which)));
  }
}

TEST(CudaSplitModel, AddsUpScatteredGradientsAndLongSums) {
  expect_split_like_the_cpu(evaluating_program<Scattered>(choosing(0)));
}

TEST(CudaSplitModel, AddsThemUpWithTheWarpsInReverse) {
  ::setenv("GPUEMU_REVERSE", "1", 1);
  expect_split_like_the_cpu(evaluating_program<Scattered>(choosing(0)));
}

TEST(CudaSplitModel, StaysWholeIfARowLeavesAValueBehind) {
  for (const Scattered::Left left : {Scattered::derived, Scattered::term, Scattered::lagged})
    expect_split_like_the_cpu(evaluating_program<Scattered>(choosing(left)), false);
}
#endif

}  // namespace
}  // namespace mc::test
