// Passes each stage on to the parts, and lays them out in one piece of the back end's memory.
#include "moves/sampler_tuner.hpp"

#include <cmath>
#include <cstring>

#include <manychain/kernels/metric.hpp>

namespace mc::detail {

SamplerTuner::SamplerTuner(Pilots& pilots) {
  for (int index = 0; index < pilots.engine().shape().parts; ++index) parts_.emplace_back(pilots, index);
}

void SamplerTuner::learn(Pilots& pilots, std::size_t rung, const std::vector<int>& chosen, double gain) {
  for (PartTuner& part : parts_) {
    part.learn(pilots, static_cast<int>(rung) * Pilots::count, chosen, pilots.engine().rungs[rung], gain);
  }
}

void SamplerTuner::refit() {
  for (PartTuner& part : parts_) part.refit();
}

std::vector<std::string> SamplerTuner::settle(Pilots& pilots, std::size_t rung) {
  std::vector<std::string> warnings;
  if (is_empty()) return warnings;
  const double power = pilots.engine().rungs[rung].power;
  const Matrix positions = pilots.positions(static_cast<int>(rung) * Pilots::count);
  Eigen::Index best = 0;
  evaluate_points(pilots.engine(), power, positions).levels.maxCoeff(&best);
  for (PartTuner& part : parts_) {
    if (auto warning = part.settle(pilots.engine(), power, positions.row(best))) warnings.push_back(*warning);
  }
  return warnings;
}

void SamplerTuner::send(Engine& engine, std::size_t rung) const {
  if (is_empty()) return;
  Tuning& tuning = engine.rungs[rung];
  std::vector<Part> parts;
  std::vector<double> numbers;
  std::vector<int> coordinates;
  std::vector<std::size_t> starts;
  double log_reach = 0;
  for (const PartTuner& part : parts_) {
    // The metric is read four entries at a time, from aligned addresses.
    numbers.resize(padded_to_warps(std::ssize(numbers)));
    starts.push_back(numbers.size());
    parts.push_back(part.lay_out(engine, tuning.climbing, numbers));
    coordinates.insert(coordinates.end(), part.plan().coordinates.begin(), part.plan().coordinates.end());
    log_reach += part.log_reach() / static_cast<double>(parts_.size());
  }
  numbers.resize(padded_to_warps(std::ssize(numbers)));
  const std::vector<float> rounded(numbers.begin(), numbers.end());

  const std::size_t parts_at = numbers.size() * (sizeof(double) + sizeof(float));
  const std::size_t coordinates_at = parts_at + parts.size() * sizeof(Part);
  std::vector<std::byte> bytes(coordinates_at + coordinates.size() * sizeof(int));
  std::byte* const memory = engine.memory_for_parts(rung, bytes.size());
  const auto* next_coordinate = reinterpret_cast<const int*>(memory + coordinates_at);
  for (std::size_t index = 0; index < parts.size(); ++index) {
    Part& part = parts[index];
    Numbers next{reinterpret_cast<const double*>(memory),
                 reinterpret_cast<const float*>(memory + numbers.size() * sizeof(double))};
    next.skip(static_cast<long>(starts[index]));
    part.tuning.center = next;
    next.skip(padded_to_warps(2 * part.block.size));
    part.tuning.metric.entries = next;
    next.skip(2 * factor_size(part.tuning.metric.dense, part.block.size / part.block.groups, 0) *
              part.block.groups);
    part.tuning.inverse.entries = next;
    part.block.coordinates = std::exchange(next_coordinate, next_coordinate + part.block.size);
  }
  std::memcpy(bytes.data(), numbers.data(), numbers.size() * sizeof(double));
  std::memcpy(&bytes[numbers.size() * sizeof(double)], rounded.data(), rounded.size() * sizeof(float));
  std::memcpy(&bytes[parts_at], parts.data(), parts.size() * sizeof(Part));
  std::memcpy(&bytes[coordinates_at], coordinates.data(), coordinates.size() * sizeof(int));
  engine.device().upload(memory, bytes.data(), bytes.size());

  const PartPlan& first = parts_.front().plan();
  tuning.parts = reinterpret_cast<const Part*>(memory + parts_at);
  tuning.with_gradient = parts.size() == 1 && parts.front().tuning.with_gradient && !first.is_local;
  tuning.step_size = std::exp(log_reach);
}

}  // namespace mc::detail
