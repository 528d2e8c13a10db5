// Evaluates a model at chosen points, through a back end's real kernel.
#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <memory>
#include <vector>

#include <manychain/detail/storage.hpp>

#include "device/engine.hpp"

namespace mc::test {

using Point = std::vector<double>;

struct Evaluated {
  double prior, likelihood;
  Point gradient, variables;

  double total() const { return prior + likelihood; }
};

class Probe {
 public:
  Probe(const detail::Program& program, Backend backend, Precision precision)
      : device_(detail::open_device({.backend = backend, .threads = 1}, "")),
        storage_(*device_),
        model_(program.describe(storage_)),
        engine_(*device_, model_, plan_of(model_), 0, hooks_),
        sampler_(engine_.new_sampler(precision)) {
    engine_.load(program, {&precision, 1});
  }

  const detail::Description& model() const { return model_; }

  /// A chain for each point.
  std::vector<Evaluated> at_each(const std::vector<Point>& points) {
    const detail::Shape& shape = model_.shape;
    const auto chains = static_cast<int>(points.size());
    detail::DeviceGrid state(*device_, shape.state_rows(), chains);
    detail::DeviceGrid variables(*device_, shape.variables, chains);
    detail::HostGrid host = state.download();
    for (int chain = 0; chain < host.stride; ++chain) {
      for (int k = 0; k < shape.dimension; ++k) host(k, chain) = points[chain % chains].at(k);
    }
    state.upload(host);
    engine_.evaluate({sampler_, state, chains}, variables.view());
    host = state.download();
    const detail::HostGrid reported = variables.download();
    std::vector<Evaluated> results;
    for (int chain = 0; chain < chains; ++chain) {
      Evaluated& result = results.emplace_back(
          Evaluated{host(shape.prior_row(), chain), host(shape.likelihood_row(), chain), {}, {}});
      for (int k = 0; k < shape.dimension; ++k) {
        result.gradient.push_back(host(shape.gradient_row() + k, chain));
      }
      for (int k = 0; k < shape.variables; ++k) result.variables.push_back(reported(k, chain));
    }
    return results;
  }

  Evaluated at(const Point& point) { return at_each({point}).front(); }

 private:
  static detail::SamplerPlan plan_of(const detail::Description& model) {
    detail::SamplerPlan plan = detail::SamplerPlan::of(Move::hmc, model);
    if (model.tiled != nullptr) plan.staged = model.tiled;
    return plan;
  }

  std::unique_ptr<detail::Device> device_;
  detail::Storage storage_;
  detail::Description model_;
  detail::Hooks hooks_;
  detail::Engine engine_;
  detail::Sampler sampler_;
};

/// The slope along one coordinate, by a central difference of the fourth order.
inline double slope_of(const std::function<double(const Point&)>& function, Point point,
                       std::size_t coordinate, double step = 1e-3) {
  const double center = point[coordinate];
  const auto at = [&](double steps) {
    point[coordinate] = center + steps * step;
    return function(point);
  };
  return (8 * (at(1) - at(-1)) - (at(2) - at(-2))) / (12 * step);
}

/// Relative to the size of the answer, or to 1.
inline testing::AssertionResult is_near(double found, double expected, double tolerance) {
  if (found == expected || std::abs(found - expected) <= tolerance * (1 + std::abs(expected))) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << found << " is not " << expected << " but off by " << found - expected;
}

/// What is asked of a value: a few hundred roundings of that precision.
inline double value_tolerance(Precision precision) { return precision == Precision::float32 ? 3e-5 : 1e-12; }
/// In double it is the finite difference that limits the digits.
inline double slope_tolerance(Precision precision) { return precision == Precision::float32 ? 2e-4 : 1e-7; }

inline void expect_same_density(const Evaluated& found, const Evaluated& exact, Precision precision) {
  EXPECT_TRUE(is_near(found.prior, exact.prior, value_tolerance(precision)));
  EXPECT_TRUE(is_near(found.likelihood, exact.likelihood, value_tolerance(precision)));
  for (std::size_t k = 0; k < exact.gradient.size(); ++k)
    EXPECT_TRUE(is_near(found.gradient[k], exact.gradient[k], slope_tolerance(precision)))
        << "coordinate " << k;
  for (std::size_t k = 0; k < exact.variables.size(); ++k)
    EXPECT_TRUE(is_near(found.variables[k], exact.variables[k], value_tolerance(precision)))
        << "variable " << k;
}

/// Checks the gradient in both precisions against finite differences of the density in double.
inline void expect_right_gradient(const detail::Program& program, Backend backend, const Point& point) {
  Probe exact(program, backend, Precision::float64);
  const Evaluated wide = exact.at(point);
  const Evaluated narrow = Probe(program, backend, Precision::float32).at(point);
  ASSERT_TRUE(std::isfinite(wide.total()));
  EXPECT_TRUE(is_near(narrow.total(), wide.total(), value_tolerance(Precision::float32)));
  for (std::size_t k = 0; k < wide.gradient.size(); ++k) {
    const double slope = slope_of([&](const Point& moved) { return exact.at(moved).total(); }, point, k);
    EXPECT_TRUE(is_near(wide.gradient[k], slope, slope_tolerance(Precision::float64))) << "coordinate " << k;
    EXPECT_TRUE(is_near(narrow.gradient[k], slope, slope_tolerance(Precision::float32)))
        << "coordinate " << k << ", single";
  }
}

}  // namespace mc::test
