// Sequential Monte Carlo: the power on the likelihood rises by as much as the particles' weights can bear.
#include <cmath>

#include "algorithms/particles/particles.hpp"

namespace mc::detail {
namespace {

/// The rise at which the weights' effective sample is 0.7 of the particles that are possible at all.
double bearable_rise(const Vector& likelihoods, double most) {
  const auto possible = static_cast<double>(likelihoods.array().isFinite().count());
  const auto is_bearable = [&](double rise) {
    const Eigen::ArrayXd weights = (rise * (likelihoods.array() - likelihoods.maxCoeff())).exp();
    return !(weights.sum() * weights.sum() < 0.7 * possible * weights.square().sum());
  };
  if (is_bearable(most)) return most;
  double low = -700;
  double high = std::log(most);
  for (int step = 0; step < 16; ++step)
    (is_bearable(std::exp((low + high) / 2)) ? low : high) = (low + high) / 2;
  return std::exp(low);
}

}  // namespace

void run_smc(Particles& particles) {
  Engine& engine = particles.engine();
  Sampler& sampler = particles.pilots.sampler();
  double& power = particles.adapter.inverse_temperature;
  while (power < 1) {
    safe_point(engine.hooks().checkpointer);
    const Vector likelihoods = particles.likelihoods();
    const double rise = bearable_rise(likelihoods, 1 - power);
    power = rise == 1 - power ? 1 : power + rise;
    sampler.set_ladder({power}, false);
    particles.resample(rise * likelihoods);
    // Leaps between the modes mend their weights, which the run's own move cannot.
    if (suits_mixture(engine.model())) particles.move_by_mixture(power, -math::infinity, 4);
    particles.move_by_sampler();
  }
}

}  // namespace mc::detail
