// Advances the reported chains, and brings their sums to the host.
#include "run/population.hpp"

#include <algorithm>

#include <manychain/kernels/record.hpp>

#include "run/deadline.hpp"

namespace mc::detail {

Population::Population(Scheme& scheme, const Warmed& warmed, std::int64_t keep,
                       std::optional<std::int64_t> planned_draws)
    : scheme_(&scheme),
      state_(engine().device(), engine().shape().state_rows(),
             padded_to_warps(chains()) * std::ssize(engine().rungs)),
      sums_(engine().device(), std::int64_t{3} * engine().shape().variables, chains()),
      center_(engine().device().allocate(warmed.center.size() * sizeof(double))),
      store_(engine().device(), engine().shape().variables, chains(), keep, planned_draws),
      statistics_(engine().device(), statistic_count, chains(), keep, planned_draws),
      moments_(warmed.center, chains()) {
  Device& device = engine().device();
  device.upload(center_.get(), warmed.center.data(), warmed.center.size() * sizeof(double));
  // The padding starts from pilots too, so that it never runs a model at a point that it cannot take.
  device.for_each(engine().shape().acceptance_row() * state_.chains(),
                  FanOut{warmed.pilots->view(), state_.view(), superchains(), pilot_count,
                         padded_to_warps(chains()), state_.chains()});
}

std::int64_t Population::advance(std::int64_t draws, const Recording& recording) {
  const std::int64_t before = engine().effort().iterations;
  try {
    scheme_->advance(state_, draws, recording);
  } catch (const TimeIsUp&) {
    draws = scheme_->cut_short(state_, engine().effort().iterations - before, recording);
  }
  age_ += draws;
  return draws;
}

void Population::discard(std::int64_t draws) {
  advance(draws, {});
  scheme_->clear();
  state_.clear(engine().shape().acceptance_row(), engine().shape().counted_rows());
  sums_.clear(0, sums_.rows());
  store_.clear();
  statistics_.clear();
  moments_.clear();
  totals_ = {};
}

void Population::record_until(std::int64_t draws) {
  const std::int64_t recorded = moments_.draws();
  draws = recorded + advance(draws - recorded, {.sums = sums_.view(),
                                                .center = static_cast<const double*>(center_.get()),
                                                .first_draw = recorded,
                                                .keep = store_.prepare(recorded, draws),
                                                .statistics = statistics_.prepare(recorded, draws).values});
  moments_.add(draws, {engine().device(), sums_.view(), sums_.rows(), chains()});
  const SuperchainSums counts(engine().device(), state_.view(engine().shape().acceptance_row()),
                              Shape::total_rows, chains());
  totals_ = {static_cast<double>(chains()) * static_cast<double>(draws) * scheme_->moves_per_draw(),
             counts.total(0), counts.total(1), counts.total(2)};
}

Draws Population::statistics() const {
  Draws result = statistics_.download(moments_.draws(), {"log_density", "acceptance", "diverged"});
  std::vector<double> final_divergences(result.chains);
  engine().device().download(final_divergences.data(), state_.view(engine().shape().divergence_row()).values,
                             result.chains * sizeof(double));
  const double moves = scheme_->moves_per_draw();
  for (std::size_t chain = 0; chain < result.chains; ++chain) {
    double* const acceptance = &result.values[(acceptance_total * result.chains + chain) * result.draws];
    double* const diverged = &result.values[(divergence_total * result.chains + chain) * result.draws];
    // A divergence after the last stored draw would otherwise be lost.
    diverged[result.draws - 1] = final_divergences[chain];
    for (std::size_t draw = result.draws - 1; draw > 0; --draw) {
      acceptance[draw] = std::min(
          (acceptance[draw] - acceptance[draw - 1]) / (moves * static_cast<double>(statistics_.thin())), 1.0);
      diverged[draw] = diverged[draw] > diverged[draw - 1] ? 1 : 0;
    }
    acceptance[0] /= moves;
    diverged[0] = std::min(diverged[0], 1.0);
  }
  return result;
}

}  // namespace mc::detail
