// Checks of a model with jumps, for the slips that would give wrong probabilities without a sign.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "frontends/cpp/sampler.hpp"

namespace mc::detail {

/// Throws InputError. It tries each model about a point of the posterior, or without one at random points.
void check_models(const ModelPlan& plan, const ModelLayout& layout, const Inspect& density,
                  const std::vector<PlacedPart>& parts, std::span<const double> point);

/// What Run::model says of the indicators, for model_probabilities.
Run::Texts describe_indicators(const ModelPlan& plan);

/// A model on the host.
struct HostModel {
  using Point = std::vector<double>;

  const ModelPlan& plan;
  const ModelLayout& layout;
  const Inspect& inspect;

  /// With `derived`, it also gives the derived quantities, at their places among the variables.
  Density<double> evaluate(Point point, Point* derived = nullptr) const;
  bool is_possible(const Point& point) const { return std::isfinite(evaluate(point).total(1)); }
  bool is_present(const Point& point, int coordinate) const;
  /// Such as "rate[2]".
  std::string name_of_slot(int slot) const;
  int slot_of(int coordinate) const;
};

/// Jumps from a point and back, and throws InputError unless that is a bijection and its inverse.
void check_inverse(const HostModel& model, const PlacedPart& jump, const HostModel::Point& point,
                   bool is_forward, std::int64_t trial);

}  // namespace mc::detail
