// Advances the reported chains, and brings their sums to the host.
#include "run/population.hpp"

namespace mc::detail {

Population::Population(Scheme& scheme, const Warmed& warmed, std::int64_t keep,
                       std::optional<std::int64_t> planned_draws)
    : scheme_(&scheme),
      state_(engine().device(), engine().shape().state_rows(),
             padded_to_warps(chains()) * std::ssize(engine().rungs)),
      sums_(engine().device(), std::int64_t{3} * engine().shape().variables, chains()),
      center_(engine().device().allocate(warmed.center.size() * sizeof(double))),
      store_(engine().device(), engine().shape().variables, chains(), keep, planned_draws),
      moments_(warmed.center, chains()) {
  Device& device = engine().device();
  device.upload(center_.get(), warmed.center.data(), warmed.center.size() * sizeof(double));
  // The padding starts from pilots too, so that it never runs a model at a point that it cannot take.
  device.for_each(engine().shape().acceptance_row() * state_.chains(),
                  FanOut{warmed.pilots->view(), state_.view(), superchains(), pilot_count,
                         padded_to_warps(chains()), state_.chains()});
}

void Population::discard(std::int64_t draws) {
  scheme_->advance(state_, draws, {});
  age_ += draws;
  scheme_->clear();
  state_.clear(engine().shape().acceptance_row(), Shape::total_rows);
  sums_.clear(0, sums_.rows());
  store_.clear();
  moments_.clear();
  totals_ = {};
}

void Population::record_until(std::int64_t draws) {
  const std::int64_t recorded = moments_.draws();
  scheme_->advance(state_, draws - recorded,
                   {.sums = sums_.view(),
                    .center = static_cast<const double*>(center_.get()),
                    .first_draw = recorded,
                    .keep = store_.prepare(recorded, draws)});
  age_ += draws - recorded;
  moments_.add(draws, {engine().device(), sums_.view(), sums_.rows(), chains()});
  const SuperchainSums counts(engine().device(), state_.view(engine().shape().acceptance_row()),
                              Shape::total_rows, chains());
  totals_ = {static_cast<double>(chains()) * static_cast<double>(draws) * scheme_->moves_per_draw(),
             counts.total(0), counts.total(1), counts.total(2)};
}

}  // namespace mc::detail
