// Sums the pilots up after each advance.
#include "run/pilot_log.hpp"

#include <algorithm>
#include <cmath>

#include <manychain/kernels/target.hpp>

namespace mc::detail {

Warmed PilotLog::watch(const WarmupPlan& plan, const std::function<Warmed()>& warm_up) {
  const std::function<void()> after_launch = engine_.after_launch;
  engine_.after_pilots = [this](const HostGrid& pilots, std::int64_t iterations) {
    note(pilots, iterations);
  };
  engine_.after_launch = [&] {
    if (after_launch) after_launch();
    if (!last_pilots_.values.empty() && deadline_.is_due()) deadline_.strike();
  };
  Warmed warmed;
  try {
    warmed = warm_up();
  } catch (const TimeIsUp&) {
    warmed = salvage(plan);
  }
  engine_.after_pilots = {};
  engine_.after_launch = after_launch;
  return warmed;
}

void PilotLog::note(const HostGrid& pilots, std::int64_t iterations) {
  if (deadline_.is_set()) last_pilots_ = pilots;
  const Shape& shape = engine_.shape();
  std::vector<double> levels;
  double acceptance = 0;
  for (int pilot = 0; pilot < pilot_count; ++pilot) {
    const Density<double> density{pilots(shape.prior_row(), pilot), pilots(shape.likelihood_row(), pilot)};
    const double level = density.total(engine_.tuning().power);
    levels.push_back(std::isnan(level) ? -math::infinity : level);
    acceptance += pilots(shape.acceptance_row(), pilot) / static_cast<double>(iterations * pilot_count);
  }
  std::sort(levels.begin(), levels.end());
  const auto quantile = [&](double share) { return levels[std::lround(share * (pilot_count - 1))]; };
  // A ladder's moves are about to be counted as one scan.
  const std::int64_t iteration =
      engine_.effort().iterations - (engine_.rungs.size() > 1 ? iterations - 1 : 0);
  last_stage_ = {iteration,     engine_.tuning().step_size, acceptance, quantile(0.05), quantile(0.5),
                 quantile(0.95)};

  if (seen_++ % thin_ != 0) return;
  stages_.push_back(last_stage_);
  if (stages_.size() < most_stages) return;
  for (std::size_t index = 1; index < most_stages / 2; ++index) stages_[index] = stages_[2 * index];
  stages_.resize(most_stages / 2);
  thin_ *= 2;
}

std::vector<Trace::Stage> PilotLog::stages() const {
  std::vector<Trace::Stage> stages = stages_;
  if (!stages.empty() && stages.back().iteration < last_stage_.iteration) stages.push_back(last_stage_);
  return stages;
}

void persist(Archive& archive, Trace::Stage& stage) {
  archive("iteration", stage.iteration), archive("step_size", stage.step_size);
  archive("acceptance", stage.acceptance), archive("q5", stage.log_density_q5);
  archive("median", stage.log_density_median), archive("q95", stage.log_density_q95);
}

void PilotLog::persist(Archive& archive) {
  archive("stages", stages_), archive("last", last_stage_), archive("seen", seen_), archive("thin", thin_);
  archive.require(thin_ >= 1, "thin");
}

Warmed PilotLog::salvage(const WarmupPlan& plan) {
  const bool is_single = plan.precision == Precision::float32;
  engine_.kernels = is_single ? plan.narrow : plan.wide;
  engine_.untemper(1);
  engine_.tuning().climbing = false;

  const Shape& shape = engine_.shape();
  DeviceGrid state(engine_.device(), shape.state_rows(), pilot_count);
  HostGrid host = state.download();
  for (int row = 0; row < shape.dimension; ++row) {
    for (int pilot = 0; pilot < pilot_count; ++pilot) host(row, pilot) = last_pilots_(row, pilot);
  }
  state.upload(host);
  const DeviceGrid variables(engine_.device(), shape.variables, pilot_count);
  engine_.evaluate(state, pilot_count, variables.view());

  Warmed warmed{.pilots = state, .precision = is_single ? Precision::float32 : Precision::float64};
  warmed.metric = "untuned";
  const HostGrid values = variables.download();
  for (int row = 0; row < shape.variables; ++row) {
    warmed.center.push_back(std::isfinite(values(row, 0)) ? values(row, 0) : 0);
  }
  return warmed;
}

}  // namespace mc::detail
