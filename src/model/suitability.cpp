// Each refusal names the part, and a way out.
#include "model/choice.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/messages.hpp"
#include "options/table.hpp"

namespace mc::detail {
namespace {

/// Each chain holds two matrices of a retailored block's size.
constexpr int most_retailored = 64;

std::ptrdiff_t discrete_count(const PartPlan& part, const Description& model) {
  return std::ranges::count_if(part.coordinates, [&](int k) { return model.is_discrete(k); });
}

void check_settings(const PartPlan& part) {
  const MoveSettings& given = part.settings;
  refuse_perfect_settings(given);
  const MoveTraits& traits = traits_of(part);
  const auto check = [&](const char* setting, double value, int needs, double least, double most) {
    if (value == 0) return;
    if ((traits.settings & needs) != needs) refuse("{} has no setting {}. Leave it out.", part.name, setting);
    if (!(value >= least && value <= most))
      refuse("{} of {} must be from {:g} to {:g}, not {:g}.", setting, part.name, least, most, value);
  };
  check("--step-size", given.step_size, 0, 1e-30, traits.largest_step);
  check("--steps", static_cast<int>(given.steps), MoveTraits::steps, 1, 3);
  check("--freedom", given.freedom, MoveTraits::steps, 1, 1e6);
  check("--tries", given.tries, MoveTraits::tries, 1, 1000);
  check("--leapfrog-steps", given.leapfrog_steps, MoveTraits::leapfrog_steps, 1, 1024);
  check("--bound", given.bound, MoveTraits::bound, 1e-30, 1e30);
  if (given.freedom != 0 && given.steps != Steps::automatic && given.steps != Steps::student) {
    refuse("--freedom is for Student steps, and those of {} are {}. Leave one out.", part.name,
           name(given.steps));
  }
  if (given.steps == Steps::uniform && traits.is_independent)
    refuse("{} could never leave a box of uniform steps. Use --steps student.", part.name);
}

void check_reference(const PartPlan& part) {
  const std::size_t size = part.coordinates.size();
  const auto is_finite = [](const std::vector<double>& values) {
    return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
  };
  if (!part.center.empty() && traits_of(part).reference == MoveTraits::Reference::spread)
    refuse("{} steps from where it is, and has no --proposal-center. Leave it out.", part.name);
  if (!part.center.empty() && (part.center.size() != size || !is_finite(part.center)))
    refuse("--proposal-center of {} needs {} finite numbers, one for each coordinate.", part.name, size);
  const bool may_be_dense = !part.is_local && size <= dense_limit;
  const std::size_t count = part.covariance.size();
  if (count > 0 &&
      (!(count == size || (may_be_dense && count == size * size)) || !is_finite(part.covariance))) {
    refuse("--proposal-covariance of {} needs {} finite variances{}.", part.name, size,
           may_be_dense ? fmt::format(", or a matrix of {} numbers", size * size) : "");
  }
}

}  // namespace

void refuse_perfect_settings(const MoveSettings& given) {
  if (first_set({.move_settings = given}, Option::perfect) == nullptr) return;
  refuse("--fill and --max-sweeps are settings of --move perfect. Choose it, or leave them out.");
}

bool can_be_tempered(const PartPlan& part, const Description& model) {
  const auto discrete = discrete_count(part, model);
  return part.role != PartPlan::Role::draw || discrete == 0 || discrete == std::ssize(part.coordinates);
}

void check_suits(const PartPlan& part, const Description& model, bool is_tempered) {
  if (is_tempered && !can_be_tempered(part, model)) {
    refuse(
        "under tempering a random walk stands in for {}, and none suits both discrete and continuous "
        "parameters. Draw them apart.",
        part.name);
  }
  if (part.role != PartPlan::Role::move) return;
  if (discrete_count(part, model) > 0) {
    refuse(
        "{} cannot move discrete parameters. Give them an mc::gibbs or an mc::propose in the model's "
        "sampler.",
        part.name);
  }
  const MoveTraits& traits = traits_of(part);
  const bool is_tailored = traits.reference == MoveTraits::Reference::mode;
  if ((traits.uses_gradient || is_tailored) && !model.has_gradient) {
    refuse(
        "--move {} needs a gradient, and the model calls a scalar function that gives none. Supply its "
        "gradient, or use --move random-walk.",
        name(part.move));
  }
  const int most = retailors(part, model.shape.dimension) ? most_retailored : dense_limit;
  if (is_tailored && part.size() > most) {
    refuse("{} needs the Hessian of {} coordinates, and can hold that of {}. Use smaller blocks, or hmc.",
           part.name, part.size(), most);
  }
  if (traits.reference == MoveTraits::Reference::ensemble && (part.is_local || part.size() > dense_limit)) {
    refuse("{} takes one block of up to {} coordinates, and no mc::each. Use smaller blocks, or random-walk.",
           part.name, dense_limit);
  }
  check_settings(part);
  check_reference(part);
}

}  // namespace mc::detail
