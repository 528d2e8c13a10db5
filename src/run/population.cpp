// Advances the reported chains, and brings their sums to the host.
#include "run/population.hpp"

namespace mc::detail {

Population::Population(Engine& engine, const Warmed& warmed, std::int64_t chains, std::int64_t keep,
                       std::optional<std::int64_t> planned_draws)
    : engine_(&engine),
      state_(engine.device(), engine.shape().state_rows(), chains),
      sums_(engine.device(), std::int64_t{3} * engine.shape().variables, chains),
      center_(engine.device().allocate(warmed.center.size() * sizeof(double))),
      results_(engine.device().allocate(2 * sums_.rows() * superchains() * sizeof(double))),
      store_(engine.device(), engine.shape().variables, chains, keep, planned_draws),
      moments_(warmed.center, chains, superchains()) {
  engine.device().upload(center_.get(), warmed.center.data(), warmed.center.size() * sizeof(double));
  // The padding starts from pilots too, so that it never runs a model at a point that it cannot take.
  const std::int64_t padded = state_.view().stride;
  engine.device().for_each(engine.shape().acceptance_row() * padded,
                           FanOut{warmed.pilots.view(), state_.view(), superchains(), padded});
}

void Population::discard(std::int64_t iterations) {
  engine_->advance(state_, chains(), iterations);
  state_.clear(engine_->shape().acceptance_row(), Shape::total_rows);
  sums_.clear(0, sums_.rows());
  store_.clear();
  moments_.clear();
  totals_ = {};
}

void Population::record_until(std::int64_t draws) {
  const std::int64_t recorded = moments_.draws();
  engine_->advance(state_, chains(), draws - recorded,
                   {.sums = sums_.view(),
                    .center = static_cast<const double*>(center_.get()),
                    .first_draw = recorded,
                    .keep = store_.prepare(recorded, draws)});
  moments_.add(draws, sum_superchains(sums_.view(), sums_.rows()));

  const std::vector<double> counts =
      sum_superchains(state_.view(engine_->shape().acceptance_row()), Shape::total_rows);
  const auto total = [&](std::int64_t row) {
    double sum = 0;
    for (std::int64_t k = 0; k < superchains(); ++k) sum += counts[2 * (row * superchains() + k)];
    return sum;
  };
  totals_ = {static_cast<double>(chains()) * static_cast<double>(draws), total(0), total(1), total(2)};
}

std::vector<double> Population::sum_superchains(Grid grid, std::int64_t rows) {
  std::vector<double> results(2 * rows * superchains());
  Device& device = engine_->device();
  device.for_each(rows * superchains(),
                  SumSuperchains{grid, superchains(), chains(), static_cast<double*>(results_.get())});
  device.download(results.data(), results_.get(), results.size() * sizeof(double));
  return results;
}

}  // namespace mc::detail
