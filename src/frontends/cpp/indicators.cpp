// The builder's declarations of models, and of the parameters that only some of them have.

#include <algorithm>

#include "base/messages.hpp"
#include "frontends/cpp/plan.hpp"

namespace mc {
namespace detail {
namespace {

void require_declared(const Indicator& indicator) {
  if (indicator.slot != constant_slot) return;
  refuse(
      "an indicator is used before it is declared. Members are initialised in the order that the struct "
      "lists them.");
}

/// The Presence of its first coordinate.
Presence* presences_to_set(ModelPlan& plan, std::size_t index) {
  const Declaration& declared = plan.declarations[index];
  Presence* const first = plan.presences.data() + declared.first_coordinate;
  if (declared.kind > Kind::between || declared.kind == Kind::integer ||
      declared.lower.terms + declared.upper.terms > 0) {
    refuse(
        "'{}' is in only some models, so it must be a real, vector or matrix whose bounds are numbers. "
        "Declare it so, and build any other constraint in the density.",
        plan.names[index].name);
  }
  if (std::any_of(first, first + declared.coordinates, [](const Presence& each) { return each.varies(); }))
    refuse("'{}' depends on two indicators, or on one twice. Give it one condition.", plan.names[index].name);
  return first;
}

void require_no_array(const ModelPlan& plan, const std::string& name) {
  if (plan.open_arrays.empty()) return;
  refuse("'{}' cannot be in an array. Declare each one under its own name.", name);
}

}  // namespace
}  // namespace detail

Indicator Builder::indicator(const std::string& name, int lowest, int highest) {
  constexpr long most_models = 10'000;
  if (lowest >= highest || long{highest} - lowest >= most_models) {
    refuse("the indicator '{}' runs from {} to {}, but needs from 2 to {} models.", name, lowest, highest,
           most_models);
  }
  if (!plan_->has_sampler) {
    refuse("'{}' is an indicator, so the model needs a member sampler() with an mc::jump or mc::birth_death.",
           name);
  }
  if (plan_->latency > 0) refuse("the verdict rests on the indicator '{}', so it cannot be latent.", name);
  detail::require_no_array(*plan_, name);
  const int slot = integers(name, 1, lowest, highest).slot;
  plan_->variables.back() = name;
  plan_->names.back().shape = {};
  return plan_->indicators.emplace_back(Indicator{{slot}, plan_->coordinates - 1, lowest, highest});
}

Vector Builder::vector(const std::string& name, const Indicator& size, const Bounds& bounds) {
  detail::require_declared(size);
  detail::require_no_array(*plan_, name);
  if (size.lowest < 0)
    refuse("the size of '{}' may be {}. Start its indicator at 0 or more.", name, size.lowest);
  const Vector handle = vector(name, size.highest, bounds);
  detail::Presence* const presences = detail::presences_to_set(*plan_, plan_->declarations.size() - 1);
  for (int k = size.lowest; k < size.highest; ++k) presences[k] = {size.coordinate, k + 1, size.highest};
  return handle;
}

int Builder::declarations() const { return static_cast<int>(plan_->declarations.size()); }

void Builder::confine(int first, const Indicator& indicator, const std::vector<int>& models) {
  detail::require_declared(indicator);
  const auto [lowest, highest] = std::minmax_element(models.begin(), models.end());
  if (models.empty() || *lowest < indicator.lowest || *highest > indicator.highest ||
      *highest - *lowest >= 64) {
    refuse("the models of '{}' must lie from {} to {}, and less than 64 apart.", last_name(),
           indicator.lowest, indicator.highest);
  }
  detail::Presence presence{indicator.coordinate, *lowest, *highest};
  for (int model = *lowest; model < *highest; ++model) {
    if (std::ranges::find(models, model) == models.end())
      presence.gaps |= std::uint64_t{1} << (model - *lowest);
  }
  for (int index = first; index < declarations(); ++index)
    std::fill_n(detail::presences_to_set(*plan_, index), plan_->declarations[index].coordinates, presence);
}

}  // namespace mc
