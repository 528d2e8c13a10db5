// Staged evaluation: a launch takes each chain's last evaluation, and runs its move up to the next one. So
// the density of all chains can be computed between two launches, by any code. A chain that ends an iteration
// begins its next at once. The kernel knows no model, and its random numbers are those of the fused one.
#pragma once

#include <manychain/kernels/compose/launch_steps.hpp>
#include <manychain/kernels/compose/whole.hpp>
#include <manychain/kernels/staged/views.hpp>

namespace mc::detail {

template <class M, class Lane>
class StagedChain {
 public:
  /// `memory` is that of the chain's warp or vector.
  MC_INLINE StagedChain(const Launch& launch, const StagedState& stage, std::int64_t column, Lane* memory,
                        int lane)
      : launch_(launch),
        stage_(stage),
        column_(column),
        site_(launch, column),
        tuning_(launch.parts[site_.rung(launch)].tuning),
        saved_(*reinterpret_cast<Progress*>(memory + lane * StagedState::progress_lanes)),
        chain_(launch.shape, vectors(memory + lane),
               vectors(memory + lane).from(2 * launch.shape.dimension)) {
    static_assert(sizeof(Progress) <= StagedState::progress_lanes * sizeof(Lane));
    set_heat(launch, site_, column, chain_);
    // The padding has no likelihood. If it moved, all others might wait for its long trajectories.
    Spread<Lane> scales(chain_.step_scale);
    for (int l = 0; l < width_of<Lane>; ++l) {
      if (column % launch.rung_stride() + l >= launch.chains) scales.values[l] = 0;
    }
    chain_.step_scale = scales.lane();
    if (stage.is_first) {
      chain_.read(launch.state, launch.shape, column, with_gradient);
      if (launch.is_cycle) progress_.cycle_stage = with_gradient ? 0 : 1;
    } else {
      progress_ = saved_;
      chain_.density = progress_.density;
    }
  }

  MC_INLINE void tick() {
    if (progress_.due_draw >= 0) {
      record_draw<Lane>(launch_.recording, launch_.shape.variables, column_, progress_.due_draw,
                        [&](int k) { return load<Lane>(stage_.variables.at(k, column_)); });
      progress_.due_draw = -1;
    }
    if (progress_.request != Request::nothing) receive();
    if (!progress_.has_ended && !asks_for_cycle() && !asks_for_move()) end_launch();
    if (progress_.request != Request::nothing) {
      chain_.write_rows(chain_.proposal, stage_.points, 0, column_);
      chain_.evaluations += Lane(1);
    }
    count_evaluations(launch_, column_, chain_);
    stage_.needs[column_] = (progress_.request != Request::nothing ? StagedState::evaluation : 0) |
                            (progress_.due_draw >= 0 ? StagedState::variables_of_state : 0);
    progress_.density = chain_.density;
    saved_ = progress_;
  }

 private:
  static constexpr bool with_gradient = M::traits.uses_gradient;

  struct Progress {
    typename M::template State<Lane> state{};
    Density<Lane> density{};  ///< the chain's
    CycleProposal<Lane> cycle{};
    std::int64_t due_draw = -1;  ///< it waits for its variables
    Request request = Request::nothing;
    int cycle_stage = CycleProposal<Lane>::most_stages, done = 0;
    bool is_in_step = false, has_ended = false;
  };

  static MC_INLINE Array<Lane> vectors(Lane* memory) {
    return Array<Lane>{memory}.from(StagedState::progress_lanes);
  }

  MC_INLINE void receive() {
    const Shape& shape = launch_.shape;
    if (with_gradient)
      chain_.read_rows(stage_.points, shape.gradient_row(), column_, chain_.proposal_gradient);
    const Density<Lane> density{load<Lane>(stage_.points.at(shape.prior_row(), column_)),
                                load<Lane>(stage_.points.at(shape.likelihood_row(), column_))};
    if (progress_.is_in_step) {
      answer<M>(progress_.request, density, tuning_, chain_, progress_.state);
    } else {
      progress_.cycle.decide(progress_.cycle_stage++, launch_, column_, chain_, density, with_gradient);
    }
    progress_.request = Request::nothing;
  }

  MC_INLINE bool asks_for_cycle() {
    if (progress_.cycle_stage >= CycleProposal<Lane>::stages(launch_, chain_)) return false;
    progress_.cycle = CycleProposal<Lane>::make(progress_.cycle_stage, launch_, site_, chain_);
    progress_.request = Request::evaluation;
    return true;
  }

  MC_INLINE bool asks_for_move() {
    MC_NO_UNROLL
    while (progress_.done < launch_.iterations) {
      if (!progress_.is_in_step) {
        // An iteration that needs no evaluation must not end before the last one's draw is recorded.
        if (progress_.due_draw >= 0 && !math::any(chain_.step_scale > Lane(0))) return true;
        Stream<Lane> random(launch_.seed, site_.stream, launch_.first_iteration + progress_.done);
        progress_.state = begin_step<M>(tuning_, chain_, random);
      }
      progress_.request = M::tick(tuning_, chain_, progress_.state);
      progress_.is_in_step = progress_.request != Request::nothing;
      if (progress_.is_in_step) {
        prepare<M>(tuning_, chain_);
        return true;
      }
      conclude(end_step<M>(tuning_, chain_, progress_.state));
    }
    return false;
  }

  MC_INLINE void conclude(const Outcome<Lane>& outcome) {
    count_part(launch_, column_, 0, chain_, outcome);
    count_outcome(launch_, column_, outcome);
    const int done = progress_.done++;
    if (!is_reported(launch_, site_, done) || launch_.recording.sums.values == nullptr) return;
    progress_.due_draw = draw_of(launch_, done);
    record_chain(launch_, column_, progress_.due_draw, chain_);
    chain_.write_rows(chain_.position, launch_.state, 0, column_);
  }

  MC_INLINE void end_launch() {
    write_chain(launch_, site_, column_, chain_, with_gradient);
    progress_.has_ended = true;
  }

  const Launch& launch_;
  const StagedState& stage_;
  std::int64_t column_;
  Site site_;
  const Tuning& tuning_;
  Progress& saved_;
  Progress progress_;
  Chain<Lane> chain_;
};

/// The task. Its chain lives in the stage's memory, and not in the launcher's.
template <class M>
struct Tick {
  template <class Lane>
  static MC_INLINE void run(const Launch& launch, const StagedState& stage, std::int64_t column,
                            const Chain<Lane>& /*unused*/) {
    const int lane = is_device_code ? static_cast<int>(column % warp_size) : 0;
    auto* const memory =
        reinterpret_cast<Lane*>(stage.memory + (column - lane) * StagedState::lanes(launch.shape));
    StagedChain<M, Lane>(launch, stage, column, memory, lane).tick();
  }
};

}  // namespace mc::detail
