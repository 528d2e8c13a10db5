// Once the leg runs, the pilots have the modes' true weights, and the mixture is fitted to them.
#include "algorithms/tempering/leg_tuning.hpp"

#include <cmath>

#include "algorithms/tempering/bridge.hpp"
#include "algorithms/tempering/ladder.hpp"

namespace mc::detail {
namespace {

constexpr Eigen::Index kept_draws = Eigen::Index{32} * pilot_count;

void keep_last(Matrix& rows, const Matrix& more) {
  rows = stacked_rows(rows.bottomRows(std::min(rows.rows(), kept_draws - more.rows())), more);
}

/// The first variables at each component's mean.
Matrix places_of(Engine& engine, const FittedMixture& mixture) {
  constexpr int most_variables = 8;
  const int count = mixture.size() - 1;
  Sampler sampler = engine.new_sampler(Precision::float64);
  Pilots points(engine, sampler);
  for (int row = 0; row < pilot_count; ++row)
    points.positions().row(row) = mixture.components[row % count].mean;
  return points.evaluate_variables().topLeftCorner(count, std::min(engine.shape().variables, most_variables));
}

}  // namespace

void LegTuning::cycle(Pilots& pilots) {
  if (!is_watching) return;
  keep_last(cold, pilots.positions());
  if (pilots.sampler().rung_count() > 1) keep_last(hot, pilots.positions(pilots.first_of(0)));
  if (!leg_) return;
  leg_->cycle(pilots.sampler(), pilots.launch());
  engine_->add_evaluations(0, 1.0 * pilot_count * tuned_.gaps(), pilot_count);
  keep_last(excesses_, leg_->excesses());
  const Vector acceptances = leg_->moves().noted(MixtureStep::acceptance).colwise().mean();
  for (int rung = 0; rung < tuned_.gaps(); ++rung)
    tuned_.sizes[rung] = retuned_size(tuned_.sizes[rung], acceptances[rung]);
}

void LegTuning::forget() {
  cold = hot = excesses_ = {};
  if (leg_) leg_->clear();
}

Discovery LegTuning::discover(Pilots& pilots, std::int64_t chains, HostRandom& random) const {
  const Matrix all = pilots.positions(0, pilots.columns());
  return discover_modes(*engine_, stacked_rows(cold, pilots.positions()),
                        hot.rows() > 0 ? hot : Matrix(pilots.positions(pilots.first_of(0))),
                        some_rows(all, 256), chains, random);
}

void LegTuning::start(Discovery found) {
  tuned_.missed = found.missed;
  if (found.mixture.size() < 2) return;
  tuned_.mixture = std::move(found.mixture);
  tuned_.powers = {0, 0.25, 0.5, 0.75, 1};
  tuned_.sizes.assign(4, 1);
  tuned_.log_ratios.assign(4, found.log_mass / 4);
  leg_ = std::make_unique<Leg>(*engine_, tuned_, pilot_count);
  is_watching = true;
}

void LegTuning::refit() {
  constexpr double highest_barrier = 8;
  if (!leg_ || excesses_.rows() == 0) return;
  const std::vector<double> rates = leg_->swap_rates();
  if (!is_needed && barrier_of(rates) > highest_barrier) return leg_.reset();
  // A rung costs one evaluation, and a draw passes all of them in a cycle if it is lucky.
  const int gaps =
      std::clamp(static_cast<int>(std::ceil(1.5 * barrier_of(rates))), 1, MixtureStep::most_rungs);
  const Respaced next = respace(tuned_.powers, rates, gaps + 1);
  std::vector<double> sizes;
  double log_mass = 0;
  for (const double each : tuned_.log_ratios) log_mass += each;
  tuned_.log_ratios.clear();
  for (int rung = 0; rung < gaps; ++rung) {
    sizes.push_back(tuned_.sizes[std::min<std::size_t>(next.nearest[rung], tuned_.gaps() - 1)]);
    tuned_.log_ratios.push_back(log_mass * (next.ladder[rung + 1] - next.ladder[rung]));
  }
  tuned_.powers = next.ladder;
  tuned_.sizes = std::move(sizes);
  for (int step = 0; step < 3; ++step) tuned_.mixture.refit(cold);
  leg_ = std::make_unique<Leg>(*engine_, tuned_, pilot_count);
  excesses_ = {};
}

std::optional<TunedLeg> LegTuning::finish() {
  constexpr double fewest_trips = 0.005;
  if (!leg_ || (!is_needed && !(leg_->trip_rate() > fewest_trips))) return std::nullopt;
  for (int gap = 0; gap < tuned_.gaps() && excesses_.rows() > 0; ++gap) {
    const double width = tuned_.powers[gap + 1] - tuned_.powers[gap];
    const double found = bridged_log_ratio(width * excesses_.col(gap), width * excesses_.col(gap + 1));
    if (std::isfinite(found)) tuned_.log_ratios[gap] = found;
  }
  tuned_.modes =
      modes_of(*engine_, tuned_.mixture, cold.rows() > 0 ? cold : Matrix(0, engine_->shape().dimension));
  tuned_.places = places_of(*engine_, tuned_.mixture);
  return tuned_;
}

void LegTuning::persist(Archive& archive) {
  bool has_leg = leg_ != nullptr;
  if (archive.may_transfer("is_watching"))
    archive("is_watching", is_watching)("has_leg", has_leg)("cold", cold)("hot", hot)("excesses", excesses_)(
        "missed", tuned_.missed);
  if (!has_leg) return leg_.reset();
  archive("tuned", tuned_);
  if (archive.is_reading()) leg_ = std::make_unique<Leg>(*engine_, tuned_, pilot_count);
  archive("leg", *leg_);
}

}  // namespace mc::detail
