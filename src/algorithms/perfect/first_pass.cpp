// The trials couple forwards, which takes as long as coupling from the past. They do not depend on the seed.
#include "algorithms/perfect/space.hpp"

#include <algorithm>

#include <manychain/kernels/random/philox.hpp>

namespace mc::detail {

FirstPass first_pass(const UpdateCode& code, const std::vector<Values>& starts) {
  constexpr int trial_count = 16;
  constexpr double most_updates = 1 << 22;
  std::vector<std::vector<Values>> trials(trial_count, starts);
  std::mt19937 numbers;
  const auto has_met = [](const std::vector<Values>& states) {
    return std::ranges::count(states, states.front()) == std::ssize(states);
  };
  const double updates_a_sweep = trial_count * static_cast<double>(starts.size()) * code.steps;
  for (int doublings = 0, sweeps = 0;; ++doublings) {
    for (; sweeps < 1 << doublings; ++sweeps) {
      for (std::vector<Values>& states : trials) {
        for (int step = 0; step < code.steps; ++step) {
          const auto uniform = to_uniform<double>(numbers());
          for (Values& state : states) code.update(Precision::float64, state, step, uniform, 0);
        }
      }
    }
    if (4 * std::ranges::count_if(trials, has_met) >= trial_count ||
        2 * sweeps * updates_a_sweep > most_updates) {
      return {doublings, trials.front().front()};
    }
  }
}

}  // namespace mc::detail
