// On random programs the lanes give what a plain run of the program does, their gradients are right, and all
// three ways agree.
#include <gmock/gmock.h>

#include "frontends/stan/evaluator/runner.hpp"
#include "frontends/stan/model.hpp"
#include "stan/evaluated.hpp"
#include "stan/random_programs.hpp"
#include "support/backends.hpp"
#include "support/gpu_form.hpp"

namespace mc::test {
namespace {

const Data random_data = RandomProgram::data();

std::vector<Point> random_points(unsigned seed, int count) {
  std::mt19937 source(seed);
  std::vector<Point> points(count, Point(RandomProgram::dimension));
  for (Point& point : points) {
    for (double& value : point) value = static_cast<double>(source()) * 0x1p-31 - 1;
  }
  return points;
}

unsigned count_of_programs(unsigned usual) {
  const char* const more = std::getenv("MANYCHAIN_RANDOM_PROGRAMS");
  return more != nullptr ? std::stoul(more) : usual;
}

TEST(RandomStanPrograms, MeanTheSameOnLanesAndHaveTheirGradients) {
  namespace stan = detail::stan;
  for (unsigned seed = 1; seed <= count_of_programs(300); ++seed) {
    const std::string text = RandomProgram(seed).with_blocks(1);
    SCOPED_TRACE(text);
    const stan::BoundProgram program(stan::read_program(ScratchFolder().write("model.stan", text)),
                                     random_data, 0);
    // It has had no pass but the emitter's own, and branches as the program does.
    stan::Runner plain(
        stan::without_links(stan::sort_terms(stan::lower_density(*program.tree, program.globals)).code));
    StanDensity density(text, random_data);
    const std::vector<Point> points = random_points(seed, 11);
    const std::vector<AtPoint> found = density.at(points);
    for (std::size_t k = 0; k < points.size(); ++k) {
      ASSERT_FALSE(plain.run(points[k]));
      ASSERT_TRUE(is_close(found[k].log_density(), plain.log_density, 1e-11)) << seed;
    }
    for (const Point& point : std::span(points).first(3))
      ASSERT_TRUE(density.has_right_gradient(point, 1e-7, 1e-5)) << seed;
  }
}

void expect_random_code_to_agree(Backend backend, unsigned programs, int blocks, int points) {
  for (unsigned seed = 1; seed <= count_of_programs(programs); ++seed) {
    const std::string text = RandomProgram(seed).with_blocks(blocks);
    SCOPED_TRACE(text);
    StanDensity compiled(text, random_data, {.backend = backend, .compile = Compile::always});
    expect_agreement(compiled, StanDensity(text, random_data), random_points(seed, points));
  }
}

ON_EACH_BACKEND(RandomStanCode);

TEST_P(RandomStanCode, AgreesWithoutACompiler) { expect_random_code_to_agree(GetParam(), 3, 2, 40); }

#if MANYCHAIN_HAS_CUDA
TEST(RandomStanCodeOnCuda, AgreesInEachForm) {
  for (const char* name : {"warp", "tiles"}) {
    const GpuForm form(name);
    SCOPED_TRACE(name);
    expect_random_code_to_agree(Backend::cuda, 6, 1, 3);
  }
}
#endif

}  // namespace
}  // namespace mc::test
