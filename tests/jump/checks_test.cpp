// Each slip in a model with jumps is refused by name, before a chain has moved.
#include <gmock/gmock.h>

#include "device/device.hpp"
#include "jump/support.hpp"

namespace mc::test {
namespace {

TEST(JumpChecks, RefuseEachFaultBeforeTheRun) {
  const std::pair<Fault, const char*> faults[] = {
      {Fault::wrong_inverse, "not the inverse of the other direction: rate was"},
      {Fault::wrong_distribution, "its distributions are not those of the other direction"},
      {Fault::no_undraw, "in jump(split, 0, 1), from the model 1 to 0, it turns 2 numbers into 1"},
      {Fault::not_set, "it does not set rates[2]"},
      {Fault::sets_absent, "it sets rate, which the second does not have"},
      {Fault::not_one_to_one, "its Jacobian is 0"},
      {Fault::uses_absent, "uses term[2] at terms = 1"},
      {Fault::reports_absent, "uses rate at split = 1"},
      {Fault::improper, "the prior of rates[2] is improper"},
      {Fault::no_route, "no jumps lead from split = 0 to split = 2"},
      {Fault::indicator_in_block, "only a jump may change the indicator 'split'"}};
  Options options{.seed = 1, .backend = Backend::cpu};
  options.progress = [](const Progress& /*any*/) { return false; };
  for (const auto& each : faults) {
    EXPECT_THAT(refusal_of([&] { run_two_choices(options, each.first); }), testing::HasSubstr(each.second));
  }
}

TEST(JumpChecks, TheGradientIsThatOfTheDensityWithAbsentParameters) {
  Data data;
  data.set("fault", 0).set("first", 4).set("second", 12);
  const auto device = detail::open_cpu(1);
  detail::Storage storage(*device);
  const detail::Description model = detail::describe<TwoChoices>(data, {}, storage);
  const auto& target = *reinterpret_cast<const detail::ModelTarget<TwoChoices>*>(model.target.data());
  std::vector<double> workspace(model.shape.workspace);
  const auto slope = [&](std::vector<double> point, int k) {
    std::vector<double> gradient(point.size());
    target.evaluate<detail::Want::gradient, double>({point.data()}, {gradient.data()}, {workspace.data()});
    return gradient[k];
  };
  // The rates are absent, and the last two terms and shares: one of each kind of bound.
  const std::vector<double> point{0, 2, 2, 0.3, -0.4, 0.5, 0.6, 0.7, -0.8, 0.9, 1.0, 1.1, -1.2};
  for (const int k : {3, 4, 7, 8, 11, 12}) EXPECT_NEAR(slope(point, k), -point[k], 1e-12) << k;
  EXPECT_NEAR(slope(point, 2), 18 - 2.25 * std::exp(2), 1e-12);
}

/// A dense map of three numbers, whose first pivot is 0.
TEST(JumpChecks, TheJacobianIsTheDeterminantOfTheMap) {
  double model = 0;
  detail::FreshDraws source{Random(detail::Stream<double>(1, 0, 0))};
  detail::Crossing<4, double, detail::FreshDraws> jump({&model, 1}, {{1}, 0, 0, 1}, source);
  const auto any = auxiliary::uniform(1, 2);
  const auto x = jump.draw(any);
  const auto y = jump.draw(any);
  const auto z = jump.draw(any);
  jump.undraw(y * z, any);
  jump.undraw(x * z, any);
  EXPECT_TRUE(std::isnan(jump.log_jacobian(detail::ModelLayout(), 1)));
  jump.undraw(where(x > 0, pow(x * y, 2), log(-x)), any);
  EXPECT_NEAR(jump.log_jacobian(detail::ModelLayout(), 1),
              std::log(4 * std::pow(x.value * y.value, 2) * z.value), 1e-12);
}

TEST(JumpChecks, AParameterMayBeInModelsThatAreNotNeighbours) {
  const detail::Presence presence{.indicator = 0, .lowest = 1, .highest = 4, .gaps = 0b110};
  for (int model = 0; model < 6; ++model)
    EXPECT_EQ(presence.in_model<double>(model), model == 1 || model == 4);
}

}  // namespace
}  // namespace mc::test
