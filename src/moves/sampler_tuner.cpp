// Passes each stage on to the parts, and gives them to the engine.
#include "moves/sampler_tuner.hpp"

#include <cmath>
#include <utility>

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
  PartsLayout layout;
  double log_reach = 0;
  for (const PartTuner& part : parts_) {
    layout.starts.push_back(std::ssize(layout.numbers));
    layout.parts.push_back(part.lay_out(engine, tuning.climbing, layout.numbers));
    // The metric is read four entries at a time, from aligned addresses.
    layout.numbers.resize(padded_to_warps(std::ssize(layout.numbers)));
    log_reach += part.log_reach() / static_cast<double>(parts_.size());
  }
  tuning.with_gradient =
      parts_.size() == 1 && layout.parts.front().tuning.with_gradient && !parts_.front().plan().is_local;
  engine.set_parts(std::move(layout), rung);
  tuning.step_size = std::exp(log_reach);
}

}  // namespace mc::detail
