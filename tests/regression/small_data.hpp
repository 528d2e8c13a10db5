// A small table that suits every family, and each family's log likelihood written out plainly.
#pragma once

#include <cmath>
#include <numbers>
#include <span>
#include <string>
#include <vector>

#include <manychain/regression.hpp>

namespace mc::test {

inline constexpr Family all_families[] = {Family::gaussian, Family::logistic,          Family::probit,
                                          Family::poisson,  Family::negative_binomial, Family::student};

/// More rows than one tile holds.
inline Table small_table() {
  Table table;
  table.add("y", {0, 3, 1, 7, 2, 0, 4, 12, 1, 5, 2, 0, 3, 6, 1});
  table.add("n", {4, 1, 0, 2, 5, 3, 3, 1, 6, 0, 2, 1, 4, 2, 3});
  table.add("x", {-1, 0.5, -0.25, 1, 0, -0.75, 0.25, 1, -0.5, 0.75, 0, -1, 0.125, 0.5, -0.125});
  table.add("g", std::vector<std::string>{"a", "b", "c", "a", "b", "c", "a", "b", "c", "a", "b", "a", "a",
                                          "a", "a"});
  table.add("h", {1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2});
  return table;
}

inline std::string response_for(Family family) {
  return family == Family::logistic || family == Family::probit ? "cbind(y, n)" : "y";
}

inline int own_parameters(Family family) {
  return family == Family::student                                           ? 2
         : family == Family::gaussian || family == Family::negative_binomial ? 1
                                                                             : 0;
}

inline double log_normal(double x, double mean, double sd) {
  return -std::pow((x - mean) / sd, 2) / 2 - std::log(sd * std::sqrt(2 * std::numbers::pi));
}

inline double log_student(double x, double nu, double location, double scale) {
  return std::lgamma((nu + 1) / 2) - std::lgamma(nu / 2) -
         std::log(scale * std::sqrt(nu * std::numbers::pi)) -
         (nu + 1) / 2 * std::log1p(std::pow((x - location) / scale, 2) / nu);
}

/// `own` holds sigma and nu, or the shape.
inline double row_likelihood(Family family, double y, double failures, double predictor,
                             std::span<const double> own) {
  const auto log_link = [&](long double x) {
    return static_cast<double>(family == Family::logistic ? -std::log1p(std::exp(-x))
                                                          : std::log(std::erfc(-x / std::sqrt(2.0L)) / 2));
  };
  const double mean = std::exp(predictor);
  switch (family) {
    case Family::gaussian: return log_normal(y, predictor, own[0]);
    case Family::student: return log_student(y, own[1], predictor, own[0]);
    case Family::poisson: return y * predictor - mean - std::lgamma(y + 1);
    case Family::negative_binomial:
      return std::lgamma(y + own[0]) - std::lgamma(own[0]) - std::lgamma(y + 1) -
             y * std::log1p(own[0] / mean) - own[0] * std::log1p(mean / own[0]);
    default:
      return std::lgamma(y + failures + 1) - std::lgamma(y + 1) - std::lgamma(failures + 1) +
             y * log_link(predictor) + failures * log_link(-predictor);
  }
}

}  // namespace mc::test
