// A regression's Gibbs sampler.
//
// Given the latent responses (Albert and Chib 1993) or sigma, the coefficients are normal, and one
// Newton step reaches their mean. In the basis W both X'X and the prior's precision are diagonal, so no
// matrix is factorised for each chain.
#pragma once

#include <manychain/kernels/compose/exact.hpp>
#include <manychain/kernels/regression/target.hpp>

namespace mc::detail {

/// How RegressionTarget::basis is laid out.
template <class Real>
struct ConjugateBasis {
  const Real *matrix, *transposed, *inverse;  ///< tiled
  const Real *of_data, *of_prior;             ///< the diagonals of W' X'X W and of W' precision W
  Real log_determinant;

  MC_INLINE ConjugateBasis(const Real* entries, int columns)
      : matrix(entries),
        transposed(matrix + tiled_size(columns, columns, metric_tile)),
        inverse(transposed + tiled_size(columns, columns, metric_tile)),
        of_data(inverse + tiled_size(columns, columns, metric_tile)),
        of_prior(of_data + columns),
        log_determinant(of_prior[columns]) {}
};

struct RegressionGibbs {
  static constexpr bool needs_gradient = true;

  template <class S>
  static MC_INLINE void run(S& sweep) {
    using Lane = typename S::Lane;
    MC_NO_UNROLL
    for (int index = 0; index <= sweep.target.family_parameters; ++index) {
      run_exact<RandomWalk>(
          sweep, index, sweep.chain.heat.inverse_temperature == Lane(1), [&](Stream<Lane> random) {
            return index == 0 ? draw_coefficients(sweep, random) : draw_sigma(sweep, random);
          });
    }
  }

 private:
  /// The sum of `count` standard normals above a limit.
  template <class Lane>
  static MC_OUTLINE Lane sum_of_latents(int count, NormalAbove<Lane> normal, Stream<Lane>& random,
                                        Uniforms<Lane>& spare, int& left) {
    Sum<Lane> total;
    MC_NO_UNROLL
    for (int done = 0; done < count; ++done) {
      if (left == 0) {
        random.uniforms(spare.values);
        left = 4;
      }
      total += normal(spare[--left]);
    }
    return total.value();
  }

  /// Draws a latent response for each trial, and gives the coefficients' gradient given those.
  template <class Lane, class Real = RealOf<Lane>>
  static MC_INLINE void gradient_given_latents(const RegressionTarget& target, Chain<Lane>& chain,
                                               Stream<Lane> random) {
    constexpr int tile = RegressionTarget::tile;
    for (int k = 0; k < target.columns; ++k) {
      chain.gradient[k] =
          log_prior(target.priors.as<Real>() + k * prior_size, chain.position[k], false).derivative;
    }
    Uniforms<Lane> spare;
    int left = 0;
    MC_NO_UNROLL
    for (int top = 0; top < target.rows; top += tile) {
      const Real* entries = target.design.as<Real>() + static_cast<long>(top) * target.columns;
      const auto* rows = reinterpret_cast<const RowValues<Real>*>(target.row_values.as<Real>()) + top;
      Lane sums[tile];
      MC_UNROLL
      for (int r = 0; r < tile; ++r) sums[r] = Lane(rows[r].offset);
      multiply_tile(entries, chain.position, 0, target.columns, sums);
      MC_UNROLL
      for (int r = 0; r < tile; ++r) chain.workspace[r] = sums[r];
      MC_NO_UNROLL
      for (int r = 0; r < tile; ++r) {
        const math::NormalTails<Lane> tails(chain.workspace[r]);
        const Lane above = sum_of_latents<Lane>(static_cast<int>(rows[r].response),
                                                {tails.log_value, tails.log_complement}, random, spare, left);
        chain.workspace[r] =
            above - sum_of_latents<Lane>(static_cast<int>(rows[r].failures),
                                         {tails.log_complement, tails.log_value}, random, spare, left);
      }
      MC_UNROLL
      for (int r = 0; r < tile; ++r) sums[r] = chain.workspace[r];
      add_transposed_tile(entries, sums, target.columns, chain.gradient);
    }
  }

