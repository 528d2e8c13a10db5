// What warm-up gives the engine, laid out in the back end's memory, with a copy here for checkpoints.
#include <cstring>

#include <manychain/kernels/metric.hpp>

#include "engine/engine.hpp"

namespace mc::detail {

std::byte* Engine::place(Memory& memory, std::size_t bytes) {
  if (bytes > memory.capacity) memory = {device_->allocate(bytes), bytes};
  return static_cast<std::byte*>(memory.buffer.get());
}

Engine::RungMemory& Engine::memory_of(std::size_t rung) {
  if (rung >= rung_memory_.size()) rung_memory_.resize(rung + 1);
  return rung_memory_[rung];
}

Numbers Engine::upload_numbers(std::byte* memory, std::span<const double> numbers) {
  const std::vector<float> rounded(numbers.begin(), numbers.end());
  device_->upload(memory, numbers.data(), numbers.size_bytes());
  device_->upload(memory + numbers.size_bytes(), rounded.data(), rounded.size() * sizeof(float));
  return {reinterpret_cast<const double*>(memory),
          reinterpret_cast<const float*>(memory + numbers.size_bytes())};
}

void Engine::set_metric(bool dense, int rank, std::vector<double> entries, std::size_t rung) {
  RungMemory& memory = memory_of(rung);
  memory.entries = std::move(entries);
  std::byte* const start = place(memory.metric, memory.entries.size() * (sizeof(double) + sizeof(float)));
  rungs[rung].metric = {dense, rank, upload_numbers(start, memory.entries)};
}

void Engine::set_parts(PartsLayout layout, std::size_t rung) {
  RungMemory& memory = memory_of(rung);
  memory.layout = std::move(layout);
  std::vector<Part> parts = memory.layout.parts;
  std::vector<int> coordinates;
  for (const PartPlan& plan : model_->parts) {
    coordinates.insert(coordinates.end(), plan.coordinates.begin(), plan.coordinates.end());
  }
  const std::size_t parts_at = memory.layout.numbers.size() * (sizeof(double) + sizeof(float));
  const std::size_t coordinates_at = parts_at + parts.size() * sizeof(Part);
  std::byte* const start = place(memory.parts, coordinates_at + coordinates.size() * sizeof(int));
  const Numbers numbers = upload_numbers(start, memory.layout.numbers);

  const auto* next_coordinate = reinterpret_cast<const int*>(start + coordinates_at);
  for (std::size_t index = 0; index < parts.size(); ++index) {
    Part& part = parts[index];
    part.tuning.move = model_->parts[index].move;
    part.block = model_->parts[index].block;
    part.block.size = static_cast<int>(model_->parts[index].coordinates.size());
    part.block.coordinates = std::exchange(next_coordinate, next_coordinate + part.block.size);
    Numbers next = numbers;
    next.skip(memory.layout.starts[index]);
    part.tuning.center = next;
    next.skip(padded_to_warps(std::int64_t{2} * part.block.size));
    part.tuning.metric.entries = next;
    next.skip(2 * factor_size(part.tuning.metric.dense, part.block.size / part.block.groups, 0) *
              part.block.groups);
    part.tuning.inverse.entries = next;
  }
  device_->upload(start + parts_at, parts.data(), parts.size() * sizeof(Part));
  device_->upload(start + coordinates_at, coordinates.data(), coordinates.size() * sizeof(int));
  rungs[rung].parts = reinterpret_cast<const Part*>(start + parts_at);
}

void Engine::set_prior(std::vector<double> entries, int nodes) {
  prior_entries_ = std::move(entries);
  std::byte* const start = place(prior_memory_, prior_entries_.size() * sizeof(double));
  device_->upload(start, prior_entries_.data(), prior_entries_.size() * sizeof(double));
  prior = {reinterpret_cast<const double*>(start), nodes};
}

namespace {

void persist_tuning(Archive& archive, Tuning& tuning) {
  archive("power", tuning.power), archive("step_size", tuning.step_size);
  archive("mean_steps", tuning.mean_steps), archive("climbing", tuning.climbing);
  archive("has_fixed_steps", tuning.has_fixed_steps), archive("is_whitened", tuning.is_whitened);
  archive("dense", tuning.metric.dense), archive("rank", tuning.metric.rank);
  archive("steps", tuning.steps), archive("freedom", tuning.freedom);
  archive("log_constant", tuning.log_constant), archive("log_bound", tuning.log_bound);
  archive("tries", tuning.tries), archive("walks", tuning.walks), archive("retailors", tuning.retailors);
  archive("is_discrete", tuning.is_discrete), archive("with_gradient", tuning.with_gradient);
}

}  // namespace

void persist(Archive& archive, Part& part) {
  persist_tuning(archive, part.tuning);
  archive("inverse_dense", part.tuning.inverse.dense);
}

void Engine::persist_rung(Archive& archive, std::size_t rung) {
  persist_tuning(archive, rungs[rung]);
  RungMemory& memory = memory_of(rung);
  archive("metric", memory.entries);
  archive("parts", memory.layout.parts), archive("part_starts", memory.layout.starts);
  archive("part_numbers", memory.layout.numbers);
  if (!archive.is_reading()) return;
  const Metric metric = rungs[rung].metric;
  if (!memory.entries.empty()) {
    archive.require(
        metric.rank >= 0 && metric.rank <= shape().dimension &&
            std::ssize(memory.entries) == 2 * factor_size(metric.dense, shape().dimension, metric.rank),
        "metric");
    set_metric(metric.dense, metric.rank, memory.entries, rung);
  }
  archive.require(memory.layout.parts.size() == model_->parts.size() &&
                      memory.layout.starts.size() == model_->parts.size(),
                  "parts");
  if (!model_->parts.empty()) set_parts(memory.layout, rung);
}

void Engine::persist(Archive& archive) {
  archive("offset", offset_), archive("effort", effort_), archive("tempers_prior", tempers_prior);
  const std::size_t count = archive.count(rungs.size());
  archive.require(count >= 1 && count <= most_rungs, "count");
  rungs.resize(count);
  for (std::size_t rung = 0; rung < count; ++rung) {
    archive.within(std::to_string(rung), [&] { persist_rung(archive, rung); });
  }
  int nodes = prior.nodes;
  archive("prior_nodes", nodes);
  if (nodes > 0) archive("prior", prior_entries_);
  if (!archive.is_reading()) return;
  prior = {};
  if (nodes > 0) set_prior(prior_entries_, nodes);
}

}  // namespace mc::detail
