// What is computed of a C++ model from its stored draws: generated quantities, and the terms of its
// likelihood.
#include <algorithm>

#include <manychain/detail/describe.hpp>
#include <manychain/kernels/model/inverse.hpp>

#include "base/messages.hpp"
#include "data/inputs.hpp"
#include "frontends/cpp/sampler.hpp"

namespace mc {
namespace {

void fill_slots(const detail::ModelPlan& plan, std::span<const double> variables,
                std::vector<double>& slots) {
  for (const detail::Declaration& declared : plan.declarations) {
    if (declared.kind != detail::Kind::derived && !declared.is_latent)
      std::copy_n(variables.begin() + declared.first_variable, declared.variables,
                  slots.begin() + declared.value_slot());
  }
}

}  // namespace

Generated Builder::generated(const std::string& name) { return plan_->declare_generated(name, {}); }
Generated Builder::generated(const std::string& name, int size) {
  return plan_->declare_generated(name, {size});
}
Generated Builder::generated(const std::string& name, int rows, int columns) {
  return plan_->declare_generated(name, {rows, columns});
}

detail::GeneratedQuantities detail::generated_by(const ModelPlan& plan, const Generate& generate) {
  if (!generate && !plan.generated.empty())
    refuse("{} is generated, so the model needs a member generate(state, random, out) that sets it.",
           plan.generated.front());
  const auto new_generator = [&plan, generate] {
    // A latent parameter is not stored, and stays NaN.
    return [&plan, generate, slots = std::vector(plan.slots, math::not_a_number)](
               std::span<const double> variables, Random& random, std::span<double> quantities) mutable {
      fill_slots(plan, variables, slots);
      try {
        generate({slots.data() + constant_slot + 1, 1}, random, {quantities.data()});
        return std::string();
      } catch (const InputError& error) {
        std::ranges::fill(quantities, math::not_a_number);
        return std::string(error.what());
      }
    };
  };
  return {plan.generated, new_generator};
}

void detail::add_pointwise(const ModelPlan& plan, const ModelLayout& layout, const Inspect& inspect,
                           Description& description) {
  for (const Declaration& declared : plan.declarations) {
    if (!declared.is_latent)
      description.is_derived.insert(description.is_derived.end(), declared.variables,
                                    declared.kind == Kind::derived);
  }
  description.keep_inputs = [&plan] {
    std::optional<Kept> data = Kept::of(plan.data, plan.labels);
    const bool is_whole = data.has_value();
    return Inputs{std::move(data), is_whole, fingerprint_of(plan.data)};
  };
  const auto pointwise = [&plan, layout, inspect](std::span<const double> variables,
                                                  std::vector<double>& terms) {
    if (std::ranges::any_of(plan.declarations, &Declaration::is_latent))
      refuse(
          "a latent parameter is not stored, so the likelihood cannot be computed again. Report its rows as "
          "the derived log_lik.");
    Point slots(plan.slots);
    Point position(plan.coordinates);
    fill_slots(plan, variables, slots);
    for (const Declaration& declared : plan.declarations)
      untransform<double>(declared, {slots.data()}, {position.data()});
    // A value may have been rounded onto its bound, and one that a model lacks is 0.
    for (double& coordinate : position)
      coordinate = std::isnan(coordinate)   ? 0
                   : std::isinf(coordinate) ? std::copysign(30, coordinate)
                                            : coordinate;
    const HostModel model{plan, layout, inspect};
    Inspector inspector = model.new_inspector();
    inspector.likelihood_terms = &terms;
    terms.clear();
    model.evaluate(position, inspector);
  };
  description.new_pointwise = [pointwise] { return Pointwise(pointwise); };
}

}  // namespace mc