  template <class S, class Lane = typename S::Lane>
  static MC_OUTLINE Outcome<Lane> draw_coefficients(S& sweep, Stream<Lane> random) {
    const RegressionTarget& target = sweep.target;
    Chain<Lane>& chain = sweep.chain;
    const int count = target.columns;
    const ConjugateBasis basis(target.basis.as<RealOf<Lane>>(), count);
    Lane noise_precision(1);
    if (target.family == RowFamily::probit) {
      gradient_given_latents(target, chain, random.split());
    } else {
      sweep.template refresh<Want::both>();
      noise_precision = math::exp(Lane(-2) * chain.position[count]);
    }
    const auto precision = [&](int k) {
      return noise_precision * Lane(basis.of_data[k]) + Lane(basis.of_prior[k]);
    };
    const Array<Lane> steps = chain.momentum;
    multiply(basis.transposed, count, count, Band::full, chain.gradient,
             [&](int k, Lane derivative) { steps[k] = derivative / precision(k); });

    if (sweep.has_destination()) {
      for (int k = 0; k < count; ++k) chain.spare[k] = sweep.destination(k) - chain.position[k];
      Lane total(-basis.log_determinant - count * math::log_root_two_pi);
      multiply(basis.inverse, count, count, Band::full, chain.spare, [&](int k, Lane step) {
        total += Lane(0.5) * (math::log(precision(k)) - precision(k) * (step - steps[k]) * (step - steps[k]));
      });
      sweep.arrive(0, total);
      return no_outcome<Lane>();
    }
    draw_steps(Steps::normal, 0, count, random.split(), chain.spare);
    for (int k = 0; k < count; ++k) steps[k] += chain.spare[k] / math::sqrt(precision(k));
    copy_in(chain.dimension, chain.position, chain.proposal);
    multiply(basis.matrix, count, count, Band::full, steps,
             [&](int k, Lane step) { chain.proposal[k] += step; });
    return take_proposal(sweep);
  }

  /// The precision is drawn from the gamma that the likelihood gives it, and sigma's prior decides.
  template <class S, class Lane = typename S::Lane>
  static MC_OUTLINE Outcome<Lane> draw_sigma(S& sweep, Stream<Lane> random) {
    const RegressionTarget& target = sweep.target;
    Chain<Lane>& chain = sweep.chain;
    sweep.template refresh<Want::both>();
    const int k = target.columns;
    const auto* prior = target.priors.as<RealOf<Lane>>() + k * prior_size;
    const auto present = log_prior(prior, chain.position[k], true);
    const double shape = (target.rows + target.empty_rows) / 2.0;
    // Half the residuals' squares over sigma^2, from the derivative in log sigma. Far above, it rounds away.
    const Lane rate =
        math::max(Lane(0.5) * (chain.gradient[k] - present.derivative) + Lane(shape), Lane(1e-6 * shape));

    copy_in(chain.dimension, chain.position, chain.proposal);
    chain.proposal[k] =
        sweep.has_destination()
            ? sweep.destination(k)
            : chain.position[k] + Lane(0.5) * math::log(rate / gamma_on_lanes(shape, random.split()));
    const Lane log_ratio =
        math::min(log_prior(prior, chain.proposal[k], true).value - present.value, Lane(0));
    if (sweep.has_destination()) {
      // About the gamma's mode, where the large terms cancel.
      const Lane log_excess =
          math::log(rate / Lane(shape)) - Lane(2) * (chain.proposal[k] - chain.position[k]);
      const double peak = math::log_two + shape * math::log(shape) - shape - math::log_gamma(shape).value;
      sweep.arrive(1, Lane(peak) + Lane(shape) * (log_excess - math::expm1(log_excess)) + log_ratio);
      return no_outcome<Lane>();
    }
    const auto is_accepted = math::log(next_uniforms(random)[0]) <= log_ratio;
    chain.proposal[k] = math::select(is_accepted, chain.proposal[k], chain.position[k]);
    Outcome<Lane> outcome = take_proposal(sweep);
    outcome.acceptance = math::select(math::is_nan(log_ratio), Lane(0), math::exp(log_ratio));
    return outcome;
  }
};

}  // namespace mc::detail
