// Fresh draws for the hottest rung, from a table of each coordinate's prior.
//
// The table comes from the model's own density, so it needs no sampler for any distribution. Its
// draws are Metropolis-Hastings proposals, so they are exact however rough it is; where the prior's
// coordinates are independent, nearly all are accepted.
#pragma once

#include <manychain/kernels/moves/chain.hpp>
#include <manychain/kernels/random/stream.hpp>

namespace mc::detail {

/// A density that is constant between nodes. In memory: 1 if it is discrete, the rising nodes, and
/// the probability below each.
struct AxisPrior {
  const double* entries;
  int nodes;

  static MC_INLINE long size_for(int nodes) { return 1 + 2L * nodes; }
  MC_INLINE const double* places() const { return entries + 1; }
  MC_INLINE const double* below() const { return entries + 1 + nodes; }

  /// The last interval that starts under `value`.
  MC_INLINE int interval_of(const double* starts, double value) const {
    int first = 0;
    for (int count = nodes - 1; count > 1; count -= count / 2) {
      first += starts[first + count / 2] < value ? count / 2 : 0;
    }
    return first;
  }
  MC_INLINE double height(int interval) const {
    return (below()[interval + 1] - below()[interval]) / (places()[interval + 1] - places()[interval]);
  }

  MC_INLINE double density_at(double x) const {
    return x >= places()[0] && x <= places()[nodes - 1] ? height(interval_of(places(), x)) : 0;
  }

  /// Replaces x with a draw, and returns the density at the old x over that at the new.
  MC_INLINE double redraw(double& x, double choosing, double placing) const {
    const double before = density_at(x);
    const int interval = interval_of(below(), choosing);
    x = places()[interval + 1] - placing * (places()[interval + 1] - places()[interval]);
    if (entries[0] != 0) x = math::floor(x);
    return before / height(interval);
  }
};

/// Writes the chain's proposal, and returns the log of the proposal's density before over after.
template <class Lane, template <class> class C>
MC_INLINE Lane propose_from_prior(const PriorTable& table, C<Lane>& chain, const Stream<Lane>& random) {
  Lane correction(0);
  MC_NO_UNROLL
  for (int k = 0; k < chain.dimension; ++k) {
    const int index = chain.share().whole_index(k);
    const AxisPrior axis{table.entries + index * AxisPrior::size_for(table.nodes), table.nodes};
    Lane uniforms[4];
    random.ahead(index).uniforms(uniforms);
    const Spread<Lane> choosing(uniforms[0]);
    const Spread<Lane> placing(uniforms[1]);
    Spread<Lane> values(chain.position[k]);
    Spread<Lane> ratios;
    for (int l = 0; l < width_of<Lane>; ++l) {
      double x = values.values[l];
      ratios.values[l] = static_cast<RealOf<Lane>>(axis.redraw(x, choosing.values[l], placing.values[l]));
      values.values[l] = static_cast<RealOf<Lane>>(x);
    }
    chain.proposal[k] = values.lane();
    correction += math::log(ratios.lane());
  }
  return chain.total(correction);
}

}  // namespace mc::detail
