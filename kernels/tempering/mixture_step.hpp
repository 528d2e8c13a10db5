// A Metropolis step whose proposal keeps a mixture: a Crank-Nicolson step in the whitened
// coordinates of a component, and half of the time a leap to the same place in another. It needs no gradient.
// Its two kernels know no model, which is evaluated between them.
#pragma once

#include <manychain/kernels/compose/launch_steps.hpp>
#include <manychain/kernels/random/lanes.hpp>
#include <manychain/kernels/tempering/mixture.hpp>

namespace mc::detail {

struct MixtureStep {
  static constexpr int most_rungs = 24;
  /// The rows of `notes`. The excess is the log of the model's density over the mixture's.
  enum Note { log_before, log_after, uniform, acceptance, excess, note_count };

  /// It samples the mixture times (prior / mixture)^prior_power times likelihood^likelihood_power.
  struct Rung {
    double prior_power = 0, likelihood_power = 0;
    double size = 1;  ///< at 1 the proposal is an independent draw
  };

  Shape shape;
  MixtureView mixtures[2];  ///< for the even warps and the odd
  Grid proposals{}, notes{};
  double level = -math::infinity;  ///< if it is finite, the log likelihood must stay above it
  Rung rungs[most_rungs] = {};     ///< in the order of the state's columns
};

/// A density that is NaN or infinite counts as 0.
template <class Lane>
MC_INLINE Lane or_impossible(Lane log_density) {
  return math::select(log_density < Lane(math::infinity), log_density, Lane(-math::infinity));
}

/// It runs in the precision of the model.
struct ProposeByMixture {
  template <class Lane>
  static MC_INLINE void run(const Launch& launch, const MixtureStep& step, std::int64_t column,
                            const Chain<Lane>& chain) {
    constexpr std::int64_t own_streams = std::int64_t{1} << 48;
    const Site site(launch, column);
    const MixtureView mixture = step.mixtures[column / warp_size % 2];
    const auto size = static_cast<RealOf<Lane>>(step.rungs[site.place].size);
    const Array<Lane> deviations = chain.proposal_gradient;
    const Array<Lane> shares = chain.workspace;
    const Array<Lane> whitened = chain.momentum;
    Stream<Lane> random(launch.seed, site.stream + own_streams, launch.first_iteration);
    Lane uniforms[4];
    random.uniforms(uniforms);

    chain.read_rows(launch.state, 0, column, chain.position);
    const Lane before = mixture.log_density(chain.position, deviations, shares);
    const Lane from = mixture.pick(uniforms[0], [&](int component) { return shares[component]; });
    const Lane to = math::select(
        uniforms[1] <= Lane(size < 1 ? 0.5F : 1),
        mixture.pick(uniforms[2], [&](int component) { return mixture.weight<Lane>(component); }), from);
    for (int k = 0; k < chain.dimension; ++k) whitened[k] = Lane(0);
    MC_NO_UNROLL
    for (int component = 0; size < 1 && component < mixture.components; ++component) {
      const auto is_own = from == Lane(component);
      if (!math::any(is_own)) continue;
      mixture.whiten(component, chain.position, deviations,
                     [&](int k, Lane z) { whitened[k] = math::select(is_own, z, whitened[k]); });
    }
    // A Student draw is a normal one of a random scale, which is drawn given the point.
    Lane squares(mixture.freedom);
    for (int k = 0; k < chain.dimension; ++k) squares += whitened[k] * whitened[k];
    const double shape = 0.5 * (mixture.freedom + (size < 1 ? chain.dimension : 0));
    const Lane scale = Lane(size) * math::sqrt(Lane(0.5) * squares / gamma_on_lanes(shape, random.split()));
    const Lane kept(math::sqrt(1 - size * size));
    random.normals(chain.dimension,
                   [&](int k, Lane normal) { whitened[k] = kept * whitened[k] + scale * normal; });
    copy_in(chain.dimension, chain.position, chain.proposal);
    MC_NO_UNROLL
    for (int component = 0; component < mixture.components; ++component) {
      const auto is_own = to == Lane(component);
      if (!math::any(is_own)) continue;
      mixture.unwhiten(component, whitened, deviations, [&](int k, Lane x) {
        chain.proposal[k] = math::select(is_own, x, chain.proposal[k]);
      });
    }
    chain.write_rows(chain.proposal, step.proposals, 0, column);
    store(before, step.notes.at(MixtureStep::log_before, column));
    store(mixture.log_density(chain.proposal, deviations, shares),
          step.notes.at(MixtureStep::log_after, column));
    store(uniforms[3], step.notes.at(MixtureStep::uniform, column));
  }
};

/// It leaves the state's gradient as it was.
struct DecideByMixture {
  template <class Lane>
  static MC_INLINE void run(const Launch& launch, const MixtureStep& step, std::int64_t column,
                            const Chain<Lane>& /*unused*/) {
    const Shape& shape = step.shape;
    const MixtureStep::Rung rung = step.rungs[Site(launch, column).place];
    const auto note = [&](int row) { return step.notes.at(row, column); };
    const auto density_in = [&](const Grid& grid, int log_mixture) {
      return Density<Lane>{
          or_impossible(load<Lane>(grid.at(shape.prior_row(), column)) - load<Lane>(note(log_mixture))),
          or_impossible(load<Lane>(grid.at(shape.likelihood_row(), column)))};
    };
    const Density<Lane> before = density_in(launch.state, MixtureStep::log_before);
    const Density<Lane> after = density_in(step.proposals, MixtureStep::log_after);
    const Lane log_ratio = math::weighted(Lane(rung.prior_power), after.prior - before.prior) +
                           math::weighted(Lane(rung.likelihood_power), after.likelihood - before.likelihood);
    const auto is_allowed =
        !math::is_nan(log_ratio) && (after.likelihood > Lane(step.level) || step.level == -math::infinity);
    const Lane probability = math::select(is_allowed, math::exp(math::min(log_ratio, Lane(0))), Lane(0));
    const auto accepted = load<Lane>(note(MixtureStep::uniform)) <= probability;
    const auto take = [&](int row) {
      double* const own = launch.state.at(row, column);
      store(math::select(accepted, load<Lane>(step.proposals.at(row, column)), load<Lane>(own)), own);
    };
    for (int row = 0; row < shape.dimension; ++row) take(row);
    take(shape.prior_row());
    take(shape.likelihood_row());
    store(probability, note(MixtureStep::acceptance));
    accumulate(probability, launch.state.at(shape.acceptance_row(), column));
    store(before.replaced(accepted, after).total(Lane(1)), note(MixtureStep::excess));
  }
};

}  // namespace mc::detail
