// The host waits once for each evaluation, to learn whether any chain needs another.
#include "device/staging.hpp"

#include <cstring>
#include <functional>
#include <numeric>

namespace mc::detail {
namespace {

std::int64_t columns_of(const Launch& launch) { return launch.rung_count * launch.rung_stride(); }

/// The positions, the log likelihood and the gradient.
std::int64_t batch_width(const Description& model) { return 2 * std::int64_t{model.values} + 1; }

}  // namespace

Staging::Memory::Memory(Device& device, const Description& model, const Shape& shape, std::int64_t columns)
    : points(device, shape.heading_row(), columns),
      variables(device, shape.variables, columns),
      chains(device.allocate(columns * StagedState::lanes(shape) * sizeof(double))),
      needs(device.allocate(columns)),
      batch(device.allocate(columns * batch_width(model) * sizeof(double))) {}

Staging::Staging(Device& device, const Description& model, const SamplerPlan& plan, const Kernels& kernels)
    : device_(device),
      model_(model),
      plan_(plan),
      kernels_(kernels),
      target_(sizeof(BatchView) + model.target.size()) {
  std::memcpy(target_.data() + sizeof(BatchView), model.target.data(), model.target.size());
}

double Staging::numbers(const Description& model, const Shape& shape) {
  return static_cast<double>(StagedState::lanes(shape) + batch_width(model) + shape.heading_row() +
                             shape.variables + 1);
}

Staging::Memory& Staging::memory_for(const Launch& launch) {
  if (!memory_ || memory_->points.chains() < columns_of(launch))
    return memory_.emplace(device_, model_, launch.shape, columns_of(launch));
  return *memory_;
}

void Staging::launch_model(const Launch& launch, const BatchView& view) {
  std::memcpy(target_.data(), &view, sizeof view);
  device_.launch(kernels_.evaluate, launch, target_.data());
}

void Staging::call_likelihood(std::int64_t rows, const BatchView& view) {
  const BatchedLikelihood& likelihood = *model_.batched;
  Batch batch{rows, view.parameters, view.positions, view.log_likelihoods, view.gradients};
  if (device_.backend() == Backend::cpu) return likelihood.evaluate(batch);
  if (likelihood.memory == BatchedLikelihood::Memory::device) {
    batch.device = device_.index();
    batch.stream = device_.stream();
    return likelihood.evaluate(batch);
  }
  const std::int64_t given = rows * view.parameters;
  const std::int64_t results = rows + (view.gradients != nullptr ? given : 0);
  on_host_.resize(given + results);
  device_.download(on_host_.data(), view.positions, on_host_.size() * sizeof(double));
  batch.positions = on_host_.data();
  batch.log_likelihoods = on_host_.data() + given;
  if (view.gradients != nullptr) batch.gradients = batch.log_likelihoods + rows;
  likelihood.evaluate(batch);
  device_.upload(view.log_likelihoods, batch.log_likelihoods, results * sizeof(double));
}

void Staging::report(Launch launch, Grid variables) {
  if (variables.values == nullptr) return;
  launch.recording.variables = variables;
  launch_model(launch, {});
}

void Staging::evaluate(const Launch& launch) {
  BatchView view{.parameters = model_.values, .wants_gradient = plan_.keeps_gradient()};
  if (has_data_) {
    const std::int64_t rows = launch.rung_count * launch.chains;
    view.task = BatchView::Task::constrain;
    view.positions = static_cast<double*>(memory_for(launch).batch.get());
    view.log_likelihoods = view.positions + rows * view.parameters;
    if (view.wants_gradient) view.gradients = view.log_likelihoods + rows;
    launch_model(launch, view);
    if (rows > 0) call_likelihood(rows, view);
  }
  view.task = BatchView::Task::complete;
  launch_model(launch, view);
  report(launch, launch.recording.variables);
}

void Staging::advance(const Launch& launch) {
  const Memory& memory = memory_for(launch);
  StagedState stage{memory.points.view(), memory.variables.view(), static_cast<double*>(memory.chains.get()),
                    static_cast<std::uint8_t*>(memory.needs.get())};
  Launch of_points = launch;
  of_points.state = stage.points;
  of_points.recording = {};
  std::vector<std::uint8_t> needs(columns_of(launch));
  device_.clear(stage.needs, needs.size());
  for (int needed = 1; needed != 0; stage.is_first = false) {
    device_.launch(kernels_.advance, launch, &stage);
    device_.download(needs.data(), stage.needs, needs.size());
    needed = std::reduce(needs.begin(), needs.end(), 0, std::bit_or());
    if ((needed & StagedState::variables_of_state) != 0) report(launch, stage.variables);
    if ((needed & StagedState::evaluation) != 0) evaluate(of_points);
  }
  report(launch, launch.recording.variables);
}

}  // namespace mc::detail
