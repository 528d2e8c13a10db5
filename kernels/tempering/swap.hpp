// Swaps between the rungs of each ladder, and the sums that tempering's results come from.
// It needs no model: a replica's state carries its prior and its likelihood. Rung 0 is the hottest.
#pragma once

#include <cstdint>

#include <manychain/kernels/compose/launch.hpp>
#include <manychain/kernels/moves/chain.hpp>
#include <manychain/kernels/random/stream.hpp>

namespace mc::detail {

/// The size of Trace::replica_paths.
inline constexpr int followed_replicas = 4, followed_cycles = 1000;

struct SwapPlan {
  Shape shape;
  int rung_count = 0;
  /// The host's schedule for this cycle.
  int pair_count = 0;
  std::uint8_t pairs[128][2] = {};

  /// For each ladder. Gap g lies between the rungs g and g + 1.
  Grid sums;
  /// For each gap, about the log of its stepping stone, which keeps the sums near 1. Without them,
  /// neither stones nor the tail are summed.
  const double* log_stones = nullptr;
  double tail_above = 0;
  /// If set, it gets for each rung of the first ladder how many rungs colder its replica went.
  int* shifts = nullptr;

  MC_FN int gaps() const { return rung_count - 1; }
  MC_FN int rate_row(int gap) const { return gap; }
  MC_FN int stone_row(int gap) const { return gaps() + gap; }
  MC_FN int trip_row() const { return 2 * gaps(); }
  MC_FN int tail_row() const { return trip_row() + 1; }
  MC_FN int rows() const { return tail_row() + 1; }
};

/// At the power 0 a likelihood may be NaN, and counts as 0.
template <class Lane>
MC_INLINE Lane log_likelihood_at(const Grid& state, const Shape& shape, std::int64_t column) {
  const Lane value = load<Lane>(state.at(shape.likelihood_row(), column));
  return math::select(value < Lane(math::infinity), value, Lane(-math::infinity));
}

struct MetropolisSwap {
  template <class Lane>
  static MC_INLINE Lane probability(double first_inverse, double second_inverse, Lane first, Lane second) {
    return math::exp(math::min(Lane(first_inverse - second_inverse) * (second - first), Lane(0)));
  }
};

template <class Rule>
struct Swap {
  /// It runs once for each ladder, in double.
  template <class Lane>
  static MC_INLINE void run(const Launch& launch, const SwapPlan& plan, std::int64_t ladder,
                            const Chain<Lane>& /*unused*/) {
    const auto column = [&](int rung) {
      return place_of(rung, plan.rung_count) * launch.rung_stride() + ladder;
    };
    const auto likelihood = [&](int rung) {
      return log_likelihood_at<Lane>(launch.state, plan.shape, column(rung));
    };
    const double* const inverse_temperatures = launch.inverse_temperatures;
    const auto probability = [&](int first, int second) {
      return Rule::probability(inverse_temperatures[first], inverse_temperatures[second], likelihood(first),
                               likelihood(second));
    };
    const int coldest = plan.gaps();

    // Every gap is measured in every cycle, whichever pairs the schedule tries.
    for (int gap = 0; gap < plan.gaps(); ++gap) {
      accumulate(probability(gap, gap + 1), plan.sums.at(plan.rate_row(gap), ladder));
      if (plan.log_stones == nullptr) continue;
      const Lane width(inverse_temperatures[gap + 1] - inverse_temperatures[gap]);
      accumulate(math::exp(width * likelihood(gap) - Lane(plan.log_stones[gap])),
                 plan.sums.at(plan.stone_row(gap), ladder));
    }
    if (plan.log_stones != nullptr) {
      const Lane excess = likelihood(coldest) - Lane(plan.tail_above);
      accumulate(
          math::select(excess > Lane(0), math::exp(Lane(-inverse_temperatures[coldest]) * excess), Lane(0)),
          plan.sums.at(plan.tail_row(), ladder));
    }

    Stream<Lane> random(launch.seed, launch.first_chain + ladder, launch.first_iteration,
                        Purpose::change_of_rung);
    Lane uniforms[4];
    for (int pair = 0; pair < plan.pair_count; ++pair) {
      if (pair % 4 == 0) random.uniforms(uniforms);
      const Lane uniform = uniforms[0];
      uniforms[0] = uniforms[1];
      uniforms[1] = uniforms[2];
      uniforms[2] = uniforms[3];
      const int first = plan.pairs[pair][0];
      const int second = plan.pairs[pair][1];
      const auto accepted = uniform <= probability(first, second);
      const auto exchange = [&](int row) {
        double* const one = launch.state.at(row, column(first));
        double* const other = launch.state.at(row, column(second));
        const Lane was_one = load<Lane>(one);
        const Lane was_other = load<Lane>(other);
        store(math::select(accepted, was_other, was_one), one);
        store(math::select(accepted, was_one, was_other), other);
      };
      if (ladder == 0 && plan.shifts != nullptr &&
          Spread<Lane>(math::select(accepted, Lane(1), Lane(0))).values[0] != 0) {
        plan.shifts[first] = second - first;
        plan.shifts[second] = first - second;
      }
      // The gradients stay behind: the next cycle renews them at their new powers.
      for (int row = 0; row < plan.shape.dimension; ++row) exchange(row);
      for (int row = plan.shape.prior_row(); row <= plan.shape.heading_row(); ++row) exchange(row);
    }

    // A trip is counted where it brings its news: on reaching the coldest rung from the hottest.
    store(Lane(1), launch.state.at(plan.shape.heading_row(), column(0)));
    double* const heading = launch.state.at(plan.shape.heading_row(), column(coldest));
    accumulate(load<Lane>(heading), plan.sums.at(plan.trip_row(), ladder));
    store(Lane(0), heading);
  }
};

}  // namespace mc::detail
