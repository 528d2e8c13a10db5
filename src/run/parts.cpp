// The totals are the reported rung's; under simulated tempering they cover all rungs.
#include "run/parts.hpp"

#include <fmt/core.h>

#include "moves/catalogue.hpp"

namespace mc::detail {

void record_parts(Run& record, const Population& population) {
  Engine& engine = population.engine();
  const Shape& shape = engine.shape();
  if (shape.parts == 0) return;
  std::vector<Part> tuned(shape.parts);
  engine.device().download(tuned.data(), engine.tuning().parts, tuned.size() * sizeof(Part));
  const SuperchainSums sums = population.part_totals();
  for (int index = 0; index < shape.parts; ++index) {
    const PartPlan& plan = engine.model().parts[index];
    const auto total = [&](Shape::PartRow row) {
      return sums.total(shape.part_row(index, row) - shape.part_row(0));
    };
    const Run::Part& part = record.parts.emplace_back(
        Run::Part{plan.name, total(Shape::acceptance) / total(Shape::runs), plan.share,
                  plan.role == PartPlan::Role::move ? tuned[index].tuning.step_size : Estimate::undefined});
    const bool covers_hot_rungs = record.tempering && !record.tempering->visits.empty();
    if (plan.role == PartPlan::Role::draw && !plan.may_reject && !covers_hot_rungs &&
        part.acceptance < 0.999) {
      record.warnings.push_back(
          fmt::format("{:.2g}% of the draws of {} were NaN, or on or past a constraint, and were refused: "
                      "that part of the "
                      "posterior is left out. Check the conditional's parameters; if its draws underflow, "
                      "try --precision double, or another move.",
                      100 * (1 - part.acceptance), part.name));
    }
    const char* const reason = entry_of(plan.move).traits.if_it_rejects;
    if (reason != nullptr && part.acceptance < 0.995) {
      record.notices.push_back(fmt::format("{} rejected {:.2g}% of its draws: {}.", part.name,
                                           100 * (1 - part.acceptance), reason));
    }
  }
  record.step_size = shape.parts == 1 ? record.parts.front().step_size : Estimate::undefined;
  record.metric = "by part";
}

}  // namespace mc::detail
