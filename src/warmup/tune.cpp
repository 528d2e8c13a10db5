// The second stage of warm-up: the final metric, step size and trajectory time.
#include <algorithm>
#include <cmath>

#include <manychain/kernels/trajectory.hpp>

#include "warmup/decompositions.hpp"
#include "warmup/rules.hpp"
#include "warmup/stages.hpp"

namespace mc::detail {
namespace {

constexpr int tuning_rounds = 40;
constexpr double most_steps = 256;
/// A little past the quarter period: successive draws then lean slightly apart, and their squares hardly
/// together.
constexpr double short_time = 1.1 * quarter_period;
constexpr int most_short_steps = 3;
/// Past this a posterior keeps plain leapfrog and a wide jitter, whose divergences are what shows a funnel.
constexpr double most_misfit = 0.15;

/// The slope, in the trajectory's time, of the mean squared change in the squared distance from the
/// center: the ChEES criterion of Hoffman, Radul and Sountsov (2021), in whitened coordinates.
double chees_slope(const Preconditioner& metric, const Matrix& before, const Matrix& trace,
                   const Vector& acceptances) {
  std::vector<int> sound;
  for (int pilot = 0; pilot < Pilots::count; ++pilot) {
    if (acceptances[pilot] > 1e-4 && std::isfinite(trace.row(pilot).sum())) sound.push_back(pilot);
  }
  if (sound.empty()) return 0;
  const Vector weights = acceptances(sound) / acceptances(sound).sum();
  const Matrix ends = trace(sound, Eigen::all);
  Matrix proposals = ends.leftCols(before.cols());
  const Eigen::RowVectorXd center = cross_product(weights, proposals);
  proposals = metric.whiten(proposals.rowwise() - center);
  const Matrix starts = metric.whiten(centered(before))(sound, Eigen::all);
  const Vector changes = proposals.rowwise().squaredNorm() - starts.rowwise().squaredNorm();
  const Vector rates = proposals.cwiseProduct(ends.rightCols(before.cols())).rowwise().sum();
  const double slope = weights.dot(changes.cwiseProduct(rates));
  return std::isfinite(slope) ? slope : 0;
}

class Tuner {
 public:
  Tuner(Pilots& pilots, Preconditioner& metric, int rounds, int fewest_steps)
      : pilots_(pilots),
        metric_(metric),
        engine_(pilots.engine()),
        rounds_(rounds),
        fewest_steps_(fewest_steps),
        step_size_(engine_.uses_trajectory() ? 0.75 * engine_.tuning().step_size
                                             : engine_.tuning().step_size) {
    apply();
  }

  void run_round(int round, std::int64_t iterations) {
    if (short_steps_ > 0) return try_short_trajectory(iterations);
    const double gain = 2 * round <= rounds_ ? 1 : 0.4;
    if (engine_.uses_trajectory()) {
      adapt_hamiltonian(iterations, gain);
    } else {
      adapt_random_walk(iterations, gain);
    }
    if (4 * round <= 3 * rounds_) {
      refit(round);
    } else {
      log_step_sizes_ += std::log(step_size_);
      log_times_ += std::log(time_);
      ++averaged_;
    }
    apply();
    if (round == 3 * rounds_ / 4 && rounds_ - round > most_short_steps && seems_normal())
      short_steps_ = fewest_steps_, apply();
  }

  void freeze() {
    if (averaged_ == 0) return;
    step_size_ = std::exp(log_step_sizes_ / averaged_);
    time_ = std::exp(log_times_ / averaged_);
    apply();
  }

  void persist(Archive& archive) {
    archive("cloud", cloud_), archive("step_size", step_size_), archive("time", time_);
    archive("least_time", least_time_), archive("mean_square_slope", mean_square_slope_);
    archive("log_step_sizes", log_step_sizes_), archive("log_times", log_times_),
        archive("averaged", averaged_);
    archive("misfit", misfit_), archive("short_steps", short_steps_),
        archive("short_surplus", short_surplus_);
  }

 private:
  void apply() {
    Tuning& tuning = engine_.tuning();
    tuning.is_whitened = misfit_ < most_misfit;
    step_size_ = std::clamp(step_size_, 1e-30, tuning.is_whitened ? short_time : 1e3);
    time_ = std::min(std::max(time_, least_time_), most_steps * step_size_);
    tuning.has_fixed_steps = short_steps_ > 0;
    tuning.step_size = tuning.has_fixed_steps ? short_time / short_steps_ : step_size_;
    tuning.mean_steps = static_cast<float>(tuning.has_fixed_steps ? short_steps_ : time_ / step_size_);
  }

  bool seems_normal() const {
    return misfit_ < most_misfit && least_time_ < quarter_period && time_ < 1.5 * quarter_period &&
           step_size_ > short_time / most_short_steps;
  }

  /// A wide jitter guards against directions that the metric has missed, and costs a nearly normal posterior
  /// a third of its speed. So that takes the fewest fixed steps which are accepted as often as the jittered
  /// ones.
  void try_short_trajectory(std::int64_t iterations) {
    pilots_.advance(iterations);
    short_surplus_ += robust_acceptance(pilots_.acceptances(), pilots_.divergences()) - 0.8;
    if (short_surplus_ > 0) return;
    short_steps_ = (short_steps_ + 1) % (most_short_steps + 1), short_surplus_ = 0;
    apply();
  }

