// Runs the leg on the device, and reads its sums.
#include "algorithms/tempering/leg.hpp"

#include <algorithm>
#include <cmath>

#include "algorithms/tempering/exchange.hpp"
#include "base/messages.hpp"
#include "device/team_grid.hpp"

namespace mc::detail {

void TunedLeg::persist(Archive& archive) {
  archive("mixture", mixture)("powers", powers)("sizes", sizes)("log_ratios", log_ratios);
  archive("modes", modes)("places", places)("log_prior_mass", log_prior_mass)("missed", missed);
  archive.require(gaps() >= 1 && gaps() <= MixtureStep::most_rungs && std::ssize(powers) == gaps() + 1 &&
                      log_ratios.size() == sizes.size(),
                  "powers");
  archive.require(mixture.size() > std::ssize(modes) && places.rows() == std::ssize(modes), "modes");
  for (const int mode : modes) archive.require(mode >= 0 && mode < std::ssize(modes), "modes");
  for (const Component& component : mixture.components)
    archive.require(component.mean.size() == mixture.components.front().mean.size(), "mixture");
}

Leg::Leg(Engine& engine, const TunedLeg& tuned, std::int64_t ladders)
    : engine_(&engine),
      tuned_(&tuned),
      ladders_(ladders),
      moves_(engine, tuned.gaps(), ladders),
      plan_{.shape = engine.shape(), .mixture = {.components = tuned.mixture.size()}, .gaps = tuned.gaps()},
      rungs_(engine.device(), engine.shape().acceptance_row() + 1,
             tuned.gaps() * padded_to_warps(engine.own(ladders))),
      sums_(engine.device(), plan_.rows(), engine.own(ladders)),
      batches_(ladders) {
  if (tuned.mixture.components.front().mean.size() != engine.shape().dimension)
    refuse("the checkpoint's fitted reference is not of this model. Start a new run in another folder.");
  moves_.use(tuned.mixture, tuned.mixture, mixture_freedom(engine.shape().dimension));
  plan_.mixture = moves_.step.mixtures[0];
  plan_.rungs = rungs_.view();
  plan_.notes = moves_.step.notes;
  plan_.sums = sums_.view();
  std::ranges::copy(tuned.powers, plan_.powers);
  std::ranges::copy(tuned.log_ratios, plan_.log_ratios);
}

double Leg::numbers(const Shape& shape, const std::optional<TunedLeg>& tuned) {
  const LegPlan plan{.shape = shape,
                     .mixture = {.components = tuned ? tuned->mixture.size() : 2},
                     .gaps = tuned ? tuned->gaps() : 1};
  return plan.rows() + plan.gaps * (MixtureMoves::numbers(shape) + shape.acceptance_row() + 1);
}

/// Each rung starts as a copy of the posterior's.
void Leg::fill_from(const Launch& moves) {
  const std::int64_t stride = moves.rung_stride();
  if (stride == 0) return;
  engine_->device().for_each(engine_->shape().heading_row() * rungs_.chains(),
                             FanOut{moves.state, rungs_.view(), stride, 0, stride, rungs_.chains(), 0});
}

void Leg::cycle(const Sampler& sampler, const Launch& moves) {
  if (!std::exchange(is_filled_, true)) fill_from(moves);
  for (int rung = 0; rung < plan_.gaps; ++rung)
    moves_.step.rungs[rung] = {tuned_->powers[rung], tuned_->powers[rung], tuned_->sizes[rung]};
  moves_.run(sampler, rungs_.view(), moves);
  Device& device = engine_->device();
  const RungKernels kernels = rung_kernels(device.backend());
  device.launch(kernels.weigh_on_leg.in(sampler.precision()), moves_.launch_after(moves), &plan_);
  device.launch(kernels.swap_on_leg, for_each_ladder(moves), &plan_);
  ++cycles_;
}

void Leg::end_batch() {
  batches_.end_batch(cycles_, [&] { return sums(); });
}

void Leg::clear() {
  sums_.clear(LegPlan::kept_rows, sums_.rows() - LegPlan::kept_rows);
  batches_.clear();
  cycles_ = 0;
}

void Leg::persist(Archive& archive) {
  archive("cycles", cycles_)("is_filled", is_filled_)("batches", batches_);
  TeamGrid::of(*engine_, rungs_, ladders_, plan_.gaps).persist(archive, "rungs");
  TeamGrid::of(*engine_, sums_, ladders_).persist(archive, "sums");
}

Matrix Leg::excesses() const {
  Matrix all(ladders_, plan_.gaps + 1);
  all.leftCols(plan_.gaps) = moves_.noted(MixtureStep::excess);
  engine_->device().download(all.col(plan_.gaps).data(), sums_.view(LegPlan::excess_row).values,
                             ladders_ * sizeof(double));
  return all;
}

std::vector<double> Leg::swap_rates(const SuperchainSums& totals) const {
  std::vector<double> rates(plan_.gaps);
  for (int gap = 0; gap < plan_.gaps; ++gap) rates[gap] = totals.total(plan_.rate_row(gap)) / cycles_of_all();
  return rates;
}

std::vector<FittedReference::Mode> Leg::weigh_modes(const SuperchainSums& totals) const {
  const std::vector<int>& modes = tuned_->modes;
  std::vector<FittedReference::Mode> found;
  for (int mode = 0; mode < std::ssize(modes); ++mode) {
    if (modes[mode] != mode) continue;
    std::vector<int> rows;
    for (int component = 0; component < std::ssize(modes); ++component) {
      if (modes[component] == mode) rows.push_back(plan_.share_row(component));
    }
    const Vector place = tuned_->places.row(mode);
    found.push_back({batches_.mean_of_sum(rows, {cycles_, totals}), {place.begin(), place.end()}});
  }
  std::ranges::stable_sort(found, std::greater(), [](const auto& mode) { return mode.weight.estimate; });
  return found;
}

LegReport Leg::report() const {
  const LadderSums::End now{cycles_, sums()};
  LegReport report{
      {weigh_modes(now.sums), now.sums.total(plan_.share_row(plan_.mixture.components - 1)) / cycles_of_all(),
       plan_.mixture.components - 1, tuned_->powers, swap_rates(now.sums),
       std::llround(now.sums.total(LegPlan::trip_row))},
      std::nullopt};
  std::vector<int> upward, downward;
  double shift = 0;
  for (int gap = 0; gap < plan_.gaps; ++gap) {
    upward.push_back(plan_.upward_row(gap));
    downward.push_back(plan_.downward_row(gap));
    shift += tuned_->log_ratios[gap];
  }
  Measurement log_mass = batches_.log_of_ratio(upward, downward, now);
  log_mass.estimate += shift;
  if (report.reference.round_trips < needed_round_trips(ladders_) || !std::isfinite(log_mass.estimate) ||
      !batches_.gives_errors(now) || !batches_.have_mixed(downward, now.sums))
    return report;
  report.log_mass = log_mass;
  report.weighs_modes = report.reference.elsewhere < 0.02;
  return report;
}

}  // namespace mc::detail
