// The first stage of warm-up: from the starting points up to the typical set.
#include <algorithm>
#include <cmath>

#include "adapt/precision.hpp"
#include "adapt/strays.hpp"
#include "algorithms/mcmc/stages.hpp"

namespace mc::detail {
namespace {

constexpr int most_rounds = 400;
constexpr std::int64_t kept_rounds = 11;

class Climb {
 public:
  Climb(Pilots& pilots, RungAdapter& adapter) : pilots_(pilots), adapter_(adapter) {
    adapter.send(pilots.sampler(), 0, {.is_climbing = true});
  }

  void run_round(std::int64_t iterations) {
    pilots_.advance(iterations);
    if (pilots_.engine().plan().has_trajectory() && rounds_ % 10 == 9) tow_outliers(pilots_);
    if (pilots_.engine().plan().has_trajectory()) ease_cold_chains(pilots_);
    log_densities_.push_back(pilots_.log_densities());
    if (++rounds_ > kept_rounds) log_densities_.pop_front();
    note_laggards();
    const Stage stage{.is_climbing = true, .has_gathered = rounds_ > 3 && (rounds_ < 10 || has_gathered())};
    adapter_.learn(pilots_, 0, stage);
    if (rounds_ >= 3) adapter_.refit(stage);
    adapter_.send(pilots_.sampler(), 0, stage);
  }

  /// A straggler is far below the rest, and not catching up. Left alone, a few keep the climb from
  /// ending on most regressions.
  void restart_stragglers(HostRandom& random, int& lower) {
    if (rounds_ < 20 || rounds_ % 10 != 0) return;
    const Vector now = log_densities_.back();
    const Vector gains = now - log_densities_before(10);
    const Vector gaps = quantile_of(now, 0.9) - now.array();
    const Vector acceptances = pilots_.acceptances();
    const std::vector<int> leaders = find_leaders();
    const bool leaders_rise =
        quantile_of(now, 0.9) - quantile_of(log_densities_before(10), 0.9) > 3 * root_dimension();

    for (int pilot = 0; pilot < pilots_.count(); ++pilot) {
      if (lags_[pilot] == 0 || gains[pilot] >= gaps[pilot] / 5) continue;
      pilots_.positions().row(pilot) = pilots_.positions().row(leaders[random.below(leaders.size())]);
      if (acceptances[pilot] <= 0.1 || std::abs(gains[pilot]) >= 3 * root_dimension() || leaders_rise)
        continue;
      ++lower;
    }
    pilots_.evaluate();
    log_densities_.back() = pilots_.log_densities();
    note_laggards();
  }

  /// Far from the posterior, rounding noise says nothing of the noise at it. So it is measured again and
  /// again.
  void review_precision(const WarmupPlan& plan) {
    if (plan.precision == Precision::automatic && (rounds_ == 4 || rounds_ % 8 == 0))
      use_single_within(0.05, pilots_, plan.precision);
  }

  bool has_arrived() const { return has_levelled() && has_gathered(); }

  void persist(Archive& archive) {
    archive("rounds", rounds_)("levels", log_densities_)("lags", lags_);
    archive.require(std::ssize(lags_) == pilots_.count(), "lags");
    archive.require(std::ssize(log_densities_) == std::min(rounds_, kept_rounds), "rounds");
  }

 private:
  const Vector& log_densities_before(int rounds) const {
    return log_densities_[log_densities_.size() - 1 - rounds];
  }
  double root_dimension() const { return std::sqrt(pilots_.dimension()); }
  double far_below() const { return 20 + 6 * root_dimension(); }

  bool has_gathered() const { return std::ranges::count(lags_, 1) == 0; }

  std::vector<int> find_leaders() const {
    std::vector<int> leaders;
    const double leading = quantile_of(log_densities_.back(), 0.8);
    for (int pilot = 0; pilot < pilots_.count(); ++pilot) {
      if (log_densities_.back()[pilot] >= leading) leaders.push_back(pilot);
    }
    return leaders;
  }

  /// A pilot lags if its place has little mass, and not if it is only low. By height alone, restarts would
  /// draw all pilots down a funnel, where the density grows without limit.
  void note_laggards() {
    const Vector gaps = quantile_of(log_densities_.back(), 0.9) - log_densities_.back().array();
    std::ranges::fill(lags_, 0);
    if (gaps.maxCoeff() <= far_below()) return;
    const Vector steepness = adapter_.metric().whiten_gradients(pilots_.draws().gradients).row_squares();
    const double usual_steepness = quantile_of(steepness(find_leaders()), 0.5);
    for (int pilot = 0; pilot < pilots_.count(); ++pilot) {
      // A place k times as wide has 1 / k^2 of the squared gradient, and k^d of the volume.
      const double log_volume = pilots_.dimension() / 2.0 * std::log(usual_steepness / steepness[pilot]);
      const bool has_mass = gaps[pilot] - log_volume < far_below() / 2;
      lags_[pilot] = gaps[pilot] > far_below() && !has_mass ? 1 : 0;
    }
  }

  /// The log density of a normal has the sd sqrt(d / 2).
  bool has_levelled() const {
    const int span = pilots_.engine().plan().has_trajectory() ? 5 : 10;
    if (rounds_ < 2 * span) return false;
    const double change =
        quantile_of(log_densities_.back(), 0.5) - quantile_of(log_densities_before(span), 0.5);
    return std::abs(change) < 0.3 * root_dimension() / std::sqrt(2);
  }

  Pilots& pilots_;
  RungAdapter& adapter_;
  std::int64_t rounds_ = 0;
  std::vector<int> lags_ = std::vector(pilots_.count(), 0);
  std::deque<Vector> log_densities_;  ///< the pilots' log densities after each of the last rounds
};

}  // namespace

int climb(Pilots& pilots, RungAdapter& adapter, HostRandom& random, const WarmupPlan& plan) {
  Climb stage(pilots, adapter);
  const std::int64_t length = pilots.engine().plan().round_length();
  int lower = 0;
  std::int64_t left = plan.iterations ? *plan.iterations / 2 : most_rounds * length;
  const Checkpointer::Scope scope(pilots.engine().hooks().checkpointer, "climb", [&](Archive& archive) {
    stage.persist(archive);
    archive("left", left)("lower_pilots", lower);
  });
  for (; left > 0 && !stage.has_arrived(); left -= length) {
    safe_point(pilots.engine().hooks().checkpointer);
    stage.review_precision(plan);
    stage.run_round(std::min(left, length));
    stage.restart_stragglers(random, lower);
  }
  return lower;
}

}  // namespace mc::detail
