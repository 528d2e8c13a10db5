// The flows each way between two models are equal. So where no chain enters a model, and chains that are put
// there soon leave, it has little probability. If they stay, the run says nothing of it.
#include "measurements/measurements.hpp"

#include <algorithm>
#include <set>

#include "adapt/pilots.hpp"
#include "base/messages.hpp"

namespace mc::detail {
namespace {

/// A value of an indicator that no pilot has, one jump from a value that some have.
struct Unvisited {
  int coordinate, model;
  std::string_view name;

  bool operator<(const Unvisited& other) const {
    return std::pair(coordinate, model) < std::pair(other.coordinate, other.model);
  }
};

std::vector<Unvisited> unvisited_models(const SamplerPlan& plan, const Matrix& positions) {
  std::set<Unvisited> found;
  for (const PartPlan& part : plan.parts) {
    if (part.role != PartPlan::Role::jump) continue;
    for (std::size_t k = 0; k < part.coordinates.size(); ++k) {
      const int coordinate = part.coordinates[k];
      const auto is_visited = [&](int value) { return (positions.col(coordinate).array() == value).any(); };
      for (int from = part.route.first; from <= part.route.last; ++from) {
        const int to = from + part.route.step;
        if (is_visited(from) != is_visited(to))
          found.insert({coordinate, is_visited(from) ? to : from, part.indicators[k]});
      }
    }
  }
  return {found.begin(), found.end()};
}

/// Shares the pilots out among the models, and returns one that most of its pilots never leave.
std::optional<Unvisited> find_trap(Pilots& pilots, std::span<const Unvisited> models, const Run& record) {
  Engine& engine = pilots.engine();
  const auto model_of = [&](int pilot) { return models[pilot % models.size()]; };
  for (int pilot = 0; pilot < pilot_count; ++pilot)
    pilots.positions()(pilot, model_of(pilot).coordinate) = model_of(pilot).model;
  pilots.evaluate();

  // From a poor point any chain would leave, so they first settle with the jumps held.
  const std::int64_t round = engine.plan().round_length();
  Steering steering;
  for (std::size_t index = 0; index < engine.plan().parts.size(); ++index) {
    if (engine.plan().parts[index].role == PartPlan::Role::jump)
      steering.held_parts |= std::uint64_t{1} << index;
  }
  pilots.advance(std::clamp(record.warmup / 4, round, 20 * round), steering);

  std::vector<bool> has_left(pilot_count);
  for (std::int64_t done = 0;;) {
    const std::int64_t length = 1 + done / 4;
    pilots.advance(length);
    done += length;
    std::vector<int> surplus(models.size());  // of those that stay
    for (int pilot = 0; pilot < pilot_count; ++pilot) {
      if (pilots.positions()(pilot, model_of(pilot).coordinate) != model_of(pilot).model)
        has_left[pilot] = true;
      surplus[pilot % models.size()] += has_left[pilot] ? -1 : 1;
    }
    const auto worst = std::ranges::max_element(surplus);
    if (*worst <= 0) return std::nullopt;
    if (done >= record.warmup + record.draws) return models[worst - surplus.begin()];
  }
}

}  // namespace

void check_returns(Algorithm& algorithm, Run& record) {
  Engine& engine = algorithm.engine();
  if (!engine.plan().has(PartPlan::Role::jump)) return;
  constexpr std::size_t together = pilot_count / 8;
  const Matrix starts = Pilots::rows_of(algorithm.warmed().pilots.value(), engine.shape().dimension);
  const std::vector<Unvisited> models = unvisited_models(engine.plan(), starts);
  Pilots pilots(engine, algorithm.sampler());
  for (std::size_t first = 0; first < models.size(); first += together) {
    pilots.positions() = starts;
    const auto trap = find_trap(
        pilots, std::span(models).subspan(first, std::min(together, models.size() - first)), record);
    if (!trap) continue;
    add_to(record.warnings,
           "The jumps do not mix between models: warm-up ended with no chain at {} = {}, and chains "
           "that are put there do not leave, so its probability is unknown. Try --tempering, or "
           "jumps whose draws are closer to that model's posterior.",
           trap->name, trap->model);
    return;
  }
}

}  // namespace mc::detail
