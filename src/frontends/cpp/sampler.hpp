// A model's own sampler on the host: its blocks, and the checks of its code against the density.
#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include <manychain/detail/declare_parts.hpp>
#include <manychain/detail/program.hpp>

#include "frontends/cpp/plan.hpp"

namespace mc::detail {

struct PlacedPart : DeclaredPart {
  std::vector<Declaration> declarations;  ///< the host's copy of its block's
};

/// Throws InputError if a block is not one, or a parameter is in none.
std::vector<PlacedPart> place_parts(ModelPlan& plan, std::vector<DeclaredPart> declared);

using Point = std::vector<double>;

/// A model on the host, with its density or some of the terms.
struct HostModel {
  const ModelPlan& plan;
  const ModelLayout& layout;
  const Inspect& terms;

  Inspector new_inspector() const { return Inspector(static_cast<int>(plan.variables.size())); }
  /// With `derived`, it also gives the derived quantities, at their places among the variables.
  Density<double> evaluate(std::span<const double> point, Inspector& inspector,
                           Point* derived = nullptr) const;
  Density<double> evaluate(const Point& point, Point* derived = nullptr) const;
  bool is_possible(const Point& point) const { return std::isfinite(evaluate(point).total(1)); }
  bool is_present(const Point& point, int coordinate) const;
  /// Such as "rate[2]".
  std::string name_of_slot(int slot) const;
  int slot_of(int coordinate) const;
};

/// Sets what predictions and leave-one-out need of a description.
void add_pointwise(const ModelPlan& plan, const ModelLayout& layout, const Inspect& inspect,
                   Description& description);

/// Throws InputError if a part's code disagrees with the density, near a point of the posterior.
void check_parts(const HostModel& model, const std::vector<PlacedPart>& parts, std::span<const double> point,
                 const LogDensities& log_densities);

struct ClaimedConditional {
  std::vector<int> coordinates;
  std::function<bool(int)> is_discrete;
  /// Each number gives other random numbers.
  std::function<Point(const Point&, std::int64_t number)> draw;
  LogDensities log_densities;
};

/// By how many standard errors the draws are off, given the other coordinates of `point`; 0 if they pass.
double errors_of_wrong_draws(const ClaimedConditional& claim, const Point& point);

/// Throws InputError for the slips in a model with jumps that would give wrong probabilities without a sign.
/// It tries each model about a point of the posterior, or without one at random points.
void check_models(const HostModel& model, const std::vector<PlacedPart>& parts,
                  std::span<const double> point);

/// Jumps from a point and back, and throws InputError unless that is a bijection and its inverse.
void check_inverse(const HostModel& model, const PlacedPart& jump, const Point& point, bool is_forward,
                   std::int64_t trial);

/// For a GPU. The description has its shape and cost, and gets `finish_split`.
SplitShape plan_split(const HostModel& model, Description& description, SplitLayout& layout);

/// For a GPU, it copies the main matrix. Returns null where the form of tiles would not pay. The storage owns
/// it.
StagedModel* plan_tiles(const HostModel& model, const Description& description, TiledMatrix& matrix);

/// What Run::model says of the indicators, for model_probabilities.
Run::Texts describe_indicators(const ModelPlan& plan);

}  // namespace mc::detail
