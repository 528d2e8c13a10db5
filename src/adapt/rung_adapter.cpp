// Passes each step on to the parts.
#include "adapt/rung_adapter.hpp"

#include <numeric>

#include "adapt/start.hpp"

namespace mc::detail {

RungAdapter::RungAdapter(Pilots& pilots, double rung_inverse_temperature, Coupling coupling)
    : inverse_temperature(rung_inverse_temperature),
      coupling_(coupling),
      metric_(start_scales(pilots.engine().model())) {
  for (int part = 0; part < pilots.engine().shape().parts; ++part)
    parts.emplace_back(pilots, part, inverse_temperature, coupling);
}

double RungAdapter::reach() const {
  double total = 0;
  for (const Adapter& part : parts) total += part.log_reach();
  return std::exp(total / static_cast<double>(parts.size()));
}

void RungAdapter::learn(Pilots& pilots, int rung, const Stage& stage) {
  // On a ladder, a pilot that is low may be in another mode.
  std::vector<int> chosen(pilots.count());
  std::iota(chosen.begin(), chosen.end(), 0);
  if (coupling_ == Coupling::none) chosen = core_of(pilots, metric(), parts.front().map());
  if (coupling_ == Coupling::none && has_own_metric())
    cloud_.add_draws(pilots.draws(0, false).select(chosen), metric_, true);
  for (Adapter& part : parts) part.learn(pilots, rung, chosen, stage);
}

void RungAdapter::refit(const Stage& stage) {
  cloud_.fit(metric_);
  for (Adapter& part : parts) part.refit(stage);
}

std::vector<std::string> RungAdapter::settle(Pilots& pilots, int rung) {
  std::vector<std::string> warnings;
  for (Adapter& part : parts) {
    if (auto warning = part.settle(pilots, rung)) warnings.push_back(*warning);
  }
  return warnings;
}

void RungAdapter::send(Sampler& sampler, int rung, const Stage& stage) {
  for (Adapter& part : parts) part.send(sampler, rung, stage);
}

void RungAdapter::persist(Archive& archive) {
  archive("inverse_temperature", inverse_temperature)("metric", metric_)("cloud", cloud_);
  for (std::size_t part = 0; part < parts.size(); ++part) archive(std::to_string(part), parts[part]);
}

}  // namespace mc::detail
