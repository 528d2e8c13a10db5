// Turns a finished plan into a Description, by evaluating the model once under an Inspector.

#include <algorithm>
#include <cmath>
#include <limits>

#include <manychain/detail/describe.hpp>
#include <manychain/error.hpp>

#include "base/messages.hpp"
#include "device/device.hpp"
#include "frontends/cpp/plan.hpp"
#include "frontends/cpp/sampler.hpp"

namespace mc::detail {
namespace {

Inspector inspected(const HostModel& model, std::span<const double> point, bool checks_gradients) {
  Inspector inspector = model.new_inspector();
  inspector.checks_gradients = checks_gradients;
  model.evaluate(point, inspector);
  return inspector;
}

/// Returns whether there are any.
bool require_derived_set(const ModelPlan& plan, const Inspector& inspector) {
  bool found = false;
  for (const Declaration& declared : plan.declarations) {
    for (int k = 0; declared.kind == Kind::derived && k < declared.variables; ++k, found = true) {
      if (inspector.reported[declared.first_variable + k]) continue;
      refuse("the derived quantity {} is never set. Call at.report for it in density.",
             plan.variables[declared.first_variable + k]);
    }
  }
  return found;
}

std::vector<Description::Scalar> scalars_of(const ModelPlan& plan) {
  std::vector<Description::Scalar> scalars(plan.variables.size());
  for (const Declaration& declared : plan.declarations) {
    const Kind kind = declared.kind;
    if (kind > Kind::between || kind == Kind::integer || declared.is_latent ||
        declared.lower.terms + declared.upper.terms > 0)
      continue;
    for (int k = 0; k < declared.variables; ++k) {
      if (plan.presences[declared.first_coordinate + k].varies()) continue;
      scalars[declared.first_variable + k] = {
          declared.first_coordinate + k,
          kind == Kind::above || kind == Kind::between ? declared.lower.constant.in_double : -infinity,
          kind == Kind::below || kind == Kind::between ? declared.upper.constant.in_double : infinity};
    }
  }
  return scalars;
}

int workspace_of(const ModelLayout& layout) {
  const long lanes = layout.parameter_slots + layout.capacity.lanes() - 2L * layout.shared_ends.spared_edges;
  if (lanes > std::numeric_limits<int>::max() / 4) {
    refuse(
        "the model's gradient needs a record of {} numbers for each chain. Put loops over independent rows "
        "in at.rows.",
        lanes);
  }
  return static_cast<int>(lanes);
}

void share_ends(const Inspector& inspector, Storage& storage, ModelLayout& layout, Description& description) {
  // Fewer would not repay an evaluation on one thread.
  constexpr int fewest_spared = 32;
  const int spared = inspector.peak_edges - inspector.peak_row_edges;
  if (spared < fewest_spared) return;
  int* const flag = const_cast<int*>(storage.add(std::vector<int>(1 + 2L * inspector.lasting_edges)));
  layout.shared_ends = {flag + 1, spared};
  description.shape.workspace = workspace_of(layout);
  description.finish_tape = [flag, &device = storage.device()](const std::function<void()>& evaluate) {
    const int set = 1;
    device.upload(flag, &set, sizeof set);
    evaluate();
    device.clear(flag, sizeof set);
  };
}

void plan_for_gpu(const HostModel& model, const Inspector& inspector, ModelLayout& layout,
                  Description& description) {
  const ModelPlan& plan = model.plan;
  if (!plan.indicators.empty() || plan.has_proposal) return;
  description.split = plan_split(model, description, layout.split);
  if (plan.has_sampler) return;  // whose parts have densities of their own
  if (inspector.has_row_products && description.cost.is_known)
    description.tiled = plan_tiles(model, description, layout.matrix);
  if (description.tiled == nullptr) share_ends(inspector, plan.storage, layout, description);
}

}  // namespace

ModelPlan& begin_model(const Data& data, Storage& storage, bool has_proposal, bool has_sampler,
                       void (*construct)(Builder&)) {
  ModelPlan& plan = storage.hold(ModelPlan(data, storage));
  plan.has_proposal = has_proposal;
  plan.has_sampler = has_sampler;
  drop_incomplete_rows(plan, construct);
  return plan;
}

Description finish_model(ModelPlan& plan, const std::vector<Data>& starts, const Inspect& inspect,
                         std::vector<DeclaredPart> declared_parts, ModelLayout& layout) {
  if (plan.coordinates == 0)
    refuse("the model has no parameter to sample. Declare one in its constructor, as with b.real(\"mu\").");
  if (plan.variables.empty())
    refuse("every parameter is latent, so the model has nothing to report. Declare a derived quantity.");
  layout.declarations = {
      plan.declarations.data(),
      static_cast<const Declaration*>(plan.storage.add_bytes(std::as_bytes(std::span(plan.declarations))))};
  layout.declaration_count = static_cast<int>(plan.declarations.size());
  layout.parameter_slots = plan.slots;
  if (!plan.indicators.empty()) {
    layout.presences = {
        plan.presences.data(),
        static_cast<const Presence*>(plan.storage.add_bytes(std::as_bytes(std::span(plan.presences))))};
  }

  const std::vector<double> origin(plan.coordinates);
  // A model cannot branch on its parameters, so every evaluation records just what this one does.
  const Inspector inspector = inspected({plan, layout, inspect}, origin, false);
  layout.capacity = {inspector.peak_slots, inspector.peak_edges, inspector.locals(),
                     inspector.peak_arguments};
  layout.has_derived = require_derived_set(plan, inspector);

  Description description;
  const std::vector<PlacedPart>& parts = plan.storage.hold(place_parts(plan, std::move(declared_parts)));
  for (const PlacedPart& part : parts) {
    description.parts.push_back(part.plan);
    if (!part.terms) continue;
    const Inspector own = inspected({plan, layout, part.terms(0, part.plan.block.groups)}, origin, false);
    layout.capacity =
        layout.capacity.or_larger({own.peak_slots, own.peak_edges, own.locals(), own.peak_arguments});
  }
  check_models({plan, layout, inspect}, parts, {});
  description.model = describe_indicators(plan);
  description.check_sampler = [&plan, layout, inspect, &parts](std::span<const double> point,
                                                               const LogDensities& log_densities) {
    check_models({plan, layout, inspect}, parts, point);
    check_parts({plan, layout, inspect}, parts, point, log_densities);
  };
  description.shape = {plan.coordinates, static_cast<int>(plan.variables.size()), workspace_of(layout)};
  description.cost = {inspector.operations, inspector.has_gradient && !inspector.has_supplied_gradient};
  if (!plan.storage.is_on_host()) plan_for_gpu({plan, layout, inspect}, inspector, layout, description);
  description.variables = plan.variables;
  description.takes_offset = true;
  description.has_gradient = inspector.has_gradient;
  description.has_proposal = plan.has_proposal;
  for (const Declaration& declared : plan.declarations) {
    const auto lowest =
        static_cast<int>(declared.kind == Kind::integer ? declared.lower.constant.in_double : 0);
    const int count =
        declared.kind == Kind::integer ? static_cast<int>(declared.upper.constant) - lowest + 1 : 0;
    description.levels.insert(description.levels.end(), declared.coordinates, {lowest, count});
  }
  for (std::size_t index = 0; index < plan.declarations.size(); ++index) {
    const Declaration& declared = plan.declarations[index];
    description.parameters.push_back({plan.names[index].name, declared.first_coordinate, declared.coordinates,
                                      declared.kind > Kind::integer});
    if (declared.kind == Kind::periodic) {
      const double lower = declared.lower.constant;
      description.circles.push_back({declared.first_coordinate,
                                     declared.is_latent ? -1 : declared.first_variable, lower,
                                     declared.upper.constant - lower});
    }
    if (declared.kind != Kind::derived) description.values += declared.variables;
  }
  add_pointwise(plan, layout, inspect, description);
  description.scalars = scalars_of(plan);
  description.edges = edges_of(plan);
  description.notices = plan.data.notices();
  description.notices.insert(description.notices.end(), plan.notices.begin(), plan.notices.end());
  for (const Data& start : starts) {
    description.starts.push_back(unconstrain(plan, start));
    description.notices.insert(description.notices.end(), start.notices().begin(), start.notices().end());
  }
  description.explain = [&plan, layout, inspect](std::span<const double> point) {
    return inspected({plan, layout, inspect}, point, false).first_trouble;
  };
  if (inspector.has_supplied_gradient) {
    description.check = [&plan, layout, inspect](std::span<const double> point) {
      inspected({plan, layout, inspect}, point, true);
    };
  }
  return description;
}

}  // namespace mc::detail