  void adapt_hamiltonian(std::int64_t iterations, double gain) {
    if (iterations > 1) pilots_.advance(iterations - 1);
    const Matrix before = pilots_.positions();
    const Trajectory trajectory(engine_.tuning(), engine_.offset());
    const Matrix trace = pilots_.advance_traced(1);

    // A trajectory cut into steps far shorter than allowed says nothing in favour of longer ones.
    const double surplus =
        std::max(robust_acceptance(pilots_.acceptances(), pilots_.divergences()) - 0.8, -1.0);
    if (surplus < 0 || trajectory.step_size >= 0.7 * step_size_) step_size_ *= std::exp(gain * surplus);

    const double slope =
        chees_slope(metric_, before, trace, pilots_.acceptances()) * trajectory.step_size * trajectory.steps;
    mean_square_slope_ =
        mean_square_slope_ == 0 ? slope * slope : 0.8 * mean_square_slope_ + 0.2 * slope * slope;
    if (mean_square_slope_ > 0 && std::isfinite(mean_square_slope_)) {
      time_ *= std::exp(0.1 * slope / std::sqrt(mean_square_slope_));
    }
  }

  void adapt_random_walk(std::int64_t iterations, double gain) {
    pilots_.advance(iterations);

    step_size_ *=
        std::exp(2.5 * gain * (pilots_.acceptances().mean() - best_walk_acceptance(pilots_.dimension())));
  }

  void refit(int round) {
    cloud_.add(pilots_, core_of(pilots_, metric_));
    const bool is_dense = pilots_.dimension() <= Preconditioner::dense_limit;
    cloud_.keep_last(std::min((2 * round + 2) / 3, is_dense ? rounds_ : 10));
    if (round % 5 != 0) return;
    Deviations whitened;
    if (!cloud_.fit(metric_, &whitened)) return;
    metric_.send(engine_);
    if (!engine_.uses_trajectory()) return;
    // ChEES alone settles on the many short directions, and starves the few long ones.
    const double widest = widest_sd(whitened);
    if (std::isfinite(widest)) least_time_ = 0.85 * quarter_period * widest;
    misfit_ = misfit_of(whitened);
  }

  Pilots& pilots_;
  Preconditioner& metric_;
  Engine& engine_;
  int rounds_, fewest_steps_;
  Cloud cloud_;
  double step_size_, time_ = quarter_period, least_time_ = 0, mean_square_slope_ = 0;
  double log_step_sizes_ = 0, log_times_ = 0;
  int averaged_ = 0;
  double misfit_ = math::infinity;
  int short_steps_ = 0;       ///< on trial, or 0
  double short_surplus_ = 0;  ///< of their acceptance, summed over their rounds
};

/// The same rounds for a sampler of parts. `metric` then serves only to judge the pilots and the scouts.
void tune_parts(Pilots& pilots, Preconditioner& metric, SamplerTuner& parts, int round, int rounds,
                std::int64_t iterations) {
  parts.send(pilots.engine());
  pilots.advance(iterations);
  const std::vector<int> core = core_of(pilots, metric);
  parts.learn(pilots, 0, core, 2 * round <= rounds ? 1 : 0.4);
  if (round % 5 != 0) return;
  parts.refit();
  if (core.size() > 1) metric.fit(pilots.positions()(core, Eigen::all), static_cast<double>(core.size()));
}

}  // namespace

bool tune(Pilots& pilots, Preconditioner& metric, SamplerTuner& parts, std::optional<std::int64_t> iterations,
          int fewest_steps, Warmed& warmed) {
  const std::int64_t total = iterations.value_or(tuning_rounds * round_length(pilots.engine()));
  const int rounds = static_cast<int>(std::min<std::int64_t>(total, tuning_rounds));
  Tuner tuner(pilots, metric, rounds, fewest_steps);
  Matrix halfway = pilots.positions();
  int round = 1;
  Agenda step;
  const Keeper::Scope scope(pilots.engine().keeper, "tune", [&](Archive& archive) {
    tuner.persist(archive);
    archive("halfway", halfway), archive("round", round), archive("steps", step);
  });
  const auto run_until = [&](int last) {
    for (; round <= last; ++round) {
      safe_point(pilots.engine().keeper);
      const std::int64_t length = total * round / rounds - total * (round - 1) / rounds;
      if (parts.is_empty()) {
        tuner.run_round(round, length);
      } else {
        tune_parts(pilots, metric, parts, round, rounds, length);
      }
      if (round == rounds / 2) halfway = pilots.positions();
    }
  };
  step([&] {
    run_until(3 * rounds / 4);
    for (std::string& warning : parts.settle(pilots, 0)) warmed.warnings.push_back(std::move(warning));
  });
  run_until(rounds);
  tuner.freeze();
  parts.send(pilots.engine());
  // Pilots that mix move by twice their variance. Under 0.3 of it, they have kept a correlation of 0.85.
  const Eigen::ArrayXd moved = (pilots.positions() - halfway).colwise().squaredNorm();
  const Eigen::ArrayXd spread = centered(pilots.positions()).colwise().squaredNorm();
  return (moved < 0.3 * spread).any();
}

}  // namespace mc::detail
