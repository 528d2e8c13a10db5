// The model's kernel writes the parameters, the caller's function reads them, and the kernel adds its
// results.
#include "frontends/batched/stages.hpp"

#include <algorithm>
#include <cstring>

namespace mc::detail {

BatchedStages::BatchedStages(Device& device, const Description& model)
    : device_(device),
      likelihood_(*model.batched),
      parameters_(model.values),
      target_(sizeof(BatchView) + model.target.size()) {
  std::memcpy(target_.data() + sizeof(BatchView), model.target.data(), model.target.size());
}

void BatchedStages::launch_model(const Launch& launch, const BatchView& view) {
  std::memcpy(target_.data(), &view, sizeof view);
  device_.launch(kernel_, launch, target_.data());
}

void* BatchedStages::Room::reserve(std::size_t wanted, const std::function<Buffer(std::size_t)>& allocate) {
  if (!buffer || wanted > bytes || buffer.use_count() > 1) {
    buffer = allocate(wanted);
    bytes = wanted;
  }
  return buffer.get();
}

void BatchedStages::call(const std::function<void(const Batch&)>& function, Batch batch) {
  batch.owner = &batch_.buffer;
  if (device_.backend() == Backend::cpu) return function(batch);
  if (likelihood_.memory == BatchedLikelihood::Memory::device) {
    batch.device = device_.index();
    batch.stream = device_.stream();
    return function(batch);
  }
  const std::int64_t given = batch.chains * batch.parameters;
  const std::int64_t results = batch.chains + (batch.gradients != nullptr ? given : 0);
  auto* const copy =
      static_cast<double*>(on_host_.reserve((given + results) * sizeof(double), [](std::size_t bytes) {
        return Buffer(operator new(bytes), [](void* memory) { operator delete(memory); });
      }));
  double* const on_device = batch.log_likelihoods;
  device_.download(copy, batch.positions, given * sizeof(double));
  std::fill_n(copy + given, batch.chains, math::not_a_number);
  std::fill(copy + given + batch.chains, copy + given + results, 0.0);
  batch.owner = &on_host_.buffer;
  batch.positions = copy;
  batch.log_likelihoods = copy + given;
  if (batch.gradients != nullptr) batch.gradients = batch.log_likelihoods + batch.chains;
  function(batch);
  device_.upload(on_device, batch.log_likelihoods, results * sizeof(double));
}

void BatchedStages::evaluate(const Launch& launch, Precision /*precision*/, bool has_data) {
  BatchView view{.parameters = parameters_, .wants_gradient = wants_gradient_};
  if (has_data || likelihood_.prior) {
    const std::int64_t rows = launch.rung_count * launch.chains;
    view.task = BatchView::Task::constrain;
    view.positions = static_cast<double*>(batch_.reserve(
        rows * width() * sizeof(double), [&](std::size_t bytes) { return device_.allocate(bytes); }));
    const auto place = [&](int part, double*& values, double*& gradients) {
      values = view.positions + rows * (parameters_ + part * (parameters_ + 1));
      if (wants_gradient_) gradients = values + rows;
    };
    if (has_data) place(0, view.log_likelihoods, view.gradients);
    if (likelihood_.prior) place(1, view.log_priors, view.prior_gradients);
    launch_model(launch, view);
    if (rows > 0 && likelihood_.prior)
      call(likelihood_.prior, {rows, parameters_, view.positions, view.log_priors, view.prior_gradients});
    if (rows > 0 && has_data)
      call(likelihood_.evaluate, {rows, parameters_, view.positions, view.log_likelihoods, view.gradients});
  }
  view.task = BatchView::Task::complete;
  launch_model(launch, view);
}

}  // namespace mc::detail
