// The totals are the reported rung's; under simulated tempering they cover all rungs.
#include "run/results.hpp"

#include "base/messages.hpp"
#include "model/catalogue.hpp"

namespace mc::detail {

void record_parts(Run& record, const Population& population) {
  Engine& engine = population.engine();
  const Shape& shape = engine.shape();
  const Sampler& sampler = population.algorithm().sampler();
  const auto step_size_of = [&](int index) {
    const bool is_move = engine.plan().parts[index].role == PartPlan::Role::move;
    return is_move ? sampler.tuning(sampler.coldest(), index).step_size : Estimate::undefined;
  };
  record.step_size = shape.parts == 1 ? step_size_of(0) : Estimate::undefined;
  if (!engine.plan().lists_parts) return;
  const SuperchainSums sums = population.part_totals();
  for (int index = 0; index < shape.parts; ++index) {
    const PartPlan& plan = engine.plan().parts[index];
    const auto total = [&](Shape::PartRow row) {
      return sums.total(shape.part_row(index, row) - shape.part_row(0));
    };
    const Run::Part& part = record.parts.emplace_back(
        Run::Part{plan.name, total(Shape::acceptance) / total(Shape::runs), plan.share, step_size_of(index)});
    const bool covers_hot_rungs = !population.algorithm().traits().keeps_pace;
    if (plan.role == PartPlan::Role::draw && !plan.may_reject && !covers_hot_rungs &&
        part.acceptance < 0.999) {
      add_to(record.warnings,
             "{:.3g}% of the draws of {} were NaN, or on or past a constraint, and were refused: "
             "that part of the posterior is left out. Check the conditional's parameters; if its "
             "draws underflow, try --precision double, or another move.",
             100 * (1 - part.acceptance), part.name);
    }
    const char* const reason = entry_of(plan.move).traits.if_it_rejects;
    if (reason != nullptr && part.acceptance < 0.995) {
      add_to(record.notices, "{} rejected {:.3g}% of its draws: {}.", part.name, 100 * (1 - part.acceptance),
             reason);
    }
  }
}

}  // namespace mc::detail
