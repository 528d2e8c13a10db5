// The host waits once for each evaluation, to learn whether any chain needs another.
#include "device/staging.hpp"

#include <functional>
#include <numeric>

#include <manychain/kernels/staged/views.hpp>

#include "device/ticks.hpp"

namespace mc::detail {

Staging::Staging(Device& device, StagedModel& model, Move move)
    : device_(device), model_(model), tick_(cpu_tick(move)) {
#if MANYCHAIN_HAS_CUDA
  if (device.backend() == Backend::cuda) tick_ = cuda_tick(move);
#endif
}

Staging::Memory::Memory(Device& device, const Shape& shape, std::int64_t columns)
    : points(device, shape.heading_row(), columns),
      variables(device, shape.variables, columns),
      chains(device.allocate(columns * StagedState::lanes(shape) * sizeof(double))),
      needs(device.allocate(columns)) {}

double Staging::numbers(const Shape& shape) {
  return static_cast<double>(StagedState::lanes(shape) + shape.heading_row() + shape.variables + 1);
}

void Staging::report(Launch launch, Grid variables) {
  if (variables.values == nullptr) return;
  launch.recording.variables = variables;
  model_.report(launch);
}

void Staging::evaluate(const Launch& launch, Precision precision) {
  model_.evaluate(launch, precision, has_data_);
  report(launch, launch.recording.variables);
}

void Staging::advance(const Launch& launch, Precision precision) {
  const std::int64_t columns = launch.rung_count * launch.rung_stride();
  const Memory& memory = memory_ && memory_->points.chains() >= columns
                             ? *memory_
                             : memory_.emplace(device_, launch.shape, columns);
  StagedState stage{memory.points.view(), memory.variables.view(), static_cast<double*>(memory.chains.get()),
                    static_cast<std::uint8_t*>(memory.needs.get())};
  Launch of_points = launch;
  of_points.state = stage.points;
  of_points.recording = {};
  std::vector<std::uint8_t> needs(columns);
  device_.clear(stage.needs, needs.size());
  for (int needed = 1; needed != 0; stage.is_first = false) {
    device_.launch(tick_, launch, &stage);
    device_.download(needs.data(), stage.needs, needs.size());
    needed = std::reduce(needs.begin(), needs.end(), 0, std::bit_or());
    if ((needed & StagedState::variables_of_state) != 0) report(launch, stage.variables);
    if ((needed & StagedState::evaluation) != 0) evaluate(of_points, precision);
  }
  report(launch, launch.recording.variables);
}

}  // namespace mc::detail
