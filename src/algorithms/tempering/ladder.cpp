// Spaces the rungs, after Syed, Bouchard-Cote, Deligiannidis and Doucet (2022).
#include "algorithms/tempering/ladder.hpp"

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
  std::vector<double> ladder(rungs, hottest);
  for (int rung = 1; rung < rungs; ++rung)
    ladder[rung] =
        std::pow(hottest > 0 ? hottest : lowest, (rungs - 1 - rung) / std::max(positive - 1.0, 1.0));
  return ladder;
}

Respaced respace(std::span<const double> ladder, std::span<const double> swap_rates, int rungs) {
  std::vector<double> climbed{0};
  for (const double rate : swap_rates) climbed.push_back(climbed.back() + barrier_of(rate) + 1e-6);
  Respaced next{{ladder.front()}, {0}};
  std::size_t gap = 0;
  for (int rung = 1; rung + 1 < rungs; ++rung) {
    const double wanted = climbed.back() * rung / (rungs - 1);
    while (climbed[gap + 1] < wanted) ++gap;
    const double share = (wanted - climbed[gap]) / (climbed[gap + 1] - climbed[gap]);
    // The barrier grows about as the log of the inverse temperature; next to 0, as that itself.
    const double placed = ladder[gap] > 0 ? ladder[gap] * std::pow(ladder[gap + 1] / ladder[gap], share)
                                          : ladder[gap + 1] * share;
    // Where the likelihood is 0 on nearly all of the prior, no rung is hot enough to ease the first gap.
    next.ladder.push_back(std::max(placed, 1e-30 * (rung + 1)));
    next.nearest.push_back(gap + (share >= 0.5 ? 1 : 0));
  }
  next.ladder.push_back(ladder.back());
  next.nearest.push_back(ladder.size() - 1);
  return next;
}

}  // namespace mc::detail
