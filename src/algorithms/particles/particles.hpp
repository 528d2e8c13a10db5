// Independent populations of particles on their way from the prior to the posterior. They share their levels
// and their tuning, but never a particle, so the spread of their estimates gives the error.
#pragma once

#include <functional>
#include <memory>

#include "adapt/rung_adapter.hpp"
#include "adapt/start.hpp"
#include "algorithms/tempering/mixture_moves.hpp"

namespace mc::detail {

/// Particle k belongs to the population k % populations, so the first of each is a pilot.
inline constexpr int populations = pilot_count;

struct NoParticleLeft : InputError {
  using InputError::InputError;
};

class Particles {
 public:
  /// `random` must outlive it.
  Particles(Engine& engine, Sampler& sampler, HostRandom& random, int of_each);

  Pilots pilots;
  RungAdapter adapter;
  /// Of the share of the prior, or of the tempered density, that each population stands for.
  Vector log_masses;
  Matrix prior_draws;
  int stages = 0;

  Engine& engine() const { return pilots.engine(); }
  HostRandom& random() const { return *random_; }
  int count() const { return pilots.columns(); }
  Pilots::Rows positions() { return pilots.positions(0, count()); }
  /// -infinity for a NaN.
  Vector likelihoods();

  /// Throws InputError if it is improper.
  void draw_from_prior();
  /// Multiplies each population's mass by its mean weight, and draws its particles anew by their weights. One
  /// that has none left goes on as a copy of another, with a mass of 0.
  void resample(const Vector& log_weights);
  /// Fits the mixtures, and takes so many of their steps, or with 0 as many as it takes to mix.
  void move_by_mixture(double inverse_temperature, double level, int steps = 0);
  /// Tunes the run's own move to the adapter's temperature, and takes it until the particles have mixed.
  void move_by_sampler();
  void persist(Archive& archive);

 private:
  /// Doubles the steps until the particles get no farther from where they were. Returns those for next time.
  int until_mixed(int steps, int most, const std::function<void(int)>& move);

  HostRandom* random_;
  std::unique_ptr<MixtureMoves> moves_;
  double step_size_ = 1;
  int mixture_steps_ = 4, rounds_ = 0;
};

/// Indices of `count` draws by these weights, evenly spread and in a random order. The weights are not all 0.
std::vector<int> draw_by_weight(const Vector& log_weights, int count, HostRandom& random);

/// With fewer, the error of the populations' mean is itself unreliable.
inline constexpr double fewest_effective_populations = 32;

struct Pooled {
  Measurement log_mean;
  double effective_populations;
};
Pooled pooled(const Vector& log_masses);

/// Each leaves the particles as draws of the posterior, and their masses as estimates of the evidence.
void run_nested(Particles& particles);
void run_smc(Particles& particles);

}  // namespace mc::detail
