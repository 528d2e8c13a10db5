// The model's kernel writes the parameters, the caller's function reads them, and the kernel adds its
// results.
#include "frontends/batched/stages.hpp"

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

void BatchedStages::call_likelihood(std::int64_t rows, const BatchView& view) {
  Batch batch{rows, view.parameters, view.positions, view.log_likelihoods, view.gradients};
  if (device_.backend() == Backend::cpu) return likelihood_.evaluate(batch);
  if (likelihood_.memory == BatchedLikelihood::Memory::device) {
    batch.device = device_.index();
    batch.stream = device_.stream();
    return likelihood_.evaluate(batch);
  }
  const std::int64_t given = rows * view.parameters;
  const std::int64_t results = rows + (view.gradients != nullptr ? given : 0);
  on_host_.resize(given + results);
  device_.download(on_host_.data(), view.positions, on_host_.size() * sizeof(double));
  batch.positions = on_host_.data();
  batch.log_likelihoods = on_host_.data() + given;
  if (view.gradients != nullptr) batch.gradients = batch.log_likelihoods + rows;
  likelihood_.evaluate(batch);
  device_.upload(view.log_likelihoods, batch.log_likelihoods, results * sizeof(double));
}

void BatchedStages::evaluate(const Launch& launch, Precision /*precision*/, bool has_data) {
  BatchView view{.parameters = parameters_, .wants_gradient = wants_gradient_};
  if (has_data) {
    const std::int64_t rows = launch.rung_count * launch.chains;
    if (rows > batch_rows_) {
      batch_ = device_.allocate(rows * width() * sizeof(double));
      batch_rows_ = rows;
    }
    view.task = BatchView::Task::constrain;
    view.positions = static_cast<double*>(batch_.get());
    view.log_likelihoods = view.positions + rows * view.parameters;
    if (view.wants_gradient) view.gradients = view.log_likelihoods + rows;
    launch_model(launch, view);
    if (rows > 0) call_likelihood(rows, view);
  }
  view.task = BatchView::Task::complete;
  launch_model(launch, view);
}

}  // namespace mc::detail
