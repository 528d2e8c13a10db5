// Moves the pilots, and chooses those that describe the posterior.
#include "warmup/pilots.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/team_grid.hpp"

namespace mc::detail {

Pilots::Pilots(Engine& engine, int extra)
    : engine_(&engine),
      extra_(extra),
      state_(engine.device(), shape().state_rows(), count * std::ssize(engine.rungs) + extra),
      trace_(engine.device(), std::max(2 * dimension(), shape().variables), count + extra),
      host_(state_.download()) {}

void Pilots::evaluate() {
  state_.upload(host_);
  engine_->evaluate(state_, running(), trace_.view());
  state_.download(host_);
}

Matrix Pilots::evaluate_variables() {
  evaluate();
  HostGrid variables = trace_.download();
  return block(variables, 0, shape().variables);
}

void Pilots::advance(std::int64_t iterations, Grid trace) {
  state_.clear(shape().acceptance_row(), shape().counted_rows());
  engine_->advance(state_, running(), iterations, {.trace = trace});
  state_.download(host_);
  iterations_ = iterations;
  if (engine_->after_pilots) engine_->after_pilots(host_, iterations);
}

void Pilots::renew() {
  engine_->renew(state_, running());
  state_.download(host_);
}

void Pilots::advance(std::int64_t iterations) { advance(iterations, {}); }

Matrix Pilots::advance_traced(std::int64_t iterations) {
  advance(iterations, trace_.view());
  HostGrid trace = trace_.download();
  return block(trace, 0, 2 * dimension());
}

void Pilots::persist(Archive& archive) {
  if (archive.is_reading()) *this = Pilots(*engine_, extra_);
  archive("with_extra", with_extra), archive("iterations", iterations_);
  TeamGrid::of(*engine_, state_, columns()).persist(archive, "state");
  if (archive.is_reading()) state_.download(host_);
}

Vector Pilots::log_densities(int first, int rows) {
  Vector values = block(host_, shape().prior_row(), 2, first, rows).rowwise().sum();
  const Vector slopes = block(host_, shape().gradient_row(), dimension(), first, rows).rowwise().sum();
  for (int row = 0; row < rows; ++row) {
    if (!std::isfinite(values[row] + slopes[row])) values[row] = -std::numeric_limits<double>::infinity();
  }
  return values;
}

void Cloud::add(const Engine& engine, Matrix positions, Matrix gradients) {
  positions_.push_back(std::move(positions));
  if (engine.uses_trajectory()) gradients_.push_back(std::move(gradients));
}

void Cloud::add(Pilots& pilots, const std::vector<int>& chosen) {
  add(pilots.engine(), pilots.positions()(chosen, Eigen::all), pilots.gradients()(chosen, Eigen::all));
}

void Cloud::keep_last(std::size_t rounds) {
  while (positions_.size() > rounds) positions_.pop_front();
  while (gradients_.size() > rounds) gradients_.pop_front();
}

Matrix Cloud::stacked(const std::deque<Matrix>& rounds) {
  Eigen::Index rows = 0;
  for (const Matrix& round : rounds) rows += round.rows();
  Matrix all(rows, rounds.front().cols());
  rows = 0;
  for (const Matrix& round : rounds) {
    all.middleRows(rows, round.rows()) = round;
    rows += round.rows();
  }
  return all;
}

bool Cloud::fit(Preconditioner& metric, Deviations* refitted) const {
  if (positions_.empty()) return false;
  Matrix all = positions();
  if (all.rows() < 2) return false;
  if (gradients_.empty()) {
    // A round of random walk is about a third of its autocorrelation time.
    metric.fit(all, static_cast<double>(all.rows()) / 3);
  } else {
    metric.fit({centered(std::move(all)), centered(stacked(gradients_))}, refitted);
  }
  return true;
}

double quantile_of(Vector values, double share) {
  auto* const at = values.data() + std::lround(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.data(), at, values.data() + values.size());
  return *at;
}

std::vector<int> core_of(Pilots& pilots, const Preconditioner& metric) {
  const Vector levels = pilots.log_densities();
  const double floor =
      std::min(quantile_of(levels, 0.5), quantile_of(levels, 0.75) - 5 - 3 * std::sqrt(pilots.dimension()));
  std::vector<int> core;
  for (int pilot = 0; pilot < Pilots::count; ++pilot) {
    if (levels[pilot] >= floor && std::isfinite(levels[pilot])) core.push_back(pilot);
  }
  if (core.empty()) return core;
  const Vector steepness = metric.whiten_gradients(pilots.gradients()).rowwise().squaredNorm();
  const double limit = 25 * quantile_of(steepness(core), 0.5);
  std::erase_if(core, [&](int pilot) { return steepness[pilot] > limit; });
  return core;
}

}  // namespace mc::detail
