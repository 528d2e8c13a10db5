// Spaces the rungs, after Syed, Bouchard-Cote, Deligiannidis and Doucet (2022).
#include "tempering/ladder.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mc::detail {

double barrier_of(double swap_rate) {
  // The rate is erfc(sqrt(pi) barrier / 2). Newton's steps rise to that root from 0.
  const double rate = std::clamp(swap_rate, 1e-4, 1.0);
  double barrier = 0;
  for (int step = 0; step < 20; ++step) {
    const double x = barrier / std::numbers::inv_sqrtpi / 2;
    barrier += (std::erfc(x) - rate) * std::exp(x * x);
  }
  return barrier;
}

double barrier_of(std::span<const double> swap_rates) {
  double total = 0;
  for (const double rate : swap_rates) total += barrier_of(rate);
  return total;
}

int rungs_for(double barrier) { return std::clamp(static_cast<int>(std::ceil(2 * barrier)) + 1, 3, 128); }

std::vector<double> first_ladder(int rungs, double hottest, double lowest) {
  const int positive = hottest > 0 ? rungs : rungs - 1;
  std::vector<double> powers(rungs, hottest);
  for (int rung = 0; rung + 1 < rungs; ++rung) {
    powers[rung] = std::pow(hottest > 0 ? hottest : lowest, rung / std::max(positive - 1.0, 1.0));
  }
  return powers;
}

Respaced respace(std::span<const double> powers, std::span<const double> swap_rates, int rungs) {
  std::vector<double> climbed{0};
  for (const double rate : swap_rates) climbed.push_back(climbed.back() + barrier_of(rate) + 1e-6);

  Respaced next{{powers.front()}, {0}};
  std::size_t gap = 0;
  for (int rung = 1; rung + 1 < rungs; ++rung) {
    const double wanted = climbed.back() * rung / (rungs - 1);
    while (climbed[gap + 1] < wanted) ++gap;
    const double share = (wanted - climbed[gap]) / (climbed[gap + 1] - climbed[gap]);
    // The barrier grows about as log power; next to 0, as the power itself.
    const double power = powers[gap + 1] > 0 ? powers[gap] * std::pow(powers[gap + 1] / powers[gap], share)
                                             : powers[gap] * (1 - share);
    // Where the likelihood is 0 on nearly all of the prior, no power is small enough to ease the last gap.
    next.powers.push_back(std::max(power, 1e-30 * (rungs - rung)));
    next.nearest.push_back(gap + (share > 0.5 ? 1 : 0));
  }
  next.powers.push_back(powers.back());
  next.nearest.push_back(powers.size() - 1);
  return next;
}

}  // namespace mc::detail
