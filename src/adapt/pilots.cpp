// Moves the pilots, and chooses those that describe the posterior.
#include "adapt/pilots.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "device/crew.hpp"
#include "device/team_grid.hpp"

namespace mc::detail {

Pilots::Pilots(Engine& engine, Sampler& sampler, int extra)
    : engine_(&engine),
      sampler_(&sampler),
      extra_(extra),
      gpu_(engine.hooks().algebra_gpu),
      state_(engine.device(), shape().state_rows(), count() * sampler.rung_count() + extra),
      trace_(engine.device(), std::max(2 * dimension(), shape().variables), count() + extra),
      host_(state_.download()),
      gradient_sums_(Vector::Zero(columns())) {}

double Pilots::numbers(const Shape& shape, int pilots, int rungs) {
  return (pilots + scouts_for(pilots)) *
         (1.0 * rungs * shape.state_rows() + 2.0 * shape.dimension + shape.variables);
}

Matrix Pilots::rows_of(const DeviceGrid& grid, int width, int pilots) {
  HostGrid host = grid.download();
  return Rows(host.values.data(), pilots, width, Eigen::OuterStride<>(host.stride));
}

void Pilots::download() {
  has_whole_state_ = gpu_ == nullptr;
  state_.download(host_, has_whole_state_ ? 0 : shape().prior_row());
  gradient_sums_ =
      has_whole_state_
          ? Vector(gradients(0, columns()).rowwise().sum())
          : DeviceMatrix(*gpu_, state_.view(shape().gradient_row()), columns(), dimension()).row_sums();
}

HostGrid& Pilots::whole_state() {
  if (!std::exchange(has_whole_state_, true)) state_.download(host_);
  return host_;
}

DeviceSample Pilots::draws_of(int first, int rows, bool with_gradients) {
  const auto cut = [&](int row) {
    if (gpu_ == nullptr) return DeviceMatrix(block(host_, row, dimension(), first, rows));
    return DeviceMatrix(*gpu_, {state_.view().at(row, first), state_.view().stride}, rows, dimension());
  };
  return {cut(0), with_gradients ? cut(shape().gradient_row()) : DeviceMatrix()};
}

DeviceSample Pilots::draws_before(int first, bool with_gradients) const {
  return {before_.positions.select(first, count()),
          with_gradients ? before_.gradients.select(first, count()) : DeviceMatrix()};
}

Pilots::Trace Pilots::trace() const {
  HostGrid host = gpu_ == nullptr ? trace_.download() : HostGrid();
  const auto cut = [&](int row) {
    return gpu_ == nullptr ? DeviceMatrix(block(host, row, dimension()))
                           : DeviceMatrix(*gpu_, trace_.view(row), count(), dimension());
  };
  return {cut(0), cut(dimension())};
}

void Pilots::evaluate() {
  if (has_whole_state_) state_.upload(host_);
  engine_->evaluate(chains({}), trace_.view());
  download();
  const std::int64_t running = chains({}).count;
  engine_->add_evaluations(running, running * sampler_->rung_count(), running);
}

Matrix Pilots::evaluate_variables() {
  evaluate();
  return rows_of(trace_, shape().variables, count());
}

void Pilots::fetch() {
  download();
  const auto running = static_cast<int>(chains({}).count);
  const auto counted = [&](int chains_from_first) {
    return block(host_, shape().evaluations_row(), 1, 0, chains_from_first).sum();
  };
  engine_->add_evaluations(counted(running), counted(running * sampler_->rung_count()), running);
}

void Pilots::advance_by(std::int64_t iterations, const std::function<void()>& launches) {
  state_.clear(shape().acceptance_row(), shape().counted_rows());
  launches();
  fetch();
  iterations_ = iterations;
  const Hooks& hooks = engine_->hooks();
  if (hooks.after_pilots)
    hooks.after_pilots(hooks.keeps_pilots ? whole_state() : host_, *sampler_, iterations);
}

void Pilots::advance(std::int64_t iterations, const Steering& steering, bool is_traced) {
  before_ = {};
  before_ = draws_of(0, columns(), engine_->plan().keeps_gradient());
  Crew* const crew = engine_->hooks().crew;
  const Round round{chains(steering), iterations, is_traced ? &trace_ : nullptr, heats_ ? &*heats_ : nullptr};
  advance_by(iterations, [&] { crew != nullptr ? crew->run(round) : round.run_on(*engine_); });
  has_trace_ = is_traced;
}

void Pilots::advance_traced(std::int64_t iterations) {
  if (iterations > 1) advance(iterations - 1);
  advance(1, {}, true);
}

void Pilots::renew(const Steering& steering) {
  state_.clear(shape().evaluations_row(), 1);
  engine_->renew(chains(steering));
  fetch();
}

void Pilots::scale_steps(std::vector<double> factors) {
  step_factors_ = std::move(factors);
  if (step_factors_.empty()) return heats_.reset();
  if (!heats_) heats_.emplace(engine_->device(), 2, columns());
  HostGrid heats = heats_->download();
  for (int chain = 0; chain < heats.stride; ++chain) {
    heats(0, chain) = sampler_->inverse_temperature(0);
    heats(1, chain) = chain < std::ssize(step_factors_) ? step_factors_[chain] : 1;
  }
  heats_->upload(heats);
}

void Pilots::persist(Archive& archive) {
  if (archive.is_reading()) *this = Pilots(*engine_, *sampler_, extra_);
  archive("with_extra", with_extra)("iterations", iterations_);
  TeamGrid::of(*engine_, state_, columns()).persist(archive, "state");
  if (archive.may_transfer("step_factors")) archive("step_factors", step_factors_);
  if (!archive.is_reading()) return;
  download();
  scale_steps(step_factors_);
}

Vector Pilots::log_densities(int first, int rows) {
  Vector values =
      block(host_, shape().prior_row(), engine().plan().power > 0 ? 2 : 1, first, rows).rowwise().sum();

  for (int row = 0; row < values.size(); ++row) {
    if (!std::isfinite(values[row] + gradient_sums_[first + row]))
      values[row] = -std::numeric_limits<double>::infinity();
  }
  return values;
}

double quantile_of(Vector values, double share) {
  auto* const at = values.data() + std::lround(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.data(), at, values.data() + values.size());
  return *at;
}

double robust_sd(const Vector& values) {
  return sds_in_median_distance * quantile_of((values.array() - quantile_of(values, 0.5)).abs(), 0.5);
}

namespace {

/// An even pilot and an odd one by turns. A low-rank fit chooses its directions on the even rows and measures
/// them on the odd, and a pilot that was in both would find its own position wide.
std::vector<int> in_pairs(const std::vector<int>& pilots) {
  std::array<std::vector<int>, 2> sides;
  for (const int pilot : pilots) sides.at(pilot % 2).push_back(pilot);
  std::vector<int> paired;
  for (std::size_t k = 0; k < std::min(sides[0].size(), sides[1].size()); ++k)
    paired.insert(paired.end(), {sides[0][k], sides[1][k]});
  return 2 * paired.size() < pilots.size() ? pilots : paired;
}

}  // namespace

std::vector<int> core_of(Pilots& pilots, const Preconditioner& metric, const LearnedMap& map) {
  Vector log_densities = pilots.log_densities();
  DeviceMatrix gradients = map.mapped(pilots.draws(), &log_densities).gradients;
  log_densities = log_densities.array().isFinite().select(log_densities, -HUGE_VAL);
  const double floor = std::min(quantile_of(log_densities, 0.5),
                                quantile_of(log_densities, 0.75) - 5 - 3 * std::sqrt(pilots.dimension()));
  std::vector<int> core;
  for (int pilot = 0; pilot < pilots.count(); ++pilot) {
    if (log_densities[pilot] >= floor && std::isfinite(log_densities[pilot])) core.push_back(pilot);
  }
  if (core.empty() || !pilots.engine().plan().keeps_gradient()) return core;
  const Vector steepness = metric.whiten_gradients(std::move(gradients)).row_squares();
  const double limit = 25 * quantile_of(steepness(core), 0.5);
  std::erase_if(core, [&](int pilot) { return steepness[pilot] > limit; });
  return metric.is_dense() ? core : in_pairs(core);
}

}  // namespace mc::detail
