// Simulated tempering's change of rung. A chain keeps its direction until a jump is rejected, as the
// replicas of even-odd swaps do. Rung 0 is the hottest.
//
// A draw is a visit to the coldest rung. A chain rests there once it has the draws that were asked for, so
// all chains have as many, and each one's draws are exactly the Markov chain of its visits.
#pragma once

#include <cstdint>

#include <manychain/kernels/compose/record.hpp>
#include <manychain/kernels/tempering/swap.hpp>

namespace mc::detail {

struct JumpPlan {
  /// The rows of `walkers`. The first two are Steering::heats.
  enum Row {
    inverse_temperature_row,
    scale_row,
    place_row,  ///< of its rung, so that a cleared grid has all on the coldest
    cooling_row,
    heading_row,
    draws_row,
    trips_row,
    totals_row,  ///< the state's totals, over the moves on the coldest rung alone
    visits_row = totals_row + Shape::total_rows
  };
  /// What the table holds for each rung.
  struct Rung {
    double inverse_temperature, log_weight, step_scale;
  };

  Shape shape;
  int rung_count = 0;
  const Rung* rungs = nullptr;
  Grid walkers;
  Grid variables;
  Recording recording;
  std::int64_t draws = 0;  ///< that each chain is to have

  /// A column for each of the first chains: its count of cycles so far, and then its rung after each.
  Grid paths;
};

struct Jump {
  static MC_INLINE void run(const Launch& launch, const JumpPlan& plan, std::int64_t chain,
                            const Chain<double>& /*unused*/) {
    const auto cell = [&](int row) -> double& { return *plan.walkers.at(row, chain); };
    const bool has_moved = cell(JumpPlan::scale_row) > 0;
    const int coldest = plan.rung_count - 1;
    int rung = place_of(static_cast<int>(cell(JumpPlan::place_row)), plan.rung_count);
    for (int k = 0; k < Shape::total_rows; ++k) {
      double& total = *launch.state.at(plan.shape.acceptance_row() + k, chain);
      total = cell(JumpPlan::totals_row + k) =
          has_moved && rung == coldest ? total : cell(JumpPlan::totals_row + k);
    }
    if (has_moved) {
      rung = jump(launch, plan, chain, rung, cell(JumpPlan::cooling_row));
      cell(JumpPlan::place_row) = place_of(rung, plan.rung_count);
      cell(JumpPlan::visits_row + rung) += 1;
      if (chain < followed_replicas && *plan.paths.at(0, chain) < followed_cycles) {
        *plan.paths.at(static_cast<int>(*plan.paths.at(0, chain) += 1), chain) = rung;
      }
      if (rung == 0) cell(JumpPlan::heading_row) = 1;
      if (rung == coldest) {
        cell(JumpPlan::trips_row) += cell(JumpPlan::heading_row);
        cell(JumpPlan::heading_row) = 0;
        record(launch, plan, chain, cell(JumpPlan::draws_row));
      }
    }
    cell(JumpPlan::inverse_temperature_row) = plan.rungs[rung].inverse_temperature;
    cell(JumpPlan::scale_row) =
        cell(JumpPlan::draws_row) < static_cast<double>(plan.draws) ? plan.rungs[rung].step_scale : 0;
  }

 private:
  static MC_INLINE int jump(const Launch& launch, const JumpPlan& plan, std::int64_t chain, int rung,
                            double& cooling) {
    const int next = cooling != 0 ? rung + 1 : rung - 1;
    double uniforms[4];
    Stream<double>(launch.seed, launch.first_chain + chain, launch.first_iteration, Purpose::change_of_rung)
        .uniforms(uniforms);
    if (next >= 0 && next < plan.rung_count) {
      const JumpPlan::Rung& from = plan.rungs[rung];
      const JumpPlan::Rung& to = plan.rungs[next];
      const double likelihood = log_likelihood_at<double>(launch.state, plan.shape, chain);
      if (uniforms[0] <= math::exp((to.inverse_temperature - from.inverse_temperature) * likelihood +
                                   (to.log_weight - from.log_weight))) {
        return next;
      }
    }
    cooling = 1 - cooling;
    return rung;
  }

  static MC_INLINE void record(const Launch& launch, const JumpPlan& plan, std::int64_t chain,
                               double& draws) {
    if (plan.recording.sums.values != nullptr) {
      record_draw<double>(plan.recording, plan.shape.variables, chain, static_cast<std::int64_t>(draws),
                          [&](int k) { return *plan.variables.at(k, chain); });
      const Density<double> density{*launch.state.at(plan.shape.prior_row(), chain),
                                    *launch.state.at(plan.shape.likelihood_row(), chain)};
      record_statistics(plan.recording, plan.shape, launch.state, chain, static_cast<std::int64_t>(draws),
                        density.total(plan.rungs[plan.rung_count - 1].inverse_temperature));
    }
    draws += 1;
  }
};

}  // namespace mc::detail
