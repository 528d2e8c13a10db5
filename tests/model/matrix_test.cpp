// A C++ model's vectors and matrices mean what Stan's do, whose library is tested against Stan's own values.
#include <gmock/gmock.h>

#include "model/matrix_model.hpp"
#include "stan/evaluated.hpp"
#include "support/backends.hpp"
#include "support/model_program.hpp"
#include "support/probe.hpp"

namespace mc::test {
namespace {

ON_EACH_BACKEND(MatrixFunctions);

TEST_P(MatrixFunctions, AgreeWithStans) {
  const Data data = Data()
                        .set("counts", {3, 0, 1, 5})
                        .set("groups", {2, 4, 4, 1})
                        .set("design", {1, 2, 0.5, -1, 0, 3}, {3, 2});
  const Point point{0.25, 0.75, -0.5, 1.25, 0.3};
  const detail::Program program = evaluating_program<MatrixModel>(data);
  expect_right_gradient(program, GetParam(), point);
  const Evaluated found = Probe(program, GetParam(), Precision::float64).at(point);
  const AtPoint expected = StanDensity(matrix_model_in_stan, data).at_one(point);
  EXPECT_NEAR(found.prior, expected.prior, 1e-11);
  EXPECT_NEAR(found.likelihood, expected.likelihood, 1e-11);
  EXPECT_THAT(found.gradient, testing::Pointwise(testing::DoubleNear(1e-10), expected.gradient));
}

TEST_P(MatrixFunctions, SolveAsStansDo) {
  const Point point{0.25, 0.75, 1.5, -1.25, 0.3, -0.4, 0.2, 0.6};
  const detail::Program program = evaluating_program<SolvingModel>({});
  const AtPoint expected = StanDensity(solving_model_in_stan, {}).at_one(point);
  for (const Precision precision : {Precision::float64, Precision::float32}) {
    // The stiff solver's weights reach 130, and multiply the rounding.
    const double allowed = precision == Precision::float64 ? 1e-8 : 2e-3;
    const Evaluated found = Probe(program, GetParam(), precision).at(point);
    EXPECT_NEAR(found.prior, expected.prior, allowed);
    EXPECT_NEAR(found.likelihood, expected.likelihood, allowed);
    EXPECT_THAT(found.gradient, testing::Pointwise(testing::DoubleNear(allowed), expected.gradient));
  }
}

}  // namespace
}  // namespace mc::test
