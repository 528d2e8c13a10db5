// What a kernel does for each chain. The launchers in cpu/ and cuda/ only find it its memory.
#pragma once

#include <cstdint>
#include <type_traits>

#include <manychain/kernels/chain.hpp>
#include <manychain/kernels/record.hpp>
#include <manychain/kernels/stream.hpp>
#include <manychain/kernels/tempering/prior_draw.hpp>

namespace mc::detail {

/// Where a column of the state stands.
struct Site {
  int rung;
  std::int64_t stream;  ///< the chain's number, with the rung above its lowest 32 bits

  MC_INLINE Site(const Launch& launch, std::int64_t column)
      : rung(static_cast<int>(column / launch.rung_stride())),
        stream(launch.first_chain + column % launch.rung_stride() + (std::int64_t{rung} << 32)) {}
};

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
    chain.set_heat(launch, launch.rungs[site.rung], column);
    chain.read_rows(launch.state, 0, column, chain.position);
    constexpr Want want = with_gradient ? Want::both : Want::value;
    chain.density =
        target.template evaluate<want>(chain.position, chain.gradient, chain.workspace, chain.heat);
    chain.write(launch, column, with_gradient);
    if (site.rung > 0 || launch.recording.variables.values == nullptr) return;
    target.report(chain.position, chain.variables, chain.workspace);
    write_variables(launch, column, chain);
  }
};

/// Runs the launch's iterations of a move. Totals grow an iteration at a time, so that the bits do
/// not depend on where launches end.
template <class MoveType>
struct Advance {
  static constexpr bool uses_gradient = MoveType::traits.uses_gradient;

  template <class Lane, Target T>
  static MC_INLINE void run(const Launch& launch, const T& target, std::int64_t column, Chain<Lane> chain) {
    const Shape& shape = launch.shape;
    const Site site(launch, column);
    // A GPU reads it again when it needs it, which spares registers. A CPU's stores might alias it.
    std::conditional_t<is_device_code, const Tuning&, const Tuning> tuning = launch.rungs[site.rung];
    const Recording& recording = launch.recording;
    const auto count = [&](MaskOf<Lane> happened, int row) {
      if (math::any(happened)) {
        accumulate(math::select(happened, Lane(1), Lane(0)), launch.state.at(row, column));
      }
    };
    chain.set_heat(launch, tuning, column);
    chain.read(launch, column, uses_gradient);
    if (launch.is_scan) begin_scan(launch, target, site, column, chain);

    const bool reports =
        site.rung == 0 && (recording.sums.values != nullptr || recording.variables.values != nullptr);
    MC_NO_UNROLL
    for (int done = 0; done < launch.iterations; ++done) {
      Stream<Lane> random(launch.seed, site.stream, launch.first_iteration + done);
      Outcome<Lane> outcome = no_outcome<Lane>();
      if constexpr (requires { MoveType::is_composed; }) {
        outcome = MoveType::step(launch, target, launch.rungs[site.rung], chain, random, column);
      } else {
        outcome = MoveType::step(target, tuning, chain, random);
      }
      accumulate(outcome.acceptance, launch.state.at(shape.acceptance_row(), column));
      count(outcome.diverged, shape.divergence_row());
      count(outcome.is_nan, shape.nan_row());
      if (!reports || (launch.is_scan && done + 1 < launch.iterations)) continue;
      target.report(chain.position, chain.variables, chain.workspace);
      write_variables(launch, column, chain);
      if (recording.sums.values == nullptr) continue;
      record_draw<Lane>(recording, shape.variables, column,
                        recording.first_draw + (launch.is_scan ? 0 : done),
                        [&](int k) { return chain.variables[k]; });
      record_statistics(recording, shape, launch.state, column,
                        recording.first_draw + (launch.is_scan ? 0 : done),
                        chain.density.total(chain.heat.power));
    }
    chain.write(launch, column, uses_gradient);
    if (site.rung > 0 || recording.trace.values == nullptr) return;
    chain.write_rows(chain.proposal, recording.trace, 0, column);
    chain.write_rows(chain.momentum, recording.trace, shape.dimension, column);
  }

 private:
  /// A gradient belongs to its power, so it is renewed: by proposing to stay. Then chains at the
  /// power 0 propose a draw from the prior. One loop serves both, so that the model is inlined once.
  template <class Lane, Target T>
  static MC_INLINE void begin_scan(const Launch& launch, const T& target, const Site& site,
                                   std::int64_t column, Chain<Lane>& chain) {
    const auto is_hottest = chain.heat.power == Lane(0);
    const int stages = launch.prior.entries != nullptr && math::any(is_hottest) ? 2 : 1;
    MC_NO_UNROLL
    for (int stage = uses_gradient ? 0 : 1; stage < stages; ++stage) {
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
      const auto proposed =
          chain.template evaluate_proposal < uses_gradient ? Want::both : Want::value > (target);
      const Lane log_ratio = stage == 0 ? Lane(0) : chain.gain_of(proposed) + correction;
      const Lane acceptance = chain.decide(proposed, log_ratio, uniforms[0], uses_gradient);
      if (stage == 1) accumulate(acceptance, launch.state.at(launch.shape.prior_draw_row(), column));
    }
  }
};

}  // namespace mc::detail
