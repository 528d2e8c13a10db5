// A place that is k times as wide along a coordinate has 1 / k^2 of the squared gradient there.
#include "adapt/strays.hpp"

#include <algorithm>

#include "adapt/points.hpp"

namespace mc::detail {

void tow_outliers(Pilots& pilots) {
  constexpr double far = 6;  // robust sds
  constexpr double deepest_dip = 3;
  constexpr int stops = 16;
  constexpr std::size_t most_towed = 32;
  Matrix ways = -pilots.positions();
  Vector distances = Vector::Zero(pilots.count());
  for (int k = 0; k < pilots.dimension(); ++k) {
    ways.col(k).array() += quantile_of(pilots.positions().col(k), 0.5);
    const Vector own = ways.col(k).cwiseAbs() / std::max(robust_sd(ways.col(k)), 1e-300);
    ways.col(k) = (own.array() > far).select(ways.col(k), 0);
    distances = distances.cwiseMax(own);
  }
  std::vector<int> outliers;
  for (int pilot = 0; pilot < pilots.count(); ++pilot) {
    if (distances[pilot] > far) outliers.push_back(pilot);
  }
  if (outliers.empty()) return;
  std::ranges::stable_sort(outliers, std::greater(), [&](int pilot) { return distances[pilot]; });
  outliers.resize(std::min(outliers.size(), most_towed));

  const Matrix origins = pilots.positions()(outliers, Eigen::all);
  Vector highest = pilots.log_densities()(outliers);
  for (int stop = 1; stop <= stops && highest.minCoeff() < HUGE_VAL; ++stop) {
    const Matrix points = origins + ways(outliers, Eigen::all) * stop / stops;
    const Vector found =
        evaluate_points(pilots.engine(), points, 1, false, pilots.sampler().precision()).log_densities;
    for (Eigen::Index k = 0; k < found.size(); ++k) {
      const bool goes_on = found[k] > highest[k] - deepest_dip;
      if (goes_on) pilots.positions().row(outliers[k]) = points.row(k);
      highest[k] = goes_on ? std::max(highest[k], found[k]) : HUGE_VAL;
    }
  }
  pilots.evaluate();
}

void ease_cold_chains(Pilots& pilots) {
  // Past this it is not cold, but in a neck or a spike.
  constexpr double least_factor = 1.0 / 8;
  const Vector log_densities = pilots.log_densities(0, pilots.running());
  const Vector acceptances = pilots.acceptances(0, pilots.running());
  // The log density of a normal has the sd sqrt(d / 2).
  const double high = quantile_of(pilots.log_densities(), 0.5) + 10 + 2.5 * std::sqrt(pilots.dimension());
  std::vector<double> factors = pilots.step_factors();
  factors.resize(pilots.running(), 1);

  for (int chain = 0; chain < pilots.running(); ++chain) {
    double& factor = factors[chain];
    if (log_densities[chain] <= high || acceptances[chain] > 0.9) factor = std::min(2 * factor, 1.0);
    if (log_densities[chain] > high && acceptances[chain] < 0.3) factor = std::max(factor / 2, least_factor);
  }
  if (std::ranges::min(factors) == 1) factors.clear();
  pilots.scale_steps(std::move(factors));
}

Strays::Strays(Pilots& pilots)
    : first_(pilots.draws(0, false).positions),
      heights_(Vector::Zero(pilots.count())),
      squares_(DeviceMatrix::zero(pilots.count(), pilots.dimension(), pilots.gpu())) {}

void Strays::note(Pilots& pilots, const Preconditioner& metric, const LearnedMap& map) {
  Vector log_densities = pilots.log_densities();
  squares_.move_to(pilots.gpu());
  squares_.add_squares(metric.whiten_gradients(map.mapped(pilots.draws(), &log_densities).gradients));
  heights_ += log_densities.array().isFinite().select(log_densities, -1e300).matrix();
  ++rounds_;
}

int Strays::restart(Pilots& pilots) {
  // The widths are read off axes that may not be the place's own, which makes it seem smaller.
  constexpr double negligible = -15;
  const Vector gaps = (quantile_of(heights_, 0.5) - heights_.array()) / rounds_;
  const double far_below = 5 + 5 * robust_sd(gaps);
  std::vector<int> strays;
  std::vector<int> sound;
  Vector log_masses = -gaps;
  const Matrix squares = gaps.maxCoeff() > far_below ? squares_.fetch() : Matrix();
  for (Eigen::Index k = 0; k < squares.cols(); ++k)
    log_masses.array() += 0.5 * (quantile_of(squares.col(k), 0.5) / squares.col(k).array()).log();
  first_.move_to(pilots.gpu());
  first_.add(pilots.draws(0, false).positions, -1);
  const Vector moved = first_.row_squares();
  int light = 0;
  for (int pilot = 0; pilot < pilots.count(); ++pilot) {
    const bool is_stuck = moved[pilot] == 0;
    const bool is_light = gaps[pilot] > far_below && log_masses[pilot] < negligible;
    if (is_light || (is_stuck && gaps[pilot] > 0)) strays.push_back(pilot);
    if (!is_stuck && gaps[pilot] <= far_below) sound.push_back(pilot);
    light += is_light && !is_stuck ? 1 : 0;
  }
  if (sound.size() < strays.size()) strays.clear();
  for (std::size_t k = 0; k < strays.size(); ++k)
    pilots.positions().row(strays[k]) = pilots.positions().row(sound[sound.size() - 1 - k]);
  if (!strays.empty()) pilots.evaluate();
  *this = Strays(pilots);
  return strays.empty() ? 0 : light;
}

}  // namespace mc::detail
