// The first stage of warm-up: from the starting points up to the typical set.
#include <algorithm>
#include <cmath>

#include "warmup/rules.hpp"
#include "warmup/stages.hpp"

namespace mc::detail {
namespace {

constexpr int most_rounds = 400;
constexpr std::int64_t kept_rounds = 11;

class Climb {
 public:
  Climb(Pilots& pilots, Preconditioner& metric, SamplerTuner& parts)
      : pilots_(pilots), metric_(metric), parts_(parts), engine_(pilots.engine()) {
    engine_.tuning().climbing = true;
    engine_.tuning().mean_steps = climbing_steps;
    engine_.tuning().step_size = first_step(engine_, metric.whiten_gradients(pilots.gradients()));
    parts_.send(engine_);
  }

  void run_round(std::int64_t iterations) {
    pilots_.advance(iterations);
    levels_.push_back(pilots_.log_densities());
    if (++rounds_ > kept_rounds) levels_.pop_front();
    engine_.tuning().step_size = climbing_step(engine_, engine_.tuning().step_size, pilots_.acceptances());
    const std::vector<int> core = core_of(pilots_, metric_);
    cloud_.add(pilots_, core);
    const bool is_dense = pilots_.dimension() <= Preconditioner::dense_limit;
    cloud_.keep_last(is_dense ? std::max(2, 8 * pilots_.dimension() / Pilots::count) : 4);
    if (round() >= 3 && cloud_.fit(metric_)) metric_.send(engine_);
    if (round() == 3) engine_.tuning().step_size = 0.1;
    // Under a fitted metric a quarter period sheds the most energy, but a straggler needs longer to catch up.
    const bool has_stragglers = round() >= 10 && !has_gathered();
    const double steps =
        round() <= 3 || has_stragglers ? climbing_steps : std::ceil(2 / engine_.tuning().step_size);
    engine_.tuning().mean_steps = static_cast<float>(std::clamp<double>(steps, 3, climbing_steps));
    parts_.learn(pilots_, 0, core, 1);
    if (round() >= 3) parts_.refit();
    parts_.send(engine_);
  }

  /// A straggler is far below the rest, and not catching up. Left alone, a few keep the climb from
  /// ending on most regressions.
  void restart_stragglers(HostRandom& random, LowerLevels& lower) {
    if (round() < 20 || round() % 10 != 0) return;
    const Vector now = levels_.back();
    const Vector gains = now - levels_before(10);
    const Vector gaps = quantile_of(now, 0.9) - now.array();
    const Vector acceptances = pilots_.acceptances();
    std::vector<int> leaders;
    const double leading = quantile_of(now, 0.8);
    for (int pilot = 0; pilot < Pilots::count; ++pilot) {
      if (now[pilot] >= leading) leaders.push_back(pilot);
    }
    const bool leaders_rise =
        quantile_of(now, 0.9) - quantile_of(levels_before(10), 0.9) > 3 * root_dimension();
    const Vector steepness = metric_.whiten_gradients(pilots_.gradients()).rowwise().squaredNorm();
    const double usual_steepness = quantile_of(steepness(leaders), 0.5);
    for (int pilot = 0; pilot < Pilots::count; ++pilot) {
      if (gaps[pilot] <= far_below() || gains[pilot] >= gaps[pilot] / 5) continue;
      pilots_.positions().row(pilot) = pilots_.positions().row(leaders[random.below(leaders.size())]);
      if (acceptances[pilot] <= 0.1 || std::abs(gains[pilot]) >= 3 * root_dimension() || leaders_rise) {
        continue;
      }
      ++lower.pilots;
      // A mode k times as wide has 1 / k^2 of the squared slope, and k^d of the volume.
      const double log_volume = pilots_.dimension() / 2.0 * std::log(usual_steepness / steepness[pilot]);
      lower.may_have_mass |= log_volume - gaps[pilot] > std::log(1e-3);
    }
    pilots_.evaluate();
    levels_.back() = pilots_.log_densities();
  }

  /// Far from the posterior, rounding noise says nothing of the noise at it. So it is measured again and
  /// again.
  void review_precision(const WarmupPlan& plan) {
    if (plan.precision == Precision::automatic && (round() == 4 || round() % 8 == 0))
      use_single_within(0.05, pilots_, plan);
  }

  bool has_arrived() const { return has_levelled() && has_gathered(); }

  void persist(Archive& archive) {
    archive("rounds", rounds_), archive("cloud", cloud_), archive("levels", levels_);
    archive.require(std::ssize(levels_) == std::min(rounds_, kept_rounds), "rounds");
  }

 private:
  std::int64_t round() const { return rounds_; }
  const Vector& levels_before(int rounds) const { return levels_[levels_.size() - 1 - rounds]; }
  double root_dimension() const { return std::sqrt(pilots_.dimension()); }
  double far_below() const { return 20 + 6 * root_dimension(); }

  bool has_gathered() const {
    return quantile_of(levels_.back(), 0.9) - levels_.back().minCoeff() <= far_below();
  }

  /// The log density of a normal has the sd sqrt(d / 2).
  bool has_levelled() const {
    const int span = engine_.uses_trajectory() ? 5 : 10;
    if (round() < 2 * span) return false;
    const double change = quantile_of(levels_.back(), 0.5) - quantile_of(levels_before(span), 0.5);
    return std::abs(change) < 0.3 * root_dimension() / std::sqrt(2);
  }

  Pilots& pilots_;
  Preconditioner& metric_;
  SamplerTuner& parts_;
  Engine& engine_;
  Cloud cloud_;
  std::int64_t rounds_ = 0;
  std::deque<Vector> levels_;  ///< the pilots' log densities after each of the last rounds
};

}  // namespace

LowerLevels climb(Pilots& pilots, Preconditioner& metric, SamplerTuner& parts, HostRandom& random,
                  const WarmupPlan& plan) {
  Climb stage(pilots, metric, parts);
  const std::int64_t length = round_length(pilots.engine());
  LowerLevels lower;
  std::int64_t left = plan.iterations ? *plan.iterations / 2 : most_rounds * length;
  const Keeper::Scope scope(pilots.engine().keeper, "climb", [&](Archive& archive) {
    stage.persist(archive);
    archive("left", left), archive("lower_pilots", lower.pilots),
        archive("may_have_mass", lower.may_have_mass);
  });
  for (; left > 0 && !stage.has_arrived(); left -= length) {
    safe_point(pilots.engine().keeper);
    stage.review_precision(plan);
    stage.run_round(std::min(left, length));
    stage.restart_stragglers(random, lower);
  }
  pilots.engine().tuning().climbing = false;
  return lower;
}

}  // namespace mc::detail
