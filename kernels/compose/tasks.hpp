// What a kernel does for each chain. The launchers in cpu/ and cuda/ only find it its memory.
#pragma once

#include <cstdint>
#include <type_traits>

#include <manychain/kernels/compose/launch_steps.hpp>

namespace mc::detail {

/// Writes the coldest rung's variables at the state's positions.
struct Report {
  template <class Lane, template <class> class C, Target T>
  static MC_INLINE void run(const Launch& launch, const T& target, std::int64_t column, C<Lane> chain) {
    if (Site(launch, column).place > 0) return;
    chain.read_rows(launch.state, 0, column, chain.position);
    target.report(chain.position, chain.variables, chain.workspace);
    write_variables(launch, column, chain);
  }
};

/// Computes the densities at the state's positions.
template <bool with_gradient>
struct Evaluate {
  template <class Lane, template <class> class C, Target T>
  static MC_INLINE void run(const Launch& launch, const T& target, std::int64_t column, C<Lane> chain) {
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

/// Runs the launch's iterations of a sampler: a Whole or a Composed. To be able to pause takes about 20
/// registers.
template <class Sampler, bool may_pause = true>
struct Advance {
  template <class Lane, template <class> class C, Target T>
  static MC_INLINE void run(const Launch& launch, const T& target, std::int64_t column, C<Lane> chain) {
    const Shape& shape = launch.shape;
    const Site site(launch, column);
    const Sampler sampler{launch.parts + site.rung(launch) * shape.parts};
    const bool with_gradient = Sampler::keeps_gradient(launch);
    const Recording& recording = launch.recording;
    set_heat(launch, site, column, chain);
    if (!launch.pause.resumes) {
      chain.read(launch.state, shape, column, with_gradient);
      if (launch.is_cycle) begin_cycle(launch, target, site, column, chain);
      if (launch.iterations == 0) count_evaluations(launch, column, chain);
    }

    const bool reports = recording.sums.values != nullptr || recording.variables.values != nullptr;
    const auto stream_of = [&](int done) {
      return Stream<Lane>(launch.seed, site.stream, launch.first_iteration + done);
    };
    const auto conclude = [&](int done, const Outcome<Lane>& outcome) {
      count_evaluations(launch, column, chain);
      if (chain.leads()) count_outcome(launch, column, outcome);
      if (!reports || !is_reported(launch, site, done)) return;
      target.report(chain.position, chain.variables, chain.workspace);
      write_variables(launch, column, chain);
      if (recording.sums.values == nullptr) return;
      const std::int64_t draw = draw_of(launch, done);
      record_draw<Lane>(
          recording, shape.variables, column, draw, [&](int k) { return chain.variables[k]; }, chain.share());
      record_chain(launch, column, draw, chain);
    };
    if constexpr (requires { requires Sampler::runs_ahead; }) {
      if (!sampler.template run<may_pause>(launch, target, chain, column, stream_of, conclude)) return;
    } else {
      MC_NO_UNROLL
      for (int done = 0; done < launch.iterations; ++done) {
        Stream<Lane> random = stream_of(done);
        conclude(done, sampler.step(launch, target, chain, random, column));
      }
    }
    write_chain(launch, site, column, chain, with_gradient);
  }

 private:
  /// One loop serves both stages, so that the model is inlined once.
  template <class Lane, template <class> class C, Target T>
  static MC_INLINE void begin_cycle(const Launch& launch, const T& target, const Site& site,
                                    std::int64_t column, C<Lane>& chain) {
    constexpr Want want = Sampler::needs_gradient ? Want::both : Want::value;
    const bool with_gradient = Sampler::keeps_gradient(launch);
    const int stages = CycleProposal<Lane>::stages(launch, chain);
    MC_NO_UNROLL
    for (int stage = with_gradient ? 0 : 1; stage < stages; ++stage) {
      const auto proposal = CycleProposal<Lane>::make(stage, launch, site, chain);
      proposal.decide(stage, launch, column, chain, chain.template evaluate_proposal<want>(target),
                      with_gradient);
    }
  }
};

}  // namespace mc::detail
