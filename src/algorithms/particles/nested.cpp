// Nested sampling, with many points replaced at once. A population's share of the prior shrinks by the share
// of its particles that lie strictly above each level, as in Salomone and others (2018). That is unbiased,
// and stays so on a plateau.
#include <cmath>

#include "algorithms/mixture/peaks.hpp"
#include "algorithms/particles/particles.hpp"

namespace mc::detail {
namespace {

/// About the least variance for the work.
constexpr double dying_share = 2.0 / 3;
/// It ends when all that is left could add no more than this to the evidence.
constexpr double least_share_left = 1e-3;

class Nested {
 public:
  explicit Nested(Particles& particles)
      : particles_(particles),
        log_evidences_(Vector::Constant(populations, -math::infinity)),
        posterior_(particles.positions()) {}

  void run() {
    Checkpointer* const checkpointer = particles_.engine().hooks().checkpointer;
    const Checkpointer::Scope scope(checkpointer, "nested", [&](Archive& archive) {
      archive("log_evidences", log_evidences_)("posterior", posterior_)("highest_peak", highest_peak_);
      archive.require(log_evidences_.size() == populations && posterior_.rows() == particles_.count() &&
                          posterior_.cols() == particles_.pilots.dimension(),
                      "posterior");
    });
    while (true) {
      safe_point(checkpointer);
      const Vector likelihoods = particles_.likelihoods();
      const double level = next_level(likelihoods);
      bury(likelihoods, level);
      if (level == math::infinity) break;
      particles_.resample(
          (likelihoods.array() > level).select(0, Vector::Constant(likelihoods.size(), -math::infinity)));
      // The lowest number stands for a level of no likelihood at all.
      particles_.move_by_mixture(0, std::max(level, std::numeric_limits<double>::lowest()));
    }
    finish();
  }

 private:
  /// Infinite at the end.
  double next_level(const Vector& likelihoods) {
    const double highest = likelihoods.maxCoeff();
    if (!std::isfinite(highest)) return highest;
    if (has_little_left(highest) && has_little_left(highest_peak())) return math::infinity;
    const double level = quantile_of(likelihoods, dying_share);
    if (level < highest) return level;
    // The top is a plateau.
    if (likelihoods.minCoeff() == highest) return math::infinity;
    return (likelihoods.array() < highest).select(likelihoods, -math::infinity).maxCoeff();
  }

  bool has_little_left(double log_likelihood) const {
    return log_sum_of_exps(particles_.log_masses) + log_likelihood <
           log_sum_of_exps(log_evidences_) + std::log(least_share_left);
  }

  /// On a slab the usual rule would end the run long before it reaches a spike, which an optimiser finds.
  double highest_peak() {
    if (highest_peak_) return *highest_peak_;
    double highest = -math::infinity;
    const Matrix starts = particles_.pilots.positions();
    const Vector scales = Component::around(posterior_).factor.diagonal();
    for (const Peak& peak : find_peaks(particles_.engine(), starts, scales))
      highest = std::max(highest, peak.log_likelihood);
    return highest_peak_.emplace(highest);
  }

  /// Adds the particles up to the level to the evidence. Each stored draw is replaced by one of them with the
  /// share that they now have of it, so the draws are always those of the posterior so far.
  void bury(const Vector& likelihoods, double level) {
    const int of_each = particles_.count() / populations;
    const Vector dead = (likelihoods.array() <= level).select(likelihoods, -math::infinity);
    HostRandom& random = particles_.random();
    for (int population = 0; population < populations; ++population) {
      const Vector own = dead.reshaped(populations, of_each).row(population);
      const double added = particles_.log_masses[population] + log_sum_of_exps(own) - std::log(of_each);
      if (!std::isfinite(added)) continue;
      log_evidences_[population] = log_sum_of_exps(Eigen::Vector2d(log_evidences_[population], added));
      const double share = std::exp(added - log_evidences_[population]);
      const std::vector<int> drawn = draw_by_weight(own, of_each, random);
      for (int k = 0; k < of_each; ++k) {
        if (random.uniform(0, 1) < share)
          posterior_.row(k * populations + population) =
              particles_.positions().row(drawn[k] * populations + population);
      }
    }
  }

  void finish() {
    for (int row = 0; row < particles_.count(); ++row) {
      if (std::isfinite(log_evidences_[row % populations]))
        particles_.positions().row(row) = posterior_.row(row);
    }
    particles_.log_masses = log_evidences_;
  }

  Particles& particles_;
  Vector log_evidences_;
  Matrix posterior_;
  std::optional<double> highest_peak_;
};

}  // namespace

void run_nested(Particles& particles) { Nested(particles).run(); }

}  // namespace mc::detail
