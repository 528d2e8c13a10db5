// What a launch does for a chain around its moves, be they fused with the model or staged.
#pragma once

#include <cstdint>
#include <type_traits>

#include <manychain/kernels/compose/launch.hpp>
#include <manychain/kernels/compose/record.hpp>
#include <manychain/kernels/moves/chain.hpp>
#include <manychain/kernels/moves/prior_draw.hpp>
#include <manychain/kernels/random/stream.hpp>

namespace mc::detail {

/// Where a column of the state stands.
struct Site {
  int place;            ///< of its rung among the state's columns: 0 for the reported one
  std::int64_t stream;  ///< the chain's number, with the place above its lowest 32 bits

  MC_INLINE Site(const Launch& launch, std::int64_t column)
      : place(static_cast<int>(column / launch.rung_stride())),
        stream(launch.first_chain + column % launch.rung_stride() + (std::int64_t{place} << 32)) {}

  MC_INLINE int rung(const Launch& launch) const { return place_of(place, launch.rung_count); }
};

template <class Lane>
MC_INLINE Lane inverse_temperature_of(const Launch& launch, const Site& site, std::int64_t column) {
  const Grid& heats = launch.steering.heats;
  return heats.values != nullptr ? load<Lane>(heats.at(0, column))
                                 : Lane(launch.inverse_temperatures[site.rung(launch)]);
}

template <class Lane>
MC_INLINE void set_heat(const Launch& launch, const Site& site, std::int64_t column, Chain<Lane>& chain) {
  chain.heat = {inverse_temperature_of<Lane>(launch, site, column), launch.tempers_prior,
                launch.likelihood_offset};
  const Grid& heats = launch.steering.heats;
  if (heats.values != nullptr) chain.step_scale = load<Lane>(heats.at(1, column));
}

template <class Lane>
MC_INLINE void write_variables(const Launch& launch, std::int64_t column, const Chain<Lane>& chain) {
  if (launch.recording.variables.values == nullptr) return;
  MC_NO_UNROLL
  for (int k = 0; k < chain.share().own(launch.shape.variables); ++k) {
    store(chain.variables[k], launch.recording.variables.at(chain.share().whole_index(k), column));
  }
}

// The totals grow an iteration at a time, so that the bits do not depend on where launches end.

template <class Lane>
MC_INLINE void count_evaluations(const Launch& launch, std::int64_t column, Chain<Lane>& chain) {
  if (chain.leads()) accumulate(chain.evaluations, launch.state.at(launch.shape.evaluations_row(), column));
  chain.evaluations = Lane(0);
}

template <class Lane>
MC_INLINE void count_outcome(const Launch& launch, std::int64_t column, const Outcome<Lane>& outcome) {
  const auto count = [&](MaskOf<Lane> happened, int row) {
    if (math::any(happened))
      accumulate(math::select(happened, Lane(1), Lane(0)), launch.state.at(row, column));
  };
  accumulate(outcome.acceptance, launch.state.at(launch.shape.acceptance_row(), column));
  count(outcome.diverged, launch.shape.divergence_row());
  count(outcome.is_nan, launch.shape.nan_row());
}

/// Whether this iteration of the launch ends in a draw of the reported rung.
MC_INLINE bool is_reported(const Launch& launch, const Site& site, int done) {
  return site.place == 0 && (!launch.is_cycle || done + 1 == launch.iterations);
}

MC_INLINE std::int64_t draw_of(const Launch& launch, int done) {
  return launch.recording.first_draw + (launch.is_cycle ? 0 : done);
}

/// All of a draw but its variables.
template <class Lane>
MC_INLINE void record_chain(const Launch& launch, std::int64_t column, std::int64_t draw,
                            const Chain<Lane>& chain) {
  const Recording& recording = launch.recording;
  if (chain.leads()) {
    record_statistics(recording, launch.shape, launch.state, column, draw,
                      chain.density.total(chain.heat.inverse_temperature), launch.likelihood_offset);
  }
  if (recording.watch.count > 0)
    record_watched(recording.watch, column, chain.position, chain.gradient, chain.share());
}

/// At the end of a launch.
template <class Lane>
MC_INLINE void write_chain(const Launch& launch, const Site& site, std::int64_t column,
                           const Chain<Lane>& chain, bool with_gradient) {
  chain.write(launch.state, launch.shape, column, with_gradient);
  if (site.place > 0 || launch.recording.trace.values == nullptr) return;
  chain.write_rows(chain.proposal, launch.recording.trace, 0, column);
  chain.write_rows(chain.momentum, launch.recording.trace, launch.shape.dimension, column);
}

/// A cycle begins with two stages. A gradient belongs to its temperature, so stage 0 renews it, by proposing
/// to stay. In stage 1, chains on the prior's rung propose a draw from the prior.
template <class Lane>
struct CycleProposal {
  static constexpr int most_stages = 2;
  Lane uniform = Lane(0), correction = Lane(0);

  static MC_INLINE int stages(const Launch& launch, const Chain<Lane>& chain) {
    return launch.prior.entries != nullptr && math::any(chain.heat.inverse_temperature == Lane(0))
               ? most_stages
               : 1;
  }

  template <class C>
  static MC_INLINE CycleProposal make(int stage, const Launch& launch, const Site& site, C& chain) {
    if (stage == 0) {
      copy_in(chain.dimension, chain.position, chain.proposal);
      return {};
    }
    Lane uniforms[4];
    Stream<Lane> random(launch.seed, site.stream, launch.first_iteration, Purpose::prior_draw);
    random.uniforms(uniforms);
    return {uniforms[0],
            math::select(chain.heat.inverse_temperature == Lane(0),
                         propose_from_prior(launch.prior, chain, random), Lane(-math::infinity))};
  }

  MC_INLINE void decide(int stage, const Launch& launch, std::int64_t column, Chain<Lane>& chain,
                        const Density<Lane>& proposed, bool with_gradient) const {
    const Lane log_ratio = stage == 0 ? Lane(0) : chain.gain_of(proposed) + correction;
    const Lane acceptance = chain.decide(proposed, log_ratio, uniform, with_gradient);
    if (stage == 1 && chain.leads())
      accumulate(acceptance, launch.state.at(launch.shape.prior_draw_row(), column));
  }
};

}  // namespace mc::detail
