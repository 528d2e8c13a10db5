// Swaps along a ladder's second leg, which runs from a fitted mixture up to the posterior's own rung. It also
// sums what the bridge estimate of the evidence needs, and each component's share of the posterior.
#pragma once

#include <manychain/kernels/math/special.hpp>
#include <manychain/kernels/tempering/mixture_step.hpp>

namespace mc::detail {

struct LegPlan {
  Shape shape;
  MixtureView mixture;
  int gaps = 0;  ///< as many as the leg's own rungs, of which the first is the mixture
  Grid rungs{};
  Grid notes{};  ///< as MixtureStep left them
  /// For each ladder. The first `kept_rows` are not sums, but what the posterior's rung has no room for.
  Grid sums{};
  double powers[MixtureStep::most_rungs + 1] = {};
  /// For each gap, about the log of the ratio of its rungs' integrals. Any value gives a right estimate.
  double log_ratios[MixtureStep::most_rungs] = {};

  static constexpr int excess_row = 0, heading_row = 1, log_mixture_row = 2, kept_rows = 3, trip_row = 3;
  MC_FN int rate_row(int gap) const { return trip_row + 1 + 3 * gap; }
  /// Bennett's (1976): the ratio of these two means is that of the integrals, over exp(log_ratios).
  MC_FN int upward_row(int gap) const { return rate_row(gap) + 1; }
  MC_FN int downward_row(int gap) const { return rate_row(gap) + 2; }
  MC_FN int share_row(int component) const { return rate_row(gaps) + component; }
  MC_FN int rows() const { return share_row(mixture.components); }
};

/// The mixture at the posterior's rung, whose columns are the launch's first. It runs in the model's
/// precision.
struct WeighOnLeg {
  template <class Lane>
  static MC_INLINE void run(const Launch& launch, const LegPlan& plan, std::int64_t ladder,
                            const Chain<Lane>& chain) {
    chain.read_rows(launch.state, 0, ladder, chain.position);
    store(plan.mixture.log_density(chain.position, chain.proposal, chain.workspace),
          plan.sums.at(LegPlan::log_mixture_row, ladder));
    for (int component = 0; component < plan.mixture.components; ++component)
      accumulate(chain.workspace[component], plan.sums.at(plan.share_row(component), ladder));
  }
};

struct SwapOnLeg {
  /// It follows that, once for each ladder, in double.
  template <class Lane>
  static MC_INLINE void run(const Launch& launch, const LegPlan& plan, std::int64_t ladder,
                            const Chain<Lane>& /*unused*/) {
    const Shape& shape = plan.shape;
    const int top = plan.gaps;
    const auto sum = [&](int row) { return plan.sums.at(row, ladder); };
    const auto state = [&](int row, int rung) {
      return rung == top ? launch.state.at(row, ladder)
                         : plan.rungs.at(row, rung * launch.rung_stride() + ladder);
    };
    const auto excess = [&](int rung) {
      return rung == top ? sum(LegPlan::excess_row)
                         : plan.notes.at(MixtureStep::excess, rung * launch.rung_stride() + ladder);
    };
    const auto heading = [&](int rung) {
      return rung == top ? sum(LegPlan::heading_row) : state(shape.heading_row(), rung);
    };
    const auto tilt = [&](int gap, int rung) {
      return Lane(plan.powers[gap + 1] - plan.powers[gap]) * load<Lane>(excess(rung)) -
             Lane(plan.log_ratios[gap]);
    };
    const auto probability = [&](int gap) {
      return math::exp(math::min(or_impossible(tilt(gap, gap) - tilt(gap, gap + 1)), Lane(0)));
    };

    store(or_impossible(load<Lane>(state(shape.prior_row(), top)) +
                        load<Lane>(state(shape.likelihood_row(), top)) -
                        load<Lane>(sum(LegPlan::log_mixture_row))),
          excess(top));
    MC_NO_UNROLL
    for (int gap = 0; gap < top; ++gap) {
      accumulate(probability(gap), sum(plan.rate_row(gap)));
      accumulate(math::Logistic<Lane>(tilt(gap, gap)).value, sum(plan.upward_row(gap)));
      accumulate(math::Logistic<Lane>(tilt(gap, gap + 1)).complement, sum(plan.downward_row(gap)));
    }

    // From the mixture upwards, so that a fresh draw may reach the posterior at once.
    constexpr std::int64_t own_streams = std::int64_t{1} << 49;
    Stream<Lane> random(launch.seed, launch.first_chain + ladder + own_streams, launch.first_iteration);
    store(Lane(1), heading(0));
    MC_NO_UNROLL
    for (int gap = 0; gap < top; ++gap) {
      Lane uniforms[4];
      random.uniforms(uniforms);
      const auto accepted = uniforms[0] <= probability(gap);
      const auto exchange = [&](double* one, double* other) {
        const Lane was_one = load<Lane>(one);
        store(math::select(accepted, load<Lane>(other), was_one), one);
        store(math::select(accepted, was_one, load<Lane>(other)), other);
      };
      for (int row = 0; row < shape.dimension; ++row) exchange(state(row, gap), state(row, gap + 1));
      for (int row = shape.prior_row(); row <= shape.likelihood_row(); ++row)
        exchange(state(row, gap), state(row, gap + 1));
      exchange(excess(gap), excess(gap + 1));
      exchange(heading(gap), heading(gap + 1));
    }
    accumulate(load<Lane>(heading(top)), sum(LegPlan::trip_row));
    store(Lane(0), heading(top));
    accumulate(Lane(top), state(shape.evaluations_row(), top));
  }
};

}  // namespace mc::detail
