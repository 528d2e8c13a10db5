// Builds a Stan program from its text, and evaluates it at many points at once, as a run's chains would.
#pragma once

#include <gmock/gmock.h>

#include <cmath>

#include <manychain/stan.hpp>

#include "frontends/stan/stan_program.hpp"
#include "run/bound_model.hpp"
#include "support/scratch_folder.hpp"

namespace mc::test {

using Point = std::vector<double>;

/// Compiled programs are kept in the build folder, so each is compiled once.
inline void share_cache() { ::setenv("XDG_CACHE_HOME", MANYCHAIN_BINARY_DIR "/test-cache", 1); }

inline const Options without_compiler{.backend = Backend::cpu, .threads = 1, .compile = Compile::never};

inline Fit sample_text(const std::string& text, const Data& data, const Options& options) {
  share_cache();
  return sample_stan(ScratchFolder().write("model.stan", text), data, options);
}

struct AtPoint {
  double prior, likelihood;
  Point gradient, variables;

  double log_density() const { return prior + likelihood; }
};

class StanDensity {
 public:
  explicit StanDensity(const std::string& text, const Data& data = {}, Options options = without_compiler)
      : options_(std::move(options)),
        program_(detail::stan_program(ScratchFolder().write("model.stan", text), data, options_)),
        bound_(program_, options_) {
    share_cache();
    bound_.load(program_, Precision::float64);
  }

  const detail::Description& model() const { return bound_.model; }
  /// No two of its coordinates are alike.
  Point usual_point() const {
    Point point(model().shape.dimension);
    for (std::size_t k = 0; k < point.size(); ++k) point[k] = std::sin(static_cast<double>(k * k + 1));
    return point;
  }

  std::vector<AtPoint> at(const std::vector<Point>& points) {
    detail::Engine& engine = bound_.engine();
    const detail::Shape& shape = engine.shape();
    detail::Sampler sampler = engine.new_sampler(Precision::float64);
    detail::DeviceGrid state(*bound_.device, shape.state_rows(), std::ssize(points));
    const detail::DeviceGrid variables(*bound_.device, shape.variables, std::ssize(points));
    detail::HostGrid host = state.download();
    for (int column = 0; column < std::ssize(points); ++column) {
      for (int k = 0; k < shape.dimension; ++k) host(k, column) = points[column].at(k);
    }
    state.upload(host);
    engine.evaluate({sampler, state, std::ssize(points)}, variables.view());
    host = state.download();
    const detail::HostGrid reported = variables.download();
    std::vector<AtPoint> found;
    for (int column = 0; column < std::ssize(points); ++column) {
      AtPoint& own = found.emplace_back(
          AtPoint{host(shape.prior_row(), column), host(shape.likelihood_row(), column), {}, {}});
      for (int k = 0; k < shape.dimension; ++k)
        own.gradient.push_back(host(shape.gradient_row() + k, column));
      for (int k = 0; k < shape.variables; ++k) own.variables.push_back(reported(k, column));
    }
    return found;
  }
  AtPoint at_one(const Point& point) { return at({point}).front(); }

  /// Along one direction, by central differences.
  testing::AssertionResult has_right_gradient(const Point& point, double step = 1e-6,
                                              double tolerance = 1e-6) {
    std::vector<Point> points(3, point);
    for (std::size_t k = 0; k < point.size(); ++k) {
      points[1][k] += step * std::cos(static_cast<double>(k * k));
      points[2][k] -= step * std::cos(static_cast<double>(k * k));
    }
    const std::vector<AtPoint> found = at(points);
    const double difference = (found[1].log_density() - found[2].log_density()) / (2 * step);
    double derivative = 0;
    for (std::size_t k = 0; k < point.size(); ++k)
      derivative += found[0].gradient[k] * std::cos(static_cast<double>(k * k));
    if (std::abs(derivative - difference) <= tolerance * (1 + std::abs(difference)))
      return testing::AssertionSuccess();
    return testing::AssertionFailure()
           << "the gradient gives " << derivative << ", and the difference " << difference;
  }

 private:
  Options options_;
  detail::Program program_;
  detail::BoundModel bound_;
};

inline testing::AssertionResult is_close(double found, double expected, double tolerance = 1e-12) {
  const bool is_same = found == expected || (std::isnan(found) && std::isnan(expected));
  if (is_same || std::abs(found - expected) <= tolerance * (1 + std::abs(expected)))
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << found << " is off " << expected << " by " << found - expected;
}

/// The target of a model block with the one parameter x, at each value.
inline Point targets_of(const std::string& statements, const Point& values,
                        const std::string& functions = "") {
  std::vector<Point> points;
  points.reserve(values.size());
  for (const double value : values) points.push_back({value});
  Point found;
  StanDensity density("functions {" + functions + "} parameters { real x; } model {" + statements + "}");
  for (const AtPoint& own : density.at(points)) found.push_back(own.log_density());
  return found;
}

inline auto are(const Point& expected) { return testing::Pointwise(testing::DoubleNear(1e-12), expected); }

inline void expect_agreement(StanDensity& compiled, StanDensity&& evaluated,
                             const std::vector<Point>& points) {
  const std::vector<AtPoint> expected = evaluated.at(points);
  const std::vector<AtPoint> found = compiled.at(points);
  for (std::size_t k = 0; k < points.size(); ++k) {
    EXPECT_TRUE(is_close(found[k].prior, expected[k].prior, 1e-11));
    EXPECT_TRUE(is_close(found[k].likelihood, expected[k].likelihood, 1e-11));
    EXPECT_THAT(found[k].gradient, testing::Pointwise(testing::DoubleNear(1e-9), expected[k].gradient));
    EXPECT_THAT(found[k].variables, testing::Pointwise(testing::DoubleNear(1e-12), expected[k].variables));
  }
}

}  // namespace mc::test
