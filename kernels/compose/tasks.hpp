// What a kernel does for each chain. The launchers in cpu/ and cuda/ only find it its memory.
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
MC_INLINE void set_heat(const Launch& launch, const Site& site, std::int64_t column, Chain<Lane>& chain) {
  chain.heat = {Lane(launch.inverse_temperatures[site.rung(launch)]), launch.tempers_prior};
  const Grid& heats = launch.steering.heats;
  if (heats.values == nullptr) return;
  chain.heat.inverse_temperature = load<Lane>(heats.at(0, column));
  chain.step_scale = load<Lane>(heats.at(1, column));
}

template <class Lane>
MC_INLINE void write_variables(const Launch& launch, std::int64_t column, const Chain<Lane>& chain) {
  if (launch.recording.variables.values == nullptr) return;
  MC_NO_UNROLL
  for (int k = 0; k < launch.shape.variables; ++k) {
    store(chain.variables[k], launch.recording.variables.at(k, column));
  }
}

/// Computes the densities at the state's positions.
template <bool with_gradient>
struct Evaluate {
  template <class Lane, Target T>
  static MC_INLINE void run(const Launch& launch, const T& target, std::int64_t column, Chain<Lane> chain) {
    const Site site(launch, column);
    set_heat(launch, site, column, chain);
    chain.read_rows(launch.state, 0, column, chain.position);
    chain.template evaluate_position<with_gradient ? Want::both : Want::value>(target);
    chain.write(launch.state, launch.shape, column, with_gradient);
    if (site.place > 0 || launch.recording.variables.values == nullptr) return;
    target.report(chain.position, chain.variables, chain.workspace);
    write_variables(launch, column, chain);
  }
};

/// Runs the launch's iterations of a sampler: a Whole or a Composed. Totals grow an iteration at a time, so
/// that the bits do not depend on where launches end.
template <class Sampler>
struct Advance {
  template <class Lane, Target T>
  static MC_INLINE void run(const Launch& launch, const T& target, std::int64_t column, Chain<Lane> chain) {
    const Shape& shape = launch.shape;
    const Site site(launch, column);
    const Sampler sampler{launch.parts + site.rung(launch) * shape.parts};
    const bool with_gradient = Sampler::keeps_gradient(launch);
    const Recording& recording = launch.recording;
    const auto count = [&](MaskOf<Lane> happened, int row) {
      if (math::any(happened)) {
        accumulate(math::select(happened, Lane(1), Lane(0)), launch.state.at(row, column));
      }
    };
    const auto count_evaluations = [&] {
      accumulate(chain.evaluations, launch.state.at(shape.evaluations_row(), column));
      chain.evaluations = Lane(0);
    };
    set_heat(launch, site, column, chain);
    chain.read(launch.state, shape, column, with_gradient);
    if (launch.is_cycle) begin_cycle(launch, target, site, column, chain);
    if (launch.iterations == 0) count_evaluations();
    const bool reports =
        site.place == 0 && (recording.sums.values != nullptr || recording.variables.values != nullptr);
    const auto stream_of = [&](int done) {
      return Stream<Lane>(launch.seed, site.stream, launch.first_iteration + done);
    };
    const auto conclude = [&](int done, const Outcome<Lane>& outcome) {
      count_evaluations();
      accumulate(outcome.acceptance, launch.state.at(shape.acceptance_row(), column));
      count(outcome.diverged, shape.divergence_row());
      count(outcome.is_nan, shape.nan_row());
      if (!reports || (launch.is_cycle && done + 1 < launch.iterations)) return;
      target.report(chain.position, chain.variables, chain.workspace);
      write_variables(launch, column, chain);
      if (recording.sums.values == nullptr) return;
      const std::int64_t draw = recording.first_draw + (launch.is_cycle ? 0 : done);
      record_draw<Lane>(recording, shape.variables, column, draw, [&](int k) { return chain.variables[k]; });
      record_statistics(recording, shape, launch.state, column, draw,
                        chain.density.total(chain.heat.inverse_temperature));
      if (recording.watch.count > 0) record_watched(recording.watch, column, chain.position, chain.gradient);
    };
    if constexpr (requires { requires Sampler::runs_ahead; }) {
      sampler.run(launch, target, chain, column, stream_of, conclude);
    } else {
      MC_NO_UNROLL
      for (int done = 0; done < launch.iterations; ++done) {
        Stream<Lane> random = stream_of(done);
        conclude(done, sampler.step(launch, target, chain, random, column));
      }
    }
    chain.write(launch.state, shape, column, with_gradient);
    if (site.place > 0 || recording.trace.values == nullptr) return;
    chain.write_rows(chain.proposal, recording.trace, 0, column);
    chain.write_rows(chain.momentum, recording.trace, shape.dimension, column);
  }

 private:
  /// A gradient belongs to its temperature, so it is renewed: by proposing to stay. Then chains on the
  /// prior's rung propose a draw from the prior. One loop serves both, so that the model is inlined once.
  template <class Lane, Target T>
  static MC_INLINE void begin_cycle(const Launch& launch, const T& target, const Site& site,
                                    std::int64_t column, Chain<Lane>& chain) {
    constexpr Want want = Sampler::needs_gradient ? Want::both : Want::value;
    const bool with_gradient = Sampler::keeps_gradient(launch);
    const auto is_hottest = chain.heat.inverse_temperature == Lane(0);
    const int stages = launch.prior.entries != nullptr && math::any(is_hottest) ? 2 : 1;
    MC_NO_UNROLL
    for (int stage = with_gradient ? 0 : 1; stage < stages; ++stage) {
      Lane uniforms[4] = {Lane(0), Lane(0), Lane(0), Lane(0)};
      Lane correction(0);
      if (stage == 0) {
        MC_NO_UNROLL
        for (int k = 0; k < chain.dimension; ++k) chain.proposal[k] = chain.position[k];
      } else {
        Stream<Lane> random(launch.seed, site.stream, launch.first_iteration, Purpose::prior_draw);
        random.uniforms(uniforms);
        correction =
            math::select(is_hottest, propose_from_prior(launch.prior, chain, random), Lane(-math::infinity));
      }
      const auto proposed = chain.template evaluate_proposal<want>(target);
      const Lane log_ratio = stage == 0 ? Lane(0) : chain.gain_of(proposed) + correction;
      const Lane acceptance = chain.decide(proposed, log_ratio, uniforms[0], with_gradient);
      if (stage == 1) accumulate(acceptance, launch.state.at(launch.shape.prior_draw_row(), column));
    }
  }
};

}  // namespace mc::detail
